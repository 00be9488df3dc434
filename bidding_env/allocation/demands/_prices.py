"""The strong bound, in which each seat buys a whole bundle that meets her need (the configuration LP).

Take any prices p(j) ≥ 0. The bundles of a division are disjoint, so together they cost at most Σ p(j). If the seats'
cheapest sufficient bundles cost more than that, no division meets every need.

Column generation finds such prices where they exist: the program prices the items, each seat shops, and her bundles
join the program. Prices are whole numbers, and a seat's cost is never overstated.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bidding_env.allocation.demands._branch import Branch, Column
from bidding_env.allocation.demands._program import Gift, Program, Solution
from bidding_env.allocation.demands._shopping import cheapest
from bidding_env.shares import Clock

_STEPS_PER_SEAT = 1000
"""Prices are rounded so that a bundle costs about this many steps, which keeps the shopping table small."""
_THOROUGH_STEPS_PER_SEAT = 8000
_SMOOTHING = 0.7
"""The program's prices swing wildly, so seats shop at this mix of the best prices so far with the newest."""
_MAX_TABLE = 30_000_000
"""Entries of one byte, for each item and each step."""
_COLUMNS_KEPT_PER_SEAT = 30
_NEARLY_ONE = 1 - 1e-9


class _Shopping(NamedTuple):
    cost: int
    """At most the least cost of meeting the needs."""
    columns: list[Column]


def mix_bundles(branch: Branch, first_prices: np.ndarray, clock: Clock) -> dict[tuple[int, int], float] | None:
    """How much of each item each seat gets in a mix of bundles. None if prices prove that the needs cannot be met.

    The most useful bundles stay in `branch.columns`, for the branches below.
    """
    program = Program(branch, clock)
    in_program: dict[Column, None] = {}  # A set, in the order of the program's columns.
    proposed = _inherited_columns(branch)

    prices = first_prices
    best_prices = first_prices
    best_ratio = -1.0
    steps_per_seat = _STEPS_PER_SEAT
    while True:
        whole_prices = _rounded(prices, steps_per_seat * len(branch.needs))
        total_price = int(whole_prices.sum())
        shopping = _everyone_shops(branch, whole_prices, clock)
        if shopping.cost > total_price:
            return None
        # The nearer this ratio is to 1, the nearer the prices are to a proof.
        ratio = shopping.cost / max(total_price, 1)
        if ratio > best_ratio:
            best_ratio = ratio
            best_prices = prices

        new = [column for column in dict.fromkeys(proposed + shopping.columns) if column not in in_program]
        proposed = []
        if new:
            in_program.update(dict.fromkeys(new))
            program.add([Gift(column.seat, column.items, 1.0) for column in new])
            solution = program.solve()
            if solution.level > _NEARLY_ONE:  # The mix meets every need, so no prices can prove anything.
                break
            prices = _SMOOTHING * best_prices + (1 - _SMOOTHING) * solution.item_prices
            steps_per_seat = _STEPS_PER_SEAT
        elif steps_per_seat == _STEPS_PER_SEAT:  # Before giving up, shop at the program's own prices, more finely.
            prices = solution.item_prices
            steps_per_seat = _THOROUGH_STEPS_PER_SEAT
        else:
            break

    columns = list(in_program)
    n_kept = _COLUMNS_KEPT_PER_SEAT * len(branch.needs)
    most_useful = np.argsort(solution.losses, kind="stable")[:n_kept]
    branch.columns = [columns[place] for place in most_useful]
    return _amounts(columns, solution)


def _rounded(prices: np.ndarray, steps: int) -> np.ndarray:
    """Whole prices that add up to about this many steps, or as many as the shopping table has room for."""
    steps = min(steps, _MAX_TABLE // len(prices))
    total = prices.sum() or 1
    return np.rint(prices / total * steps).astype(np.int64)


def _inherited_columns(branch: Branch) -> list[Column]:
    """The earlier bundles that are still enough without the items that are gone."""
    columns = []
    for seat, items in branch.columns:
        if seat in branch.needs:
            left = items.intersection(branch.options[seat])
            if branch.is_enough(seat, left):
                columns.append(Column(seat, left))
    return columns


def _amounts(columns: Sequence[Column], solution: Solution) -> dict[tuple[int, int], float]:
    amounts: dict[tuple[int, int], float] = defaultdict(float)
    for column, amount in zip(columns, solution.amounts):
        if amount > 0:
            for item in column.items:
                amounts[column.seat, item] += amount
    return amounts


def _everyone_shops(branch: Branch, prices: np.ndarray, clock: Clock) -> _Shopping:
    """Each seat has a bundle that meets her need, or the branch would be closed."""
    cost = 0
    columns = []
    for seat, options in branch.options.items():
        clock.check()
        items = list(options)
        found = cheapest(list(options.values()), prices[items], branch.needs[seat])
        cost += found.cost
        for places in found.bundles:
            bundle = {items[place] for place in places}
            _top_up(branch, seat, bundle, prices)
            columns.append(Column(seat, frozenset(bundle)))
    return _Shopping(cost, columns)


def _top_up(branch: Branch, seat: int, bundle: set[int], prices: np.ndarray) -> None:
    """Where rounding hid that a bundle is a little short, add her cheapest other items."""
    while not branch.is_enough(seat, bundle):
        others = branch.options[seat].keys() - bundle
        bundle.add(min(others, key=lambda item: prices[item]))
