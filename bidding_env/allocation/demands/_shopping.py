"""The cheapest bundles that meet one seat's need: a knapsack problem, solved by a table with an entry for each cost.

The prices are ours to choose, so they can be kept small. The size of the values then makes no difference to the time.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from bidding_env.compiler import compiled

_MAX_NEED = 2**50
"""A larger need is counted in this many steps, so that sums of values fit an int64."""
_BUNDLES = 4
_ROOM_FOR_DEARER_BUNDLES = 17 / 16


class Cheapest(NamedTuple):
    cost: int
    """No bundle that meets the need costs less."""
    bundles: list[list[int]]
    """Some of the cheapest, as places among the values. Above `_MAX_NEED` they may fall a little short."""


@cache
def prepare() -> None:
    """Compile the table now, so that no time limit pays for that."""
    cheapest([1], np.ones(1, np.int64), need=1)


def cheapest(values: Sequence[int], prices: np.ndarray, need: int) -> Cheapest:
    """Shop at whole prices of 0 or more. Each value is from 1 to the need, and together they meet it."""
    if need > _MAX_NEED:
        # With values rounded up, every sufficient bundle still is. So the least cost can only fall.
        step = _divide_rounding_up(need, _MAX_NEED)
        values = [_divide_rounding_up(value, step) for value in values]
        need = _divide_rounding_up(need, step)
    sizes = np.array(values, np.int64)

    # Buying the best bargains until she has enough is one way, so the table can end near that cost.
    bargains = np.argsort(prices / sizes)
    n_bargains = np.searchsorted(sizes[bargains].cumsum(), need) + 1
    most_money = int(prices[bargains[:n_bargains]].sum() * _ROOM_FOR_DEARER_BUNDLES)

    cost, taken = _tabulate(sizes, prices, need, most_money, bargains)
    return Cheapest(cost, [row.nonzero()[0].tolist() for row in taken])


def _divide_rounding_up(number: int, unit: int) -> int:
    return (number + unit - 1) // unit


@compiled
def _tabulate(
    values: np.ndarray, prices: np.ndarray, need: int, most_money: int, bargains: np.ndarray
) -> tuple[int, np.ndarray]:
    """Return the least cost, and a few bundles as booleans of shape (bundles, items)."""
    n_items = len(values)

    # worth[money] is the most value that this money buys, from the items so far.
    worth = np.zeros(most_money + 1, np.int64)
    next_worth = np.zeros(most_money + 1, np.int64)
    # bought[item, money] says whether that value rose when the item came on offer.
    bought = np.zeros((n_items, most_money + 1), np.bool_)
    for item in range(n_items):
        if prices[item] <= most_money:
            _add_item(worth, values[item], prices[item], next_worth, bought[item])
            worth, next_worth = next_worth, worth

    least_cost = most_money
    while least_cost > 0 and worth[least_cost - 1] >= need:
        least_cost -= 1

    # From the least cost on, each rise in value is another bundle.
    taken = np.zeros((_BUNDLES, n_items), np.bool_)
    n_bundles = 0
    for money in range(least_cost, most_money + 1):
        if money == least_cost or worth[money] > worth[money - 1]:
            _walk_back(bought, prices, money, taken[n_bundles])
            _drop_spare_items(values, worth[money] - need, bargains, taken[n_bundles])
            n_bundles += 1
            if n_bundles == _BUNDLES:
                break
    return least_cost, taken[:n_bundles]


@compiled
def _add_item(worth: np.ndarray, value: int, price: int, next_worth: np.ndarray, bought: np.ndarray) -> None:
    """One row of the table: next_worth[money] = max(worth[money], value + worth[money − price])."""
    for money in range(price):
        next_worth[money] = worth[money]

    # Slices that share one index let the compiler use vector instructions.
    worth_without = worth[price:]
    worth_of_change = worth[: len(worth) - price]
    new_worth = next_worth[price:]
    is_bought = bought[price:]
    for k in range(len(worth_without)):
        is_bought[k] = worth_of_change[k] + value > worth_without[k]
        new_worth[k] = max(worth_of_change[k] + value, worth_without[k])


@compiled
def _walk_back(bought: np.ndarray, prices: np.ndarray, money: int, taken: np.ndarray) -> None:
    for item in range(len(prices) - 1, -1, -1):
        if bought[item, money]:
            taken[item] = True
            money -= prices[item]


@compiled
def _drop_spare_items(values: np.ndarray, spare: int, bargains: np.ndarray, taken: np.ndarray) -> None:
    """The table takes every free item, whether she needs it or not. Leave those to the other seats."""
    for item in bargains[::-1]:
        if taken[item] and values[item] <= spare:
            taken[item] = False
            spare -= values[item]
