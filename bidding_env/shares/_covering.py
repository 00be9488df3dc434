"""The best worst part: split whole values so that the least value per weight is as high as it can be.

The search bisects on that level. Each test is a bin-covering problem, solved by bin completion: one part is finished
at a time, starting from the largest value that is left. Values are sorted from large to small throughout, and stacks
stand in for recursion.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from bidding_env.shares._bounds import Clock

Split: TypeAlias = list[list[int]]
"""The values in each part."""

MAX_REMEMBERED = 10_000_000
"""The numbers that a search may keep, so as not to visit a state twice."""


class Progress(NamedTuple):
    level: Fraction
    """The least value per weight in `split`."""
    split: Split
    upper: Fraction
    """No split has a higher level."""


class _State(NamedTuple):
    """What is still to do, both from large to small."""

    values: tuple[int, ...]
    demands: tuple[int, ...]


def greedy(values: Sequence[int], weights: Sequence[int]) -> Split:
    """Give each value to the part that is furthest behind its weight. Of two such parts, the heavier goes first."""
    parts: Split = [[] for _ in weights]
    heap = sorted((Fraction(0), -weight, place) for place, weight in enumerate(weights))
    for value in values:
        level, tie_break, place = heap[0]
        parts[place].append(value)
        heapq.heapreplace(heap, (level + Fraction(value, weights[place]), tie_break, place))
    return parts


def tail_sums(values: Sequence[int]) -> list[int]:
    """Entry j is the sum of the values from j on, and the last entry is 0."""
    sums = list(accumulate(reversed(values), initial=0))
    sums.reverse()
    return sums


def raise_the_worst(values: Sequence[int], weights: Sequence[int], upper: Fraction, clock: Clock) -> Iterator[Progress]:
    """Bisect between a greedy split and `upper`. The first result takes no search, and the last is the optimum."""
    split = greedy(values, weights)
    while True:
        level = min(Fraction(sum(part), weight) for part, weight in zip(split, weights))
        # A level is a whole number over some weight, so the bound falls to the nearest of those.
        upper = max(Fraction(math.floor(upper * weight), weight) for weight in set(weights))
        yield Progress(level, split, upper)
        if level >= upper:
            return

        middle = (level + upper) / 2
        demands = [math.floor(middle * weight) + 1 for weight in weights]  # Each part must be above the middle.
        found = cover(values, demands, clock)
        if found is None:
            upper = middle
        else:
            split = found
            _add_unused(split, values, weights)


def _add_unused(split: Split, values: Sequence[int], weights: Sequence[int]) -> None:
    """Give each value that the split lacks to its worst part."""
    used = Counter(value for part in split for value in part)
    for value in (Counter(values) - used).elements():
        levels = [Fraction(sum(part), weight) for part, weight in zip(split, weights)]
        split[levels.index(min(levels))].append(value)


def cover(values: Sequence[int], demands: Sequence[int], clock: Clock) -> Split | None:
    """Find disjoint parts that each meet a positive demand, or None if there are none. Some values may be left."""
    failed: set[_State] = set()
    start = _State(tuple(values), tuple(sorted(demands, reverse=True)))
    stack = [(start, _completions(start, clock))]
    chosen: list[tuple[int, list[int]]] = []  # For each state on the stack, the demand met and the part that met it.
    while stack:
        state, completions = stack[-1]
        del chosen[len(stack) - 1 :]  # Take back this state's last choice, and all that followed it.
        completion = next(completions, None)
        if completion is None:
            if len(failed) * len(values) < MAX_REMEMBERED:
                failed.add(state)
            stack.pop()
            continue

        met, taken = completion
        left, wanted = state
        chosen.append((wanted[met], [left[place] for place in taken]))
        if len(wanted) == 1:
            return _in_order_of(demands, chosen)

        other_values = tuple([value for place, value in enumerate(left) if place not in taken])
        after = _State(other_values, wanted[:met] + wanted[met + 1 :])
        if after not in failed:
            stack.append((after, _completions(after, clock)))
    return None


def _in_order_of(demands: Sequence[int], chosen: list[tuple[int, list[int]]]) -> Split:
    parts_by_demand: dict[int, Split] = {}
    for demand, part in chosen:
        parts_by_demand.setdefault(demand, []).append(part)
    return [parts_by_demand[demand].pop(0) for demand in demands]


def _completions(state: _State, clock: Clock) -> Iterator[tuple[int, list[int]]]:
    """Each way to meet one demand with a part that holds the largest value, and leaves enough for the other demands.

    Yields the place of the demand, and the places of the part's values. A part ends as soon as it is enough.
    """
    values, demands = state
    rest = tail_sums(values)
    spare = rest[0] - sum(demands)  # All parts together may overshoot by this much.
    if spare < 0 or len(values) < len(demands):
        return

    for met, demand in enumerate(demands):
        if met > 0 and demand == demands[met - 1]:  # Equal demands are tried once.
            continue
        # Each entry has the places taken so far, and what the part still lacks.
        stack = [([0], demand - values[0])]
        while stack:
            clock.check()
            taken, short = stack.pop()
            if short <= 0:
                overshoot = -short
                if overshoot <= spare:
                    yield met, taken
                continue

            # Of the values that would finish the part, the smallest is as good as any.
            first = taken[-1] + 1
            while first + 1 < len(values) and values[first + 1] >= short:
                first += 1
            # Push the small ones first, so that the large ones are tried first. Equal values are tried once.
            for place in reversed(range(first, len(values))):
                is_repeat = place > first and values[place] == values[place - 1]
                if rest[place] >= short and not is_repeat:
                    stack.append(([*taken, place], short - values[place]))
