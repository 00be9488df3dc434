"""The packing LP behind the APS, solved by column generation (prop:computation-psedu-poly).

    maximise Σ weight(S) over the bundles S that are worth a goal
    such that Σ weight(S) over the bundles that hold item j is at most cap(j)

The APS is the largest goal at which the maximum reaches 1. The dual variables are prices, at which each such bundle
costs at least 1 and her budget is the maximum. So where that is below 1, she cannot afford the goal.

Floats only propose. A packing counts once its basis is solved in rationals, and prices are whole numbers, so what she
can afford at them is exact.
"""

import random
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import highspy
import numpy as np
from flint import fmpq, fmpq_mat

from bidding_env.shares._bounds import Clock
from bidding_env.shares._caps import Caps, Packing
from bidding_env.shares._knapsack import Bundle, Purchase

Shop: TypeAlias = Callable[[Sequence[int], int, int], Purchase]
"""Her shopping, given (prices, budget, goal)."""
Column: TypeAlias = Bundle | int
"""A bundle, or the unused weight of the item with this index."""

_PRICE_UNIT = 2**42
"""The whole number that stands for a dual price of 1."""
_NEARLY_ONE = 1 - 1e-9
_PRIMAL_SIMPLEX = 4


class PricedOut(NamedTuple):
    """The proof that a goal is above her APS."""

    best: int
    """The most that she can afford, which is less than the goal."""
    prices: list[int]


class Packer:
    """Column generation in one warm model. Goals must only fall, so that old columns stay valid."""

    def __init__(self, shop: Shop, caps: Caps, clock: Clock) -> None:
        self._shop = shop
        self._caps = caps
        self._clock = clock
        self._bundles: dict[Bundle, None] = {}  # A set, in the order of the LP's columns.
        self._lp: highspy.Highs | None = None
        self._columns_in_lp = 0
        self._largest_cap = max(caps.numerators)

    def add(self, bundles: Iterable[Bundle]) -> bool:
        """Add columns, and say whether any was new."""
        before = len(self._bundles)
        self._bundles.update(dict.fromkeys(bundles))
        return len(self._bundles) > before

    def offer(self, prices: Sequence[int], goal: int) -> Purchase:
        """Shop with the budget that her entitlement gives her at these prices."""
        self._clock.check()
        return self._shop(prices, self._caps.budget(prices), goal)

    def settle(self, goal: int) -> Packing | PricedOut:
        """Return a packing that reaches the goal, or prices that hold her below it."""
        while True:
            total_weight, duals = self._solve_in_floats()
            if total_weight > _NEARLY_ONE:
                return self._settle_exactly(goal)

            # A bundle that costs less than 1 at the dual prices would raise the total weight.
            scaled_duals = np.clip(duals, 0, 1) * _PRICE_UNIT
            prices = np.rint(scaled_duals).astype(np.int64).tolist()
            purchase = self.offer(prices, goal)
            cheap = [
                bundle
                for bundle in purchase.bundles
                if sum(map(prices.__getitem__, bundle)) < _PRICE_UNIT * _NEARLY_ONE
            ]
            found_new = self.add(cheap)
            if purchase.best < goal:
                return PricedOut(purchase.best, prices)
            if not found_new:
                return self._settle_exactly(goal)

    def _solve_in_floats(self) -> tuple[float, np.ndarray]:
        """The most total weight on the bundles so far, and the dual prices, of shape (items,)."""
        if not self._bundles:
            return 0, np.zeros(len(self._caps))
        if self._lp is None:
            self._lp = self._empty_lp()
        lp = self._lp
        self._send_new_columns(lp)

        # HiGHS counts its time over all runs of a model.
        lp.setOptionValue("time_limit", lp.getRunTime() + max(self._clock.left, 0.01))
        lp.run()
        self._clock.check()

        # HiGHS minimises the negative weight, with the caps scaled.
        scale = self._largest_cap / self._caps.denominator
        return -lp.getObjectiveValue() * scale, -np.array(lp.getSolution().row_dual)

    def _empty_lp(self) -> highspy.Highs:
        """A row for each item. The largest cap is scaled to 1, so that a tiny entitlement is not lost in rounding."""
        lp = highspy.Highs()
        lp.setOptionValue("output_flag", False)
        lp.setOptionValue("presolve", "off")
        lp.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)  # New columns leave the basis feasible.
        lp.setOptionValue("dual_feasibility_tolerance", 1e-10)

        n_items = len(self._caps)
        lower = np.full(n_items, -np.inf)
        upper = np.array([cap / self._largest_cap for cap in self._caps.numerators])
        no_indices = np.zeros(0, np.int32)
        lp.addRows(n_items, lower, upper, 0, no_indices, no_indices, np.zeros(0))
        return lp

    def _send_new_columns(self, lp: highspy.Highs) -> None:
        bundles = list(self._bundles)[self._columns_in_lp :]
        if not bundles:
            return
        count = len(bundles)
        costs = -np.ones(count)
        lower = np.zeros(count)
        upper = np.full(count, np.inf)
        # In sparse form: where each column starts, then the row of each entry. Every entry is 1.
        lengths = [len(bundle) for bundle in bundles]
        starts = np.cumsum([0, *lengths[:-1]], dtype=np.int32)
        rows = np.array([item for bundle in bundles for item in bundle], np.int32)
        entries = np.ones(len(rows))
        lp.addCols(count, costs, lower, upper, len(entries), starts, rows, entries)
        self._columns_in_lp += count

    def _settle_exactly(self, goal: int) -> Packing | PricedOut:
        """The simplex method in rationals, from the float basis. Nearly always its first check ends it."""
        n_items = len(self._caps)
        caps = fmpq_mat(n_items, 1, [fmpq(cap.numerator, cap.denominator) for cap in self._caps.fractions])
        rng = random.Random(0)
        basis = self._float_basis()
        while True:
            self._clock.check()
            matrix = _matrix(basis, n_items)
            weights = _feasible_weights(matrix, caps)
            if weights is None:  # Rounding made the float basis look feasible.
                basis = self._basis_of_no_bundles()
                continue

            packing = _bundle_weights(basis, weights)
            total_weight = sum(packing.values())
            if total_weight >= 1:
                return {bundle: weight / total_weight for bundle, weight in packing.items()}

            # What raises the total is the unused weight of an item with a negative price, or else a cheap bundle.
            prices = _dual_prices(matrix, basis)
            entering: Column
            if min(prices) < 0:
                entering = prices.index(min(prices))
            else:
                purchase = self.offer(prices, goal)
                if purchase.best < goal:
                    return PricedOut(purchase.best, prices)
                entering = purchase.bundles[0]
                self.add([entering])

            steps = matrix.solve(_matrix([entering], n_items)).entries()
            basis[_leaving_place(weights, steps, rng)] = entering

    def _float_basis(self) -> list[Column]:
        if self._lp is None:
            return self._basis_of_no_bundles()
        status, basic = self._lp.getBasicVariables()  # type: ignore[attr-defined]
        if status != highspy.HighsStatus.kOk:
            return self._basis_of_no_bundles()

        bundles = list(self._bundles)
        basis: list[Column] = []
        for index in basic.tolist():
            if index >= 0:
                basis.append(bundles[index])
            else:  # HiGHS writes the slack of row r as −1 − r.
                basis.append(-1 - index)
        return basis

    def _basis_of_no_bundles(self) -> list[Column]:
        """All weight is unused, which is always feasible."""
        return list(range(len(self._caps)))


def _matrix(columns: Sequence[Column], n_items: int) -> fmpq_mat:
    """Of shape (items, columns), with a 1 where a column uses an item."""
    matrix = fmpq_mat(n_items, len(columns))
    for place, column in enumerate(columns):
        if isinstance(column, tuple):
            for item in column:
                matrix[item, place] = 1
        else:
            matrix[column, place] = 1
    return matrix


def _feasible_weights(matrix: fmpq_mat, caps: fmpq_mat) -> list[Any] | None:
    """The weights with which a basis fills every cap. None if it is singular, or needs a negative weight."""
    try:
        weights: list[Any] = matrix.solve(caps).entries()
    except ZeroDivisionError:
        return None
    if min(weights) < 0:
        return None
    return weights


def _bundle_weights(basis: Sequence[Column], weights: Sequence[Any]) -> dict[Bundle, Fraction]:
    return {
        column: Fraction(int(weight.p), int(weight.q))
        for column, weight in zip(basis, weights)
        if weight and isinstance(column, tuple)
    }


def _dual_prices(matrix: fmpq_mat, basis: Sequence[Column]) -> list[int]:
    """Prices at which each bundle of the basis costs 1 and each unused weight 0, times their common denominator."""
    costs = fmpq_mat(len(basis), 1, [int(isinstance(column, tuple)) for column in basis])
    numerators, _ = matrix.transpose().solve(costs).numer_denom()
    return [int(price) for price in numerators.entries()]


def _leaving_place(weights: Sequence[Any], steps: Sequence[Any], rng: random.Random) -> int:
    """The ratio test: whose weight falls to 0 first. Random ties keep degenerate pivots from cycling."""
    ratios = {}
    for place, (weight, step) in enumerate(zip(weights, steps)):
        if step > 0:
            ratios[place] = (weight / step, rng.random())
    return min(ratios, key=ratios.__getitem__)
