"""The result of an allocator, and the reading of bundles that a user gives."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from bidding_env.exact import Exact, brief, whole
from bidding_env.instance import Instance, in_order
from bidding_env.shares import Certificate

Bundles: TypeAlias = tuple[tuple[int, ...], ...]
"""Each seat's item indices."""


@dataclass(frozen=True)
class Optimality:
    """What the method "best" has shown about its division, all in exact arithmetic.

    Attributes:
        least_fraction: Every agent with a positive APS gets at least this fraction of it. None if there is no such
            agent.
        upper: No division that keeps the promises has a higher least fraction than this.
        pareto_optimal: True if no division is better for one agent and worse for none. False if the time ran out
            before that was shown.
        promises: By seat, the value that `guaranteed` secures in the bidding game. Everyone gets at least that.
        certificates: By seat, the APS with its proof. Where one is not exact, its upper bound stood in for the APS.
    """

    least_fraction: Fraction | None
    upper: Fraction | None
    pareto_optimal: bool
    promises: tuple[Exact, ...]
    certificates: tuple[Certificate, ...] = field(repr=False)

    @property
    def gap(self) -> Fraction:
        """How far the least fraction may be below the highest possible, as a part of `upper`."""
        if self.least_fraction is None or self.upper is None:
            return Fraction(0)
        return 1 - self.least_fraction / self.upper

    @property
    def optimal(self) -> bool:
        """Whether the gap is 0 and the division is shown to be Pareto-optimal."""
        return self.gap == 0 and self.pareto_optimal


@dataclass(frozen=True)
class Allocation:
    """A division of all items, as `agents.allocate` returns it.

    Attributes:
        instance: What was divided, and among whom.
        bundles: Each seat's item indices.
        method: The name of the method that made it.
        guarantee: What the method promises every agent, in words.
        optimality: For the method "best", what has been shown about this division. None for the others.
    """

    instance: Instance
    bundles: Bundles
    method: str
    guarantee: str
    optimality: Optimality | None = field(default=None, repr=False)

    @property
    def named(self) -> dict[str, list[str]]:
        """The bundles by agent and item name."""
        named = {}
        for agent, bundle in zip(self.instance.agent_names, self.bundles):
            named[agent] = [self.instance.item_names[item] for item in bundle]
        return named


def by_owner(owners: Iterable[int], n_agents: int) -> Bundles:
    """From each item's seat to each seat's items."""
    bundles: list[list[int]] = [[] for _ in range(n_agents)]
    for item, owner in enumerate(owners):
        bundles[owner].append(item)
    return tuple(map(tuple, bundles))


def read_bundles(instance: Instance, given: Any) -> Bundles:
    """Bundles in seat order or by agent name, of item indices or names. No item may be given twice."""
    index_of_name = {name: item for item, name in enumerate(instance.item_names)}

    def index(item: Any) -> int:
        if not isinstance(item, str):
            return whole(item, "an item's index", 0, instance.n_items - 1)
        if item not in index_of_name:
            raise ValueError(f"the allocation has the unknown item {brief(item)}")
        return index_of_name[item]

    bundles = tuple(tuple(map(index, bundle)) for bundle in _in_seat_order(instance, given))
    times_given = Counter(item for bundle in bundles for item in bundle)
    for item, times in times_given.items():
        if times > 1:
            raise ValueError(f"the allocation gives out {instance.item_names[item]} {times} times")
    return bundles


def _in_seat_order(instance: Instance, given: Any) -> list[Any]:
    if isinstance(given, Mapping):
        given = in_order(given, instance.agent_names, "the allocation")
    if _is_list(given):
        bundles = list(given)
        if len(bundles) == instance.n_agents and all(map(_is_list, bundles)):
            return bundles
    raise ValueError(f"an allocation needs a list of items for each of the {instance.n_agents} agents")


def _is_list(thing: Any) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | Mapping)
