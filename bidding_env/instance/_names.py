"""The names of agents and items, and values that are given by name."""

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from typing import Any

from bidding_env.exact import brief


def check_names(names: Sequence[str], count: int, kind: str) -> None:
    """Check that each of `count` agents or items has a name of its own that can be printed."""
    if len(names) != count:
        raise ValueError(f"there are {len(names)} {kind} names for {count} {kind}s")
    for name, times in Counter(names).items():
        if times > 1:
            raise ValueError(f"the {kind} name {brief(name)} is repeated; give each its own")
        if not name.strip() or any(map(_is_unprintable, name)):
            raise ValueError(f"the {kind} name {brief(name)} is blank or holds a control character")


def numbered(name: str, taken: Container[str]) -> str:
    """The name, or the first of "name (2)", "name (3)" and so on that is free."""
    free = name
    number = 1
    while free in taken:
        number += 1
        free = f"{name} ({number})"
    return free


def named_items(item_names: Sequence[str], items: Sequence[int]) -> str:
    """Such as "piano, rug", or "nothing"."""
    return ", ".join(item_names[item] for item in items) or "nothing"


def in_order(named: Mapping[Any, Any], names: tuple[str, ...], what: str) -> list[Any]:
    """A mapping's values in the order of `names`, which must be exactly its keys. An error calls it `what`."""
    by_name = {str(name): value for name, value in named.items()}
    unmatched = by_name.keys() ^ set(names)
    if unmatched:
        name = min(unmatched)
        fault = "has the unknown name" if name in by_name else "lacks"
        raise ValueError(f"{what} {fault} {brief(name)}; use the same names throughout")
    return [by_name[name] for name in names]


def _is_unprintable(character: str) -> bool:
    is_control = character < " " or "\x7f" <= character <= "\x9f"
    is_surrogate = "\ud800" <= character <= "\udfff"  # Half of a UTF-16 pair, which UTF-8 cannot store.
    return is_control or is_surrogate
