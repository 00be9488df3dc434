"""The APS of valuations that are not additive."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from bidding_env._exact import Exact, Number, Values, entitlement, exact, valuation, whole
from bidding_env.shares._bounds import Clock, TooHardError
from bidding_env.shares._certificate import Certificate

MAX_ITEMS = 16


def aps_unit_demand(values: Values, b: Number) -> Exact:
    """The APS of an agent who enjoys only the best item in her bundle: her ⌈1/b⌉-th best value."""
    ranked, rank = sorted(valuation(values), reverse=True), math.ceil(1 / entitlement(b))
    return ranked[rank - 1] if rank <= len(ranked) else 0


def aps_set_function(
    worth: Callable[[frozenset[int]], Number], n_items: int, b: Number, *, time_limit: float | None = None
) -> Certificate:
    """The APS of any monotone function of a set of item indices, on up to 16 items, with its proof."""
    from bidding_env.shares._packing import Packer

    m, part, clock = whole(n_items, "n_items", 1, MAX_ITEMS), entitlement(b), Clock(time_limit)
    subsets = [tuple(item for item in range(m) if mask >> item & 1) for mask in range(2**m)]
    values = [exact(worth(frozenset(subset)), f"the value of {set(subset) or '{}'}") for subset in subsets]
    levels = sorted(set(values))
    rank = {value: k for k, value in enumerate(levels)}
    ranks = np.array([rank[value] for value in values])
    for item in range(m):
        if len(drops := np.flatnonzero(ranks[np.arange(2**m) | 1 << item] < ranks)):
            raise ValueError(f"the function is not monotone: adding item {item} to {subsets[drops[0]]} lowers it")

    def shop(prices: Sequence[int], budget: int, goal: int) -> tuple[int, list[tuple[int, ...]]]:
        costs = np.zeros(1, np.int64 if sum(prices) < 2**62 else object)
        for price in prices:
            costs = np.concatenate([costs, costs + price])
        reaching = np.flatnonzero(ranks >= goal)
        cheapest = reaching[np.argsort(costs[reaching], kind="stable")[:m]]
        return min(goal, int(ranks[costs <= budget].max())), [subsets[mask] for mask in cheapest]

    packer = Packer(shop, [part] * m, clock)
    lower, packing, upper, prices = 0, {subsets[0]: Fraction(1)}, len(levels) - 1, [1] * m
    try:
        while lower < upper:
            outcome = packer.settle(upper)
            if isinstance(outcome, dict):
                lower, packing = upper, outcome
            else:
                upper, prices = outcome
    except TooHardError as error:
        if time_limit is None:
            raise TooHardError(f"the exact APS is too hard: {error}; pass time_limit= for bounds") from None
    scaled = tuple(Fraction(price, sum(prices)) for price in prices)
    return Certificate(levels[lower], tuple(packing.items()), scaled, levels[upper])
