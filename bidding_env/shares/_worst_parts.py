"""The best l worst parts out of d, by branch and bound: each value in turn goes into one of the parts.

Values are whole and sorted from large to small. The parts are alike, so a state is just their sorted sums.
"""

from collections.abc import Iterator, Sequence

from bidding_env.shares._bounds import Clock
from bidding_env.shares._covering import MAX_REMEMBERED, Split, tail_sums


def improve(values: Sequence[int], takes: int, n_parts: int, floor: int, clock: Clock) -> Iterator[tuple[int, Split]]:
    """Yield ever better splits, each with the worth of its `takes` worst parts, which is more than `floor`."""
    rest = tail_sums(values)
    seen: set[tuple[int, ...]] = set()
    # Each entry has the parts' sums, and for each value so far the rank of the part that it went into.
    empty_parts = (0,) * n_parts
    stack: list[tuple[tuple[int, ...], tuple[int, ...]]] = [(empty_parts, ())]
    while stack:
        clock.check()
        sums, ranks = stack.pop()
        placed = len(ranks)
        if sums in seen or _bound(sums, rest[placed], takes) <= floor:
            continue
        if len(seen) * n_parts < MAX_REMEMBERED:
            seen.add(sums)

        if placed == len(values):
            floor = sum(sums[:takes])
            yield floor, _replay(values, ranks, n_parts)
            continue

        for rank in reversed(_ranks_to_try(sums, len(values) - placed)):
            grown = list(sums)
            grown[rank] += values[placed]
            grown.sort()
            stack.append((tuple(grown), (*ranks, rank)))


def _ranks_to_try(sums: tuple[int, ...], values_left: int) -> list[int]:
    if sums.count(0) >= values_left:  # Each value can have an empty part, so sharing one cannot help.
        return [0]
    # Of several parts with equal sums, the first stands for all.
    rises = [rank for rank in range(1, len(sums)) if sums[rank] > sums[rank - 1]]
    return [0, *rises]


def _bound(sums: Sequence[int], rest: int, takes: int) -> int:
    """The most that the `takes` worst parts could hold, if the rest of the values came in pieces of 1.

    Those pieces would fill the lowest parts to a common level, as water does.
    """
    total = rest
    filled = 0
    for part in sums:
        total += part
        filled += 1
        if filled == len(sums) or total <= sums[filled] * filled:  # The level stays below the next part.
            break

    if filled <= takes:
        return total + sum(sums[filled:takes])
    # She gets only some of the filled parts. Those at the level come first, and the others are 1 higher.
    level, n_higher = divmod(total, filled)
    n_at_level = filled - n_higher
    return level * takes + max(0, takes - n_at_level)


def _replay(values: Sequence[int], ranks: Sequence[int], n_parts: int) -> Split:
    parts: Split = [[] for _ in range(n_parts)]
    for value, rank in zip(values, ranks):
        parts[rank].append(value)
        parts.sort(key=sum)
    return parts
