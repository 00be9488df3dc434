"""Shopping at given prices, exactly: the best that she can afford, and cheap bundles that reach a goal."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import njit

from bidding_env.shares._bounds import TooHardError

MAX_TABLE = 60_000_000
MAX_FRONT = 2**20

Bundle = tuple[int, ...]


def shop(values: Sequence[int], prices: Sequence[int], budget: int, goal: int) -> tuple[int, list[Bundle]]:
    """Return the best affordable value, capped at `goal`, and bundles worth `goal`, the cheapest one first."""
    m = len(values)
    capped = [min(value, goal) for value in values]
    if m * goal <= MAX_TABLE and goal <= 200 * 2 ** (m // 2) and sum(prices) < 2**56:
        tries = max(1, min(3 + m // 6, 40, MAX_TABLE // (4 * m * goal)))
        best, taken = _by_table(np.array(capped, np.int64), np.array(prices, np.int64), budget, goal, tries)
        return best, [tuple(row.nonzero()[0].tolist()) for row in taken]
    return _by_fronts(capped, prices, budget, goal)


# The signature has it compiled on import, before any time limit starts to run.
@njit("(int64[::1], int64[::1], int64, int64, int64)", cache=True)
def _by_table(values: np.ndarray, prices: np.ndarray, budget: int, goal: int, tries: int) -> tuple[int, np.ndarray]:
    """Tabulate the least cost of each value. Each further try steers away from the items just used."""
    m, best, never = len(values), 0, 2**62
    bought = np.empty((m, goal + 1), np.bool_)
    taken = np.zeros((tries, m), np.bool_)
    cost, updated = np.empty(goal + 1, np.int64), np.empty(goal + 1, np.int64)
    for attempt in range(tries):
        cost[:] = never
        cost[0] = 0
        for j in range(m):
            value, price = values[j], prices[j]
            for level in range(value):
                bought[j, level] = price < cost[level]
                updated[level] = min(price, cost[level])
            without, before, after, mark = cost[value:], cost[: goal + 1 - value], updated[value:], bought[j, value:]
            for k in range(len(without)):
                mark[k] = before[k] + price < without[k]
                after[k] = min(before[k] + price, without[k])
            cost, updated = updated, cost
        while attempt == 0 and best < goal and cost[best + 1] <= budget:
            best += 1
        if cost[goal] == never:
            return best, taken[:0]
        level = goal
        for j in range(m - 1, -1, -1):
            if bought[j, level]:
                taken[attempt, j] = True
                level = max(0, level - values[j])
                prices[j] += prices[j] // 12 + 1
    return best, taken


def _by_fronts(values: Sequence[int], prices: Sequence[int], budget: int, goal: int) -> tuple[int, list[Bundle]]:
    """Meet in the middle of two Pareto fronts, which suits values of any size."""
    m = len(values)
    kind = np.int64 if max(sum(values), sum(prices), goal, 2**m) < 2**62 else object
    (worth, cost, masks), (worth2, cost2, masks2) = (
        _front(values, prices, range(start, m, 2), goal, kind) for start in (0, 1)
    )
    within = cost <= budget
    best = (worth[within] + worth2[np.searchsorted(cost2, budget - cost[within], side="right") - 1]).max()
    partner = np.searchsorted(worth2, goal - worth)
    reaching = np.flatnonzero(partner < len(worth2))
    cheapest = reaching[np.argsort(cost[reaching] + cost2[partner[reaching]], kind="stable")[:m]]
    found = (int(masks[k] | masks2[partner[k]]) for k in cheapest)
    return min(int(best), goal), [tuple(j for j in range(m) if mask >> j & 1) for mask in found]


def _front(
    values: Sequence[int], prices: Sequence[int], items: range, goal: int, kind: Any
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The bundles that no other beats in both value and price, ascending in both."""
    worth = cost = masks = np.zeros(1, kind)
    for j in items:
        worth = np.concatenate([worth, np.minimum(worth + values[j], np.array(goal, kind))])
        cost = np.concatenate([cost, cost + prices[j]])
        masks = np.concatenate([masks, masks | (1 << j)])
        order = np.argsort(worth, kind="stable")
        cheapest_above = np.minimum.accumulate(cost[order][::-1])[::-1]
        order = order[np.append(cost[order][:-1] < cheapest_above[1:], True)]
        order = order[np.insert(worth[order][1:] > worth[order][:-1], 0, True)]
        worth, cost, masks = worth[order], cost[order], masks[order]
        if len(worth) > (MAX_FRONT if kind is np.int64 else MAX_FRONT // 8):
            raise TooHardError("so many items with so many digits make too many different bundles")
    return worth, cost, masks
