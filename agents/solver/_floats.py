"""Minimax, the spoiler and the shield on floats, for batches of games. Each call solves one position afresh.

Throughout, `values` are her remaining values from best to worst, and `unit` is their `float_unit`. `need` is the
value that she has still to win. `budget` is her money, and `money` that of everyone together.
"""

from fractions import Fraction

import numpy as np

from agents.solver._bids import counts_by_nearness, optimal_bid, shielded_bid
from agents.solver._scale import scale
from agents.solver._table import MET, OUT_OF_REACH, Nodes, find, last_below, lower_end, solve, upper_end
from bidding_env.batch import CLOSE
from bidding_env.compiler import compiled
from bidding_env.exact import Exact

_ROUNDING = 1e-9
"""A quotient this close to a whole number is that number."""


def float_unit(values: tuple[Exact, ...], b: Fraction) -> float:
    """The unit in which her values are counted during a whole game: coarse enough for floats to hold their sums."""
    finest = Fraction(sum(values), 2**40)
    return float(max(scale(values, b).unit, finest))


@compiled
def minimax_move(values: np.ndarray, unit: float, budget: float, money: float) -> tuple[bool, float, int]:
    """Whether she can secure anything more, and if so her bid and how many of her best items she takes."""
    sizes = _sizes(values, unit)
    if money == 0 or len(sizes) == 0:
        return False, 0.0, 1
    part = budget / money
    nodes = _solve_for_any_need(sizes, part)
    goal = last_below(nodes, 0, part - CLOSE)
    if goal == MET:
        return False, 0.0, 1
    low = lower_end(nodes, goal, part)
    high = upper_end(nodes, goal, part)
    bid = optimal_bid(low.bid, high.bid) * money
    return True, min(bid, budget), high.takes


@compiled
def spoiler_move(values: np.ndarray, unit: float, budget: float, his_budget: float, money: float) -> tuple[float, int]:
    """The bid that holds her to what she can secure, and how many of her best items he takes at it."""
    sizes = _sizes(values, unit)
    if money == 0 or len(sizes) == 0:
        return 0.0, 1
    part = budget / money
    nodes = _solve_for_any_need(sizes, part)
    secured = last_below(nodes, 0, part - CLOSE)
    denied = find(nodes, 0, nodes.needs[secured] + 1)
    if denied == OUT_OF_REACH:
        return 0.0, 1
    low = lower_end(nodes, denied, part)
    high = upper_end(nodes, denied, part)
    bid = optimal_bid(low.bid, high.bid) * money
    return min(bid, his_budget), low.takes


@compiled
def shield_move(
    values: np.ndarray, unit: float, need: float, budget: float, money: float, bid: float, takes: int
) -> tuple[float, int, bool]:
    """The nearest move that secures her need, and whether it differs from the given `bid` and `takes`.

    The given move stands if she needs nothing, or cannot secure her need in any way.
    """
    if _whole_need(need, unit) <= 0 or money == 0:
        return bid, takes, False
    part = budget / money
    nodes, node = _solve_for_need(values, unit, need)
    if nodes.thresholds[node] >= part:
        return bid, takes, False

    # From here, amounts are parts of all money.
    wish = bid / money
    low = lower_end(nodes, node, part)
    high = upper_end(nodes, node, part)
    price = shielded_bid(wish, low.bid, high.bid, high.threshold_after == 0)
    if price != wish:
        bid = price * money

    affordable = min(len(values), int(part / price * (1 + CLOSE)))
    wanted = max(1, min(takes, affordable))
    for count in counts_by_nearness(wanted, affordable):
        if _is_safe_to_take(nodes, node, part, price, count):
            return bid, count, price != wish or count != wanted
    return bid, 1, True


@compiled
def secures(values: np.ndarray, unit: float, need: float, budget: float, money: float) -> bool:
    """Whether she can win her need, whatever the others do."""
    if _whole_need(need, unit) <= 0:
        return True
    if money <= 0:
        return False
    nodes, node = _solve_for_need(values, unit, need)
    return nodes.thresholds[node] < budget / money


@compiled
def safe_interval(
    values: np.ndarray, unit: float, need: float, budget: float, money: float
) -> tuple[bool, float, float]:
    """Whether she has a need that she can secure, and if so the two bids between which she does."""
    if _whole_need(need, unit) <= 0 or money <= 0:
        return False, 0.0, budget
    part = budget / money
    nodes, node = _solve_for_need(values, unit, need)
    if nodes.thresholds[node] >= part:
        return False, 0.0, budget
    low = lower_end(nodes, node, part)
    high = upper_end(nodes, node, part)
    return True, low.bid * money, high.bid * money


@compiled
def _sizes(values: np.ndarray, unit: float) -> np.ndarray:
    """Her values in whole units, rounded down, without those that are then 0."""
    sizes = np.floor(values / unit + _ROUNDING)
    return sizes[sizes > 0]


@compiled
def _whole_need(need: float, unit: float) -> float:
    return np.ceil(need / unit - _ROUNDING)


@compiled
def _solve_for_any_need(sizes: np.ndarray, part: float) -> Nodes:
    # An opponent who bids each item's part of her total holds her below this.
    cap = part * sizes.sum() + sizes[0]
    return solve(sizes, cap)


@compiled
def _solve_for_need(values: np.ndarray, unit: float, need: float) -> tuple[Nodes, int]:
    """The table up to her need, and her node in it."""
    whole_need = _whole_need(need, unit)
    nodes = solve(_sizes(values, unit), whole_need)
    return nodes, find(nodes, 0, whole_need)


@compiled
def _is_safe_to_take(nodes: Nodes, node: int, part: float, price: float, count: int) -> bool:
    """Whether her part of the money is still above the threshold once she has paid for her best `count` items."""
    for _ in range(count):
        node = nodes.wins[node]
    cost = count * price
    return node == MET or nodes.thresholds[node] * (1 - cost) < part - cost
