"""Quick packings. They often settle the APS with no LP, and otherwise give it good first columns."""

import math
import random
from collections.abc import Sequence
from fractions import Fraction

from bidding_env.shares._bounds import Clock
from bidding_env.shares._knapsack import Bundle

Packing = dict[Bundle, Fraction]

MAX_BITS = 2 * 10**9
MAX_BUNDLES = 1000


def wrap_around(values: Sequence[int], caps: Sequence[Fraction]) -> Packing:
    """Wind the sorted items around a circle of length 1. Each bundle is within an item of proportional."""
    turn = math.lcm(*(cap.denominator for cap in caps))
    arcs, at = [], 0
    for item in sorted(range(len(values)), key=values.__getitem__):
        length = caps[item].numerator * (turn // caps[item].denominator)
        arcs.append((item, at % turn, length))
        at += length
    cuts = sorted({start for _, start, _ in arcs} | {0, at % turn, turn})
    packing: Packing = {}
    for low, high in zip(cuts, cuts[1:]):
        bundle = tuple(sorted(item for item, start, length in arcs if (low - start) % turn < length))
        packing[bundle] = packing.get(bundle, 0) + Fraction(high - low, turn)
    return packing


def deal(
    values: Sequence[int], caps: Sequence[Fraction], goal: int, clock: Clock
) -> tuple[Packing | None, list[Bundle]]:
    """Try to deal copies of the items into equally weighted bundles worth `goal`. Also return all that were made."""
    capped = [min(value, goal) for value in values]
    totals = {cap: sum(v for v, c in zip(capped, caps) if c is cap) for cap in {id(c): c for c in caps}.values()}
    sizes = range(1, min(MAX_BUNDLES, 2 * len(values)) + 1)
    size = next(
        (q for q in sizes if sum(c.numerator * q // c.denominator * v for c, v in totals.items()) >= q * goal), 0
    )
    if not size or 2 * len(values) * goal > MAX_BITS:
        return None, []
    made: list[Bundle] = []
    rng = random.Random(0)
    for attempt in range(1 + min(len(values) // 5, 20)):
        copies = [cap.numerator * size // cap.denominator for cap in caps]
        # Large items go first, so that small ones are left to make the last sums come out even.
        rank = [value * (1 + rng.random() * bool(attempt)) for value in capped]
        packing: Packing = {}
        for left in range(size, 0, -1):
            clock.check()
            stock = sorted((j for j, k in enumerate(copies) if k), key=lambda j: -rank[j] * copies[j] ** 2)
            bundle = _tightest(capped, stock, [j for j in stock if copies[j] >= left > 1], goal)
            if bundle is None:
                break
            made.append(bundle)
            packing[bundle] = packing.get(bundle, 0) + Fraction(1, size)
            for item in bundle:
                copies[item] -= 1
        else:
            return packing, made
    return None, made


def _tightest(values: Sequence[int], stock: list[int], forced: list[int], goal: int) -> Bundle | None:
    """The subset of least sum that reaches the goal, drawn from as early in the stock as can be."""
    bundle = list(forced)
    goal -= sum(values[j] for j in forced)
    if goal <= 0:
        return tuple(sorted(bundle))
    stock = [j for j in stock if j not in forced]
    sums, mask = [1], (1 << goal + max((values[j] for j in stock), default=0)) - 1
    for item in stock:
        sums.append((sums[-1] | sums[-1] << values[item]) & mask)
        if sums[-1] >> goal & 1:
            break
    if not (enough := sums[-1] >> goal):
        return None
    total = goal + (enough & -enough).bit_length() - 1
    for k in range(len(sums) - 2, -1, -1):
        if not sums[k] >> total & 1:
            bundle.append(stock[k])
            total -= values[stock[k]]
    return tuple(sorted(bundle))
