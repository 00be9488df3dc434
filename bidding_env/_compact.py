"""The compact encoding, which is the same at every size: 44 features, and an action of two entries.

The batch engine, the envs and saved policies all use these functions. Saved policies depend on their
meaning, so a change here needs a new policy format version.
"""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from bidding_env import shares
from bidding_env._exact import Exact
from bidding_env._kernel import kernel
from bidding_env._view import View

_TOP = 12
SIZE = 2 * _TOP + 20


@lru_cache(maxsize=256)
def scale(values: tuple[Exact, ...], b: Fraction) -> float:
    """The unit of value: the TPS, which is close to the APS and takes no time to find."""
    return float(shares.tps(values, b) or b * sum(values) or 1)


@kernel
def _ratio(a: float, b: float) -> float:
    """a/b, squeezed into [0, 1]."""
    return a / (a + b) if a > 0 else 0.0


@kernel
def fair_price(values: np.ndarray, budget: float, money: float) -> float:
    """The part of the money that her best item has of the value left, as far as the budget goes."""
    if len(values) == 0 or values[0] <= 0:
        return 0.0
    return min(budget, values[0] / values.sum() * money)


@kernel
def features(
    out: np.ndarray,
    values: np.ndarray,
    won: float,
    unit: float,
    entitlement: float,
    budgets: np.ndarray,
    seat: int,
    seen: float,
) -> None:
    """Describe a seat whose remaining `values` run from best to worst. `seen` is her bid, if it is shown."""
    left, money, budget = values.sum(), budgets.sum(), budgets[seat]
    first = second = 0.0
    for other in range(len(budgets)):
        if other != seat:
            first, second = max(first, budgets[other]), max(second, min(first, budgets[other]))
    part = budget / money if money > 0 else 0.0
    share, held = part * left, 0.0
    out[:] = 0
    for rank in range(min(_TOP, len(values))):
        held += values[rank]
        out[rank] = _ratio(values[rank], left / 8)
        out[_TOP + rank] = _ratio(values[rank], unit / 2)
        if rank < 4:
            out[2 * _TOP + rank] = _ratio(held, share)
    rest = out[2 * _TOP + 4 :]
    rest[0] = part
    rest[1] = _ratio(budget, first)
    rest[2] = _ratio(budget, second)
    rest[3] = _ratio(first, max(0.0, money - budget - first))
    rest[4] = entitlement
    rest[5] = min(1.0, budget / entitlement)
    rest[6] = min(1.0, money)
    rest[7] = _ratio(won, unit)
    rest[8] = _ratio(left, 2 * unit)
    rest[9] = _ratio(share, unit)
    rest[10] = _ratio(len(values), 6)
    rest[11] = _ratio(max(0.0, left - held), unit)
    if seen > 0:
        rest[12] = min(1.0, seen / budget)
        rest[13] = _ratio(seen, money / 8)
        rest[14] = _ratio(np.floor((money - budget) / seen + 1e-9), 2)
        rest[15] = _ratio(seen * left, values[0] * money) if len(values) else 0.0


@kernel
def bid_part(entry: float, values: np.ndarray, budget: float, money: float) -> float:
    """The part of `budget` that she bids: -1 is nothing, 0 the fair price, and 1 everything."""
    fair = fair_price(values, budget, money) / budget if budget > 0 else 0.0
    return fair * (1 + entry) if entry < 0 else 1 - (1 - fair) * (1 - entry)


@kernel
def count(entry: float, values: np.ndarray, price: float, money: float, most: int) -> int:
    """How many of her best items she takes: -1 is one, 0 all that are worth the price, 1 all she can pay for."""
    left, taken = values.sum(), 1
    while taken < most and price * left * (1 - entry) <= values[taken] * money * (1 + entry):
        taken += 1
    return taken


class Outlook:
    """The same encoding for one exact position."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._values = np.array([view.values[item] for item in view.best], float)

    def features(self, seen: Fraction = Fraction(0)) -> np.ndarray:
        view, out = self._view, np.empty(SIZE, np.float32)
        unit, budgets = scale(view.values, view.entitlement), np.array(view.budgets, float)
        features(out, self._values, float(view.won), unit, float(view.entitlement), budgets, view.seat, float(seen))
        return out

    def bid(self, entry: float, budget: Fraction | None = None) -> Fraction:
        """Her bid; or that of an adversary who has `budget` and is after her items."""
        budget = self._view.budget if budget is None else budget
        return budget * Fraction(bid_part(entry, self._values, float(budget), float(self._view.money)))

    def count(self, entry: float, price: Fraction, most: int) -> int:
        return count(entry, self._values, float(price), float(self._view.money), most)
