"""The linear program behind both bounds, in HiGHS.

    maximise θ over x ≥ 0
    such that Σ x(c) · part(c) ≥ θ   over each seat's columns c
    and       Σ x(c) ≤ 1             over the columns c that use each item

A column gives some items to one seat, and meets a part of her need. So θ is the part of all needs that can be met at
once, if columns may be taken in fractions. Nothing that this file returns is taken on trust.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import highspy
import numpy as np

from bidding_env.allocation.demands._branch import Branch
from bidding_env.shares import Clock

_PRIMAL_SIMPLEX = 4


class Gift(NamedTuple):
    """A column."""

    seat: int
    items: Collection[int]
    part: float


class Solution(NamedTuple):
    level: float
    """θ."""
    amounts: np.ndarray
    """x, of shape (columns,)."""
    losses: np.ndarray
    """The reduced costs, of shape (columns,): how much θ would fall for each unit of the column."""
    item_prices: np.ndarray
    """The dual variables of the items, of shape (items,). They sum to θ."""
    seat_weights: dict[int, float]
    """The dual variables of the seats. They sum to 1."""


class Program:
    """The rows are the items, then the seats in need. The first column is θ."""

    def __init__(self, branch: Branch, clock: Clock) -> None:
        self._clock = clock
        self._n_items = branch.n_items
        self._row_of_seat = {seat: branch.n_items + place for place, seat in enumerate(branch.needs)}
        n_seats = len(branch.needs)

        self._lp = highspy.Highs()
        self._lp.setOptionValue("output_flag", False)
        self._lp.setOptionValue("presolve", "off")
        self._lp.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)  # New columns leave the basis feasible.

        lower = np.array([-np.inf] * branch.n_items + [0.0] * n_seats)
        upper = np.array([1.0] * branch.n_items + [np.inf] * n_seats)
        no_indices = np.zeros(0, np.int32)
        self._lp.addRows(len(lower), lower, upper, 0, no_indices, no_indices, np.zeros(0))

        seat_rows = np.array(list(self._row_of_seat.values()), np.int32)
        self._lp.addCol(-1, 0, np.inf, n_seats, seat_rows, -np.ones(n_seats))  # HiGHS minimises −θ.

    def add(self, gifts: Sequence[Gift]) -> None:
        # In sparse form: where each column starts, then the row and the value of each entry.
        starts = []
        rows: list[int] = []
        entries: list[float] = []
        for gift in gifts:
            starts.append(len(rows))
            rows += gift.items
            entries += [1.0] * len(gift.items)
            rows.append(self._row_of_seat[gift.seat])
            entries.append(gift.part)

        count = len(gifts)
        zeros = np.zeros(count)
        no_limits = np.full(count, np.inf)
        matrix = (np.array(starts, np.int32), np.array(rows, np.int32), np.array(entries))
        self._lp.addCols(count, zeros, zeros, no_limits, len(rows), *matrix)

    def solve(self) -> Solution:
        # HiGHS counts its time over all runs of a model.
        self._lp.setOptionValue("time_limit", self._lp.getRunTime() + max(self._clock.left, 0.01))
        self._lp.run()
        self._clock.check()

        # The bounds are valid for any prices and weights that are not negative, whatever went wrong in floats.
        solution = self._lp.getSolution()
        duals = np.nan_to_num(solution.row_dual)
        seat_weights = {}
        for seat, row in self._row_of_seat.items():
            seat_weights[seat] = min(max(float(duals[row]), 0), 1)
        return Solution(
            level=-self._lp.getObjectiveValue(),
            amounts=np.array(solution.col_value[1:]),
            losses=np.array(solution.col_dual[1:]),
            item_prices=np.clip(-duals[: self._n_items], 0, 1),
            seat_weights=seat_weights,
        )
