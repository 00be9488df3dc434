"""The result of an allocator, and the reading of bundles that a user gives."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from bidding_env._exact import brief, whole
from bidding_env.instance import Instance
from bidding_env.instance._instance import in_order

Bundles: TypeAlias = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Allocation:
    instance: Instance
    bundles: Bundles
    """Each seat's item indices."""
    method: str
    guarantee: str
    """What the method promises every agent, in words."""

    @property
    def named(self) -> dict[str, list[str]]:
        """The bundles by agent and item name."""
        names = self.instance.item_names
        return {agent: [names[j] for j in bundle] for agent, bundle in zip(self.instance.agent_names, self.bundles)}


def by_owner(owners: Iterable[int], n_agents: int) -> Bundles:
    bundles: list[list[int]] = [[] for _ in range(n_agents)]
    for item, owner in enumerate(owners):
        bundles[owner].append(item)
    return tuple(map(tuple, bundles))


def read_bundles(instance: Instance, given: Any) -> Bundles:
    """Bundles in seat order or by agent name, of item indices or names. No item may be given twice."""
    if isinstance(given, Mapping):
        given = in_order(given, instance.agent_names, "the allocation")
    if not _is_list(given) or len(given := list(given)) != instance.n_agents or not all(map(_is_list, given)):
        raise ValueError(f"an allocation needs a list of items for each of the {instance.n_agents} agents")
    places = {name: item for item, name in enumerate(instance.item_names)}

    def index(item: Any) -> int:
        if not isinstance(item, str):
            return whole(item, "an item's index", 0, instance.n_items - 1)
        if item not in places:
            raise ValueError(f"the allocation has the unknown item {brief(item)}")
        return places[item]

    bundles = tuple(tuple(map(index, bundle)) for bundle in given)
    for item, times in Counter(item for bundle in bundles for item in bundle).items():
        if times > 1:
            raise ValueError(f"the allocation gives out {instance.item_names[item]} {times} times")
    return bundles


def _is_list(thing: Any) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | Mapping)
