"""The instance: agents, items, values and entitlements."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

from bidding_env import _storage
from bidding_env._exact import MAX_AGENTS, MAX_CELLS, MAX_ITEMS, MAX_VALUE, Exact, brief, exact, show


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """Each agent's value for each item, and her entitlement.

    `values` is a row per agent, as lists, an array or `{"Ann": {"piano": 5, ...}, ...}`. `entitlements`
    are positive weights, in agent order or by name, and are scaled to sum to 1; the default is equal ones.
    Every number is stored exactly. Negative values (chores) have shares and allocations, but no game.
    """

    values: tuple[tuple[Exact, ...], ...]
    entitlements: tuple[Fraction, ...]
    agent_names: tuple[str, ...]
    item_names: tuple[str, ...]

    def __init__(
        self,
        values: Any,
        entitlements: Any = None,
        *,
        agent_names: Sequence[str] | None = None,
        item_names: Sequence[str] | None = None,
    ) -> None:
        if hasattr(values, "columns"):  # A data frame iterates over its column names.
            agent_names, item_names = agent_names or list(values.index), item_names or list(values.columns)
            values = values.to_numpy(dtype=object)
        if isinstance(values, Mapping):
            agent_names = list(values) if agent_names is None else agent_names
            values = list(values.values())
        rows = _listed(values, "values", "a row per agent")
        first = rows[0] if rows else []
        check_size(len(rows), len(_listed(first, "the first row of values", "a number per item")))
        if item_names is None and isinstance(first, Mapping):
            item_names = list(first)
        agents = _names(agent_names, len(rows), "agent")
        items = _names(item_names, len(first), "item")
        self.__dict__.update(
            values=tuple(_row(row, agent, items) for row, agent in zip(rows, agents)),
            entitlements=_entitlements(entitlements, agents),
            agent_names=agents,
            item_names=items,
        )

    @property
    def n_agents(self) -> int:
        return len(self.agent_names)

    @property
    def n_items(self) -> int:
        return len(self.item_names)

    @cached_property
    def rankings(self) -> tuple[tuple[int, ...], ...]:
        """Each agent's items from best to worst; of two equal ones, the first comes first."""
        return tuple(tuple(sorted(range(len(row)), key=row.__getitem__, reverse=True)) for row in self.values)

    @cached_property
    def has_chores(self) -> bool:
        return any(min(row) < 0 for row in self.values)

    def value(self, seat: int, items: Iterable[int]) -> Exact:
        """What a bundle is worth to the agent in a seat."""
        return sum(map(self.values[seat].__getitem__, items))

    @classmethod
    def load(cls, path: _storage.PathLike, **options: Any) -> "Instance":
        """Read CSV, TSV, xlsx, JSON or a Spliddit `.instance` file. docs/files.md lists the options."""
        from bidding_env.instance._files import parse

        return parse(_storage.read(path), str(path), **options)

    def save(self, path: _storage.PathLike) -> None:
        """Write JSON, CSV, TSV or xlsx, by the file's ending. `load` gives back an equal instance."""
        from bidding_env.instance._files import serialise

        _storage.write(path, serialise(self, Path(path).suffix.lower()))

    def __repr__(self) -> str:
        shown = ", ".join(map(str, self.entitlements[:6])) + (", ..." if self.n_agents > 6 else "")
        return f"<Instance: {self.n_agents} agents × {self.n_items} items, entitlements {shown}>"


def check_size(n_agents: int, n_items: int) -> None:
    if n_agents < 1 or n_items < 1:
        raise ValueError("an instance needs at least one agent and one item")
    if n_agents > MAX_AGENTS or n_items > MAX_ITEMS or n_agents * n_items > MAX_CELLS:
        raise ValueError(
            f"{n_agents:,} agents × {n_items:,} items is past the limit of {MAX_AGENTS:,} agents, "
            f"{MAX_ITEMS:,} items and {MAX_CELLS:,} values"
        )


def _listed(things: Any, what: str, form: str) -> list[Any]:
    unordered_or_text = isinstance(things, str | bytes | set | frozenset)
    if unordered_or_text or not isinstance(things, Sized) or getattr(things, "ndim", 1) == 0:
        raise ValueError(f"{what} must be a list with {form}, not {brief(things)}")
    return list(things)  # type: ignore[call-overload]


def _names(given: Sequence[str] | None, count: int, kind: str) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{kind}_{index}" for index in range(count))
    names = tuple(map(str, _listed(given, f"{kind}_names", f"a name per {kind}")))
    if len(names) != count:
        raise ValueError(f"there are {len(names)} {kind} names for {count} {kind}s")
    for name, times in Counter(names).items():
        if times > 1:
            raise ValueError(f"the {kind} name {brief(name)} is repeated; give each its own")
        if not name.strip() or any(c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" for c in name):
            raise ValueError(f"the {kind} name {brief(name)} is blank or holds a control character")
    return names


def numbered(name: str, taken: Container[str]) -> str:
    """The name, or the first of "name (2)", "name (3)" and so on that is free."""
    free, copy = name, 1
    while free in taken:
        copy += 1
        free = f"{name} ({copy})"
    return free


def in_order(named: Mapping[Any, Any], names: tuple[str, ...], what: str) -> list[Any]:
    by_name = {str(name): value for name, value in named.items()}
    if odd := sorted(by_name.keys() ^ set(names)):
        fault = "has the unknown name" if odd[0] in by_name else "lacks"
        raise ValueError(f"{what} {fault} {brief(odd[0])}; use the same names throughout")
    return [by_name[name] for name in names]


def _row(row: Any, agent: str, items: tuple[str, ...]) -> tuple[Exact, ...]:
    if isinstance(row, Mapping):
        row = in_order(row, items, f"the row of {agent}")
    row = _listed(row, f"the row of {agent}", "a number per item")
    if len(row) != len(items):
        raise ValueError(f"{agent} has {len(row)} values for {len(items)} items; give one per item")
    return tuple(
        value if type(value) is int and abs(value) <= MAX_VALUE else exact(value, f"{agent}'s value for {item}")
        for value, item in zip(row, items)
    )


def _entitlements(given: Any, agents: tuple[str, ...]) -> tuple[Fraction, ...]:
    if given is None:
        given = [1] * len(agents)
    if isinstance(given, Mapping):
        given = in_order(given, agents, "the list of entitlements")
    given = _listed(given, "entitlements", "a weight per agent")
    if len(given) != len(agents):
        raise ValueError(f"there are {len(given)} entitlements for {len(agents)} agents; give one per agent")
    weights = [exact(weight, f"{agent}'s entitlement") for weight, agent in zip(given, agents)]
    for weight, agent in zip(weights, agents):
        if weight <= 0:
            raise ValueError(f"{agent}'s entitlement is {show(weight)}; it must be above 0")
    total = sum(weights)
    return tuple(Fraction(weight, total) for weight in weights)
