"""The packing LP behind the APS: the most weight on bundles worth a goal, with each item's weight capped.

The APS is the largest goal at which that weight reaches 1. Floats only propose. A packing counts once its basis
is solved in rationals, and prices are whole numbers, so what she can afford at them is exact.
"""

import math
import random
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import highspy
import numpy as np
from flint import fmpq, fmpq_mat

from bidding_env.shares._bounds import Clock
from bidding_env.shares._knapsack import Bundle
from bidding_env.shares._starts import Packing

Shop: TypeAlias = Callable[[Sequence[int], int, int], tuple[int, list[Bundle]]]
"""From (prices, budget, goal) to the best affordable value up to the goal, and cheap bundles that reach it."""
Column: TypeAlias = Bundle | int
"""A bundle, or the unused weight of one item."""

_UNIT = 2**42


class Packer:
    """Column generation in one warm model. Goals must only fall, so that old columns stay valid."""

    def __init__(self, shop: Shop, caps: Sequence[Fraction], clock: Clock) -> None:
        self._shop, self._caps, self._clock = shop, caps, clock
        self._turn = math.lcm(*(cap.denominator for cap in caps))
        self._slots = [cap.numerator * (self._turn // cap.denominator) for cap in caps]
        self._columns: dict[Bundle, None] = {}
        self._lp: highspy.Highs | None = None
        self._sent = 0

    def add(self, bundles: Iterable[Bundle]) -> bool:
        before = len(self._columns)
        self._columns.update(dict.fromkeys(bundles))
        return len(self._columns) > before

    def offer(self, prices: Sequence[int], goal: int) -> tuple[int, list[Bundle]]:
        """Shop with the budget that her entitlement gives her at these prices."""
        self._clock.check()
        return self._shop(prices, sum(map(int.__mul__, prices, self._slots)) // self._turn, goal)

    def settle(self, goal: int) -> Packing | tuple[int, list[int]]:
        """Return a packing that reaches the goal, or a lower value and the prices that hold her to it."""
        while True:
            weight, duals = self._solve()
            if weight > 1 - 1e-9:
                return self._settle_exactly(goal)
            prices = np.rint(np.clip(duals, 0, 1) * _UNIT).astype(np.int64).tolist()
            best, bundles = self.offer(prices, goal)
            grew = self.add(b for b in bundles if sum(map(prices.__getitem__, b)) < _UNIT * (1 - 1e-9))
            if best < goal:
                return best, prices
            if not grew:
                return self._settle_exactly(goal)

    def _solve(self) -> tuple[float, np.ndarray]:
        m, scale = len(self._caps), max(self._slots)
        if not self._columns:
            return 0, np.zeros(m)
        if self._lp is None:
            self._lp = highspy.Highs()
            self._lp.setOptionValue("output_flag", False)
            self._lp.setOptionValue("presolve", "off")
            self._lp.setOptionValue("simplex_strategy", 4)  # Primal: new columns leave the basis feasible.
            self._lp.setOptionValue("dual_feasibility_tolerance", 1e-10)
            none = np.zeros(0, np.int32)
            limits = np.array([slots / scale for slots in self._slots])
            self._lp.addRows(m, np.full(m, -np.inf), limits, 0, none, none, np.zeros(0))
        if new := list(self._columns)[self._sent :]:
            k, rows = len(new), np.array([j for bundle in new for j in bundle], np.int32)
            starts = np.cumsum([0, *map(len, new[:-1])], dtype=np.int32)
            self._lp.addCols(k, -np.ones(k), np.zeros(k), np.full(k, np.inf), len(rows), starts, rows, rows * 0.0 + 1)
            self._sent += k
        self._lp.setOptionValue("time_limit", self._lp.getRunTime() + max(self._clock.left, 0.01))
        self._lp.run()
        self._clock.check()
        return -self._lp.getObjectiveValue() * (scale / self._turn), -np.array(self._lp.getSolution().row_dual)

    def _settle_exactly(self, goal: int) -> Packing | tuple[int, list[int]]:
        """The simplex method in rationals, from the float basis. Nearly always its first check ends it."""
        m, rng = len(self._caps), random.Random(0)
        caps = fmpq_mat(m, 1, [fmpq(cap.numerator, cap.denominator) for cap in self._caps])
        basis = self._float_basis()
        while True:
            self._clock.check()
            matrix = _matrix(basis, m)
            try:
                weights: list[Any] = matrix.solve(caps).entries()
            except ZeroDivisionError:
                weights = [-1]
            if min(weights) < 0:  # Rounding made the float basis look feasible.
                basis = list(range(m))
                continue
            packing = {c: Fraction(int(w.p), int(w.q)) for c, w in zip(basis, weights) if w and isinstance(c, tuple)}
            if (total := sum(packing.values())) >= 1:
                return {bundle: weight / total for bundle, weight in packing.items()}
            duals = matrix.transpose().solve(fmpq_mat(m, 1, [int(isinstance(c, tuple)) for c in basis]))
            prices = [int(price) for price in duals.numer_denom()[0].entries()]
            entering: Column = prices.index(min(prices))
            if min(prices) >= 0:
                best, bundles = self.offer(prices, goal)
                if best < goal:
                    return best, prices
                entering = bundles[0]
                self.add(bundles[:1])
            steps = matrix.solve(_matrix([entering], m)).entries()
            # Random ties keep degenerate pivots from cycling.
            basis[min((w / s, rng.random(), k) for k, (w, s) in enumerate(zip(weights, steps)) if s > 0)[2]] = entering

    def _float_basis(self) -> list[Column]:
        if self._lp is not None:
            status, basic = self._lp.getBasicVariables()  # type: ignore[attr-defined]
            if status == highspy.HighsStatus.kOk:
                bundles = list(self._columns)
                return [bundles[k] if k >= 0 else -1 - k for k in basic.tolist()]
        return list(range(len(self._caps)))


def _matrix(columns: Sequence[Column], m: int) -> fmpq_mat:
    matrix = fmpq_mat(m, len(columns))
    for k, column in enumerate(columns):
        for item in column if isinstance(column, tuple) else [column]:
            matrix[item, k] = 1
    return matrix
