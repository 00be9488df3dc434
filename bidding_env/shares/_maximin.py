"""The shares that she secures by splitting the items herself and getting the worst of it.

Each is exact, or raises `TooHardError` within a minute. With `time_limit`, in seconds, the result is
`Bounds`, or a `Partition` whose `exact` says whether the search finished.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from bidding_env._exact import MAX_AGENTS, Exact, Number, Values, entitlement, exact, integers, plain, valuation, whole
from bidding_env.shares import _splits
from bidding_env.shares._aps import aps
from bidding_env.shares._bounds import Bounds, Clock, TooHardError
from bidding_env.shares._partition import Partition
from bidding_env.shares._proportional import tps
from bidding_env.shares._splits import Split

_FEW_ITEMS = 20  # Up to here the search is quicker than the APS that would bound it.


def mms(values: Values, n: int, *, time_limit: float | None = None) -> Exact | Bounds:
    """The maximin share: the worst of n parts."""
    return _share(mms_partition(values, n, time_limit=time_limit), time_limit)


def l_out_of_d(values: Values, l: int, d: int, *, time_limit: float | None = None) -> Exact | Bounds:  # noqa: E741
    """The worst l of d parts, together."""
    return _share(l_out_of_d_partition(values, l, d, time_limit=time_limit), time_limit)


def pessimistic(values: Values, b: Number, *, time_limit: float | None = None) -> Exact | Bounds:
    """The best l-out-of-d share with l/d at most b."""
    return _share(pessimistic_partition(values, b, time_limit=time_limit), time_limit)


def wmms(values: Values, entitlements: Values, seat: int, *, time_limit: float | None = None) -> Exact | Bounds:
    """The weighted maximin share: the worst of a part per agent, each scaled from its entitlement to hers."""
    return _share(wmms_partition(values, entitlements, seat, time_limit=time_limit), time_limit)


def mms_partition(values: Values, n: int, *, time_limit: float | None = None) -> Partition:
    return l_out_of_d_partition(values, 1, whole(n, "n", 1, MAX_AGENTS), time_limit=time_limit)


def l_out_of_d_partition(values: Values, l: int, d: int, *, time_limit: float | None = None) -> Partition:  # noqa: E741
    d = whole(d, "d", 1, MAX_AGENTS)
    return _best_of(_Goods(values), [(whole(l, "l", 0, d), d)], time_limit)


def pessimistic_partition(values: Values, b: Number, *, time_limit: float | None = None) -> Partition:
    goods, part = _Goods(values), entitlement(b)
    # More parts than items never help, and nor do more parts than l needs, or a multiple of another ratio.
    ratios = ((takes, math.ceil(takes / part)) for takes in range(1, len(goods.sizes) + 1))
    useful = [(takes, d) for takes, d in ratios if d <= len(goods.sizes) and math.gcd(takes, d) == 1]
    return _best_of(goods, useful or [(0, 1)], time_limit)


def wmms_partition(values: Values, entitlements: Values, seat: int, *, time_limit: float | None = None) -> Partition:
    goods, clock = _Goods(values), Clock(time_limit)
    given = [exact(weight, f"entitlement {k}") for k, weight in enumerate(entitlements)]
    if not 0 < len(given) <= MAX_AGENTS or min(given) <= 0:
        raise ValueError(f"entitlements must be 1 to {MAX_AGENTS:,} weights, each above 0")
    weights = integers(given)[0]
    own = weights[whole(seat, "seat", 0, len(weights) - 1)]
    steps = _raise_the_worst(goods.sizes, weights, Fraction(sum(goods.sizes), sum(weights)), clock)
    level, split, upper = next(steps)
    try:
        for step in steps:
            level, split, upper = step
    except TooHardError as error:
        _unless_bounds_will_do(error, time_limit)
    ratios = tuple(Fraction(weight, own) for weight in weights)
    return Partition(goods.worth(level * own), goods.parts(split), goods.worth(upper * own), weights=ratios)


class _Goods:
    """The positive values as whole numbers from large to small, and the way back."""

    def __init__(self, values: Values) -> None:
        self._all, self._unit = integers(valuation(values))
        self.sizes = sorted(filter(None, self._all), reverse=True)

    def worth(self, size: Exact) -> Exact:
        return plain(size * self._unit)

    def parts(self, split: Split) -> tuple[tuple[int, ...], ...]:
        items = defaultdict(list)
        for item, size in enumerate(self._all):
            items[size].append(item)
        parts = [[items[size].pop() for size in part] for part in split]
        parts[-1] += [item for unused in items.values() for item in unused]
        return tuple(tuple(sorted(part)) for part in parts)


def _best_of(goods: _Goods, ratios: list[tuple[int, int]], time_limit: float | None) -> Partition:
    sizes, clock = goods.sizes, Clock(time_limit)
    part = max(Fraction(*ratio) for ratio in ratios)
    upper = math.floor(tps(sizes, part)) if part and max(sizes, default=0) < 10**30 else math.floor(part * sum(sizes))
    best, split, takes = -1, [sizes], 0
    try:
        for k, d in ratios:
            first = _splits.greedy(sizes, [1] * d)
            if (worth := sum(sorted(map(sum, first))[:k])) > best:
                best, split, takes = worth, first, k
            clock.check()
        if best < upper and len(sizes) > _FEW_ITEMS and sizes[0] < 10**30:
            upper = math.floor(aps(sizes, part, time_limit=max(clock.left / 4, 1e-3)).upper)
        for k, d in ratios:
            if best == upper:
                break
            if k == 1:
                steps = _raise_the_worst(sizes, [1] * d, Fraction(upper), clock)
                better = ((int(level), found) for level, found, _ in steps)
            else:
                better = _splits.improve(sizes, k, d, best, clock)  # type: ignore[assignment]
            for worth, found in better:
                if worth > best:
                    best, split, takes = worth, found, k
                if best == upper:
                    break
        upper = best
    except TooHardError as error:
        _unless_bounds_will_do(error, time_limit)
    return Partition(goods.worth(best), goods.parts(split), goods.worth(upper), takes)


def _raise_the_worst(
    sizes: Sequence[int], weights: Sequence[int], upper: Fraction, clock: Clock
) -> Iterator[tuple[Fraction, Split, Fraction]]:
    """Bisect on the worst part's value per weight, yielding (level, split, upper bound) after each test."""

    def level_of(split: Split) -> Fraction:
        return min(Fraction(sum(part), weight) for part, weight in zip(split, weights))

    split = _splits.greedy(sizes, weights)
    while True:
        level = level_of(split)
        upper = max(Fraction(math.floor(upper * weight), weight) for weight in set(weights))
        yield level, split, upper
        if level >= upper:
            return
        middle = (level + upper) / 2
        found = _splits.cover(sizes, [math.floor(middle * weight) + 1 for weight in weights], clock)
        if found:
            unused = Counter(sizes) - Counter(size for part in found for size in part)
            for size in unused.elements():
                min(zip(found, weights), key=lambda pair: Fraction(sum(pair[0]), pair[1]))[0].append(size)
        split, upper = (found, upper) if found else (split, middle)


def _unless_bounds_will_do(error: TooHardError, time_limit: float | None) -> None:
    if time_limit is None:
        raise TooHardError(f"the exact share is too hard: {error}; pass time_limit= for bounds") from None


def _share(partition: Partition, time_limit: float | None) -> Exact | Bounds:
    return partition.value if time_limit is None else Bounds(partition.value, partition.upper)
