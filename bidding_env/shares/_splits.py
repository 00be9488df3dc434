"""Searches over splits of whole values, sorted from large to small. Stacks stand in for recursion."""

import heapq
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate

from bidding_env.shares._bounds import Clock

Split = list[list[int]]
"""The values in each part."""

MAX_REMEMBERED = 500_000


def greedy(values: Sequence[int], weights: Sequence[int]) -> Split:
    """Give each value to the part that is furthest behind its weight."""
    parts: Split = [[] for _ in weights]
    behind = sorted((Fraction(0), -weight, k) for k, weight in enumerate(weights))
    for value in values:
        level, _, k = behind[0]
        parts[k].append(value)
        heapq.heapreplace(behind, (level + Fraction(value, weights[k]), -weights[k], k))
    return parts


def cover(values: Sequence[int], demands: Sequence[int], clock: Clock) -> Split | None:
    """Find disjoint parts that each meet a positive demand, or None if there are none. Some values may be left."""
    failed: set[tuple[tuple[int, ...], tuple[int, ...]]] = set()
    start = (tuple(values), tuple(sorted(demands, reverse=True)))
    stack = [(start, _completions(*start, clock))]
    chosen: list[tuple[int, list[int]]] = []
    while stack:
        state, options = stack[-1]
        del chosen[len(stack) - 1 :]
        if (option := next(options, None)) is None:
            if len(failed) * len(values) < 20 * MAX_REMEMBERED:
                failed.add(state)
            stack.pop()
            continue
        k, taken = option
        left, wanted = state
        chosen.append((wanted[k], [left[j] for j in taken]))
        if len(wanted) == 1:
            return [chosen.pop([d for d, _ in chosen].index(demand))[1] for demand in demands]
        after = (tuple(value for j, value in enumerate(left) if j not in taken), wanted[:k] + wanted[k + 1 :])
        if after not in failed:
            stack.append((after, _completions(*after, clock)))
    return None


def _completions(values: tuple[int, ...], demands: tuple[int, ...], clock: Clock) -> Iterator[tuple[int, list[int]]]:
    """Each way to meet one demand with the largest value, with none to spare, that leaves enough for the rest."""
    rest = [*accumulate(reversed(values))][::-1] + [0]
    spare = rest[0] - sum(demands)
    if spare < 0 or len(values) < len(demands):
        return
    for k, demand in enumerate(demands):
        if k and demand == demands[k - 1]:
            continue
        stack = [([0], demand - values[0])]
        while stack:
            clock.check()
            taken, short = stack.pop()
            if short <= 0:
                if -short <= spare:
                    yield k, taken
                continue
            start = taken[-1] + 1
            while start + 1 < len(values) and values[start + 1] >= short:
                start += 1  # Of the values that finish the part, the smallest is as good as any.
            stack += [
                ([*taken, j], short - values[j])
                for j in range(len(values) - 1, start - 1, -1)
                if rest[j] >= short and (j == start or values[j] != values[j - 1])
            ]


def poured(loads: Sequence[int], liquid: int, takes: int) -> int:
    """The most that the `takes` lowest of sorted loads could hold, were the rest of the values a liquid."""
    total = liquid
    for k, load in enumerate(loads, 1):
        total += load
        if k == len(loads) or total <= loads[k] * k:
            break
    level, higher = divmod(total, k)
    return total + sum(loads[k:takes]) if k <= takes else level * takes + max(0, takes - (k - higher))


def improve(values: Sequence[int], takes: int, d: int, floor: int, clock: Clock) -> Iterator[tuple[int, Split]]:
    """Yield ever better splits into d parts, whose `takes` worst are together worth more than `floor`."""
    rest = [*accumulate(reversed(values))][::-1] + [0]
    seen: set[tuple[int, ...]] = set()
    stack: list[tuple[tuple[int, ...], tuple[int, ...]]] = [((0,) * d, ())]
    while stack:
        clock.check()
        loads, path = stack.pop()
        j = len(path)
        if loads in seen or poured(loads, rest[j], takes) <= floor:
            continue
        if len(seen) * d < 20 * MAX_REMEMBERED:
            seen.add(loads)
        if j == len(values):
            floor = sum(loads[:takes])
            parts: Split = [[] for _ in loads]
            for value, k in zip(values, path):
                parts[k].append(value)
                parts.sort(key=sum)
            yield floor, parts
            continue
        # With as many empty parts as values left, sharing a part cannot help.
        places = [0] if loads.count(0) >= len(values) - j else [k for k in range(d) if not k or loads[k] > loads[k - 1]]
        for k in reversed(places):
            stack.append((tuple(sorted((*loads[:k], loads[k] + values[j], *loads[k + 1 :]))), (*path, k)))
