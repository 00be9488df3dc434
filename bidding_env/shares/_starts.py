"""Quick packings. They often settle the APS with no LP, and otherwise give it good first columns."""

import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from bidding_env.shares._bounds import Clock
from bidding_env.shares._caps import Caps, Packing
from bidding_env.shares._knapsack import Bundle

MAX_BITS = 2 * 10**9
"""In the subset sums of one bundle."""
MAX_BUNDLES = 1000
MAX_SHUFFLES = 20

_BITS_PER_SUM = 64
"""About this many bits take the time of one sum in a set, given that few subsets stay below the goal."""


class Deal(NamedTuple):
    packing: Packing | None
    """None if no attempt succeeded."""
    bundles: list[Bundle]
    """All that were made, in failed attempts too. Each is worth the goal."""


def wrap_around(values: Sequence[int], caps: Caps) -> Packing:
    """A packing whose bundles are each within one item of her proportional share.

    Lay the items end to end in order of value, each as an arc as long as its cap, around a circle of length 1.
    The arcs above a point form a bundle, and its weight is the length over which it stays the same.
    """
    circle = caps.denominator
    arcs = []
    end = 0
    for item in sorted(range(len(values)), key=values.__getitem__):
        length = caps.numerators[item]
        arcs.append((item, end % circle, length))
        end += length

    starts = {start for _, start, _ in arcs}
    cuts = sorted(starts | {0, end % circle, circle})
    packing: Packing = {}
    for low, high in pairwise(cuts):
        above = [item for item, start, length in arcs if (low - start) % circle < length]
        bundle = tuple(sorted(above))
        packing[bundle] = packing.get(bundle, 0) + Fraction(high - low, circle)
    return packing


def deal(values: Sequence[int], caps: Caps, goal: int, clock: Clock) -> Deal:
    """Try to deal copies of the items into bundles of equal weight that are each worth the goal.

    Among q bundles of weight 1/q, an item may appear ⌊q · cap⌋ times.
    """
    capped = [min(value, goal) for value in values]
    n_bundles = _fewest_bundles(capped, caps, goal)
    if n_bundles is None or 2 * len(values) * goal > MAX_BITS:
        return Deal(None, [])

    made: list[Bundle] = []
    rng = random.Random(0)
    shuffles = min(len(values) // 5, MAX_SHUFFLES)
    for attempt in range(1 + shuffles):
        # Large items go first, so that small ones are left to make the last sums come out even.
        # Each attempt after the first disturbs that order.
        noise = 0
        if attempt > 0:
            noise = 1
        priorities = [value * (1 + noise * rng.random()) for value in capped]
        copies = [numerator * n_bundles // caps.denominator for numerator in caps.numerators]
        bundles = _deal_once(capped, copies, priorities, n_bundles, goal, clock)
        made += bundles
        if len(bundles) == n_bundles:
            packing: Packing = {}
            for bundle in bundles:
                packing[bundle] = packing.get(bundle, 0) + Fraction(1, n_bundles)
            return Deal(packing, made)
    return Deal(None, made)


def _fewest_bundles(values: Sequence[int], caps: Caps, goal: int) -> int | None:
    """The least q at which the items' copies are worth q goals in all."""
    totals = _value_by_cap(values, caps)
    most_bundles = min(MAX_BUNDLES, 2 * len(values))
    for n_bundles in range(1, most_bundles + 1):
        supply = 0
        for cap, total in totals.items():
            copies = cap.numerator * n_bundles // cap.denominator
            supply += copies * total
        if supply >= n_bundles * goal:
            return n_bundles
    return None


def _value_by_cap(values: Sequence[int], caps: Caps) -> dict[Fraction, int]:
    """The total value of the goods and that of the chores, each under its cap.

    At b = 1/2 the two caps are equal, and the later kind replaces the earlier. Too low a total is safe, since the LP
    settles what no deal does. Adding them would give other certificates, and so change two agents' divisions.
    """
    # The goods share one cap object and the chores another, so identity tells the kinds apart.
    one_cap_per_kind = {id(cap): cap for cap in caps.fractions}.values()
    totals = {}
    for kind in one_cap_per_kind:
        totals[kind] = sum(value for value, cap in zip(values, caps.fractions) if cap is kind)
    return totals


def _deal_once(
    values: Sequence[int], copies: list[int], priorities: Sequence[float], n_bundles: int, goal: int, clock: Clock
) -> list[Bundle]:
    """Make bundles one at a time, until there are enough or the copies run short."""
    bundles = []
    for still_to_make in range(n_bundles, 0, -1):
        clock.check()
        stock = [item for item, count in enumerate(copies) if count]
        # Items with many copies left come early, since a bundle can take only one of each.
        stock.sort(key=lambda item: -priorities[item] * copies[item] ** 2)
        # An item with a copy for every remaining bundle goes into this one, or a copy is wasted.
        # In the last bundle, waste no longer matters.
        forced = []
        if still_to_make > 1:
            forced = [item for item in stock if copies[item] >= still_to_make]
        bundle = _tightest(values, stock, forced, goal)
        if bundle is None:
            break
        bundles.append(bundle)
        for item in bundle:
            copies[item] -= 1
    return bundles


def _tightest(values: Sequence[int], stock: list[int], forced: list[int], goal: int) -> Bundle | None:
    """The forced items and the subset of least sum that then reaches the goal, from as early in the stock as can be."""
    bundle = list(forced)
    short = goal - sum(values[item] for item in forced)
    if short <= 0:
        return tuple(sorted(bundle))
    stock = [item for item in stock if item not in forced]

    # The least sum that is enough overshoots by less than one item, so higher sums are dropped.
    sizes = [values[item] for item in stock]
    too_high = short + max(sizes, default=0)
    if too_high > _BITS_PER_SUM * 2 ** len(sizes):
        sums = _sums_in_sets(sizes, short, too_high)
    else:
        sums = _sums_in_bits(sizes, short, too_high)
    if sums is None:
        return None

    # Walk back, and take an item only where the earlier ones cannot make the total without it.
    total = sums.least_enough
    for k in reversed(range(sums.n_items)):
        if not sums.can_make(k, total):
            bundle.append(stock[k])
            total -= sizes[k]
    return tuple(sorted(bundle))


class _Sums(NamedTuple):
    """The sums of subsets."""

    least_enough: int
    n_items: int
    """How many items were looked at. An exact fit ends the search."""
    can_make: Callable[[int, int], bool]
    """Given k and a total, whether some of the first k items sum to it."""


def _sums_in_bits(sizes: Sequence[int], enough: int, too_high: int) -> _Sums | None:
    """For many small items. Bit s of sums[k] is set if some of the first k items sum to s."""
    useful_bits = (1 << too_high) - 1
    sums = [1]
    for size in sizes:
        with_item = sums[-1] << size
        sums.append((sums[-1] | with_item) & useful_bits)
        if (sums[-1] >> enough) & 1:
            break

    overshoots = sums[-1] >> enough
    if not overshoots:
        return None
    lowest_bit = overshoots & -overshoots
    least_enough = enough + lowest_bit.bit_length() - 1

    def is_reached(k: int, total: int) -> bool:
        return bool((sums[k] >> total) & 1)

    return _Sums(least_enough, len(sums) - 1, is_reached)


def _sums_in_sets(sizes: Sequence[int], enough: int, too_high: int) -> _Sums | None:
    """The same for a few large items, where nearly all bits would be 0."""
    sums = [{0}]
    for size in sizes:
        with_item = {total + size for total in sums[-1] if total + size < too_high}
        sums.append(sums[-1] | with_item)
        if enough in sums[-1]:
            break

    sufficient = [total for total in sums[-1] if total >= enough]
    if not sufficient:
        return None
    return _Sums(min(sufficient), len(sums) - 1, lambda k, total: total in sums[k])
