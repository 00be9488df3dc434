"""Closing in on the APS of positive whole values: packings from below, prices from above."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from bidding_env.shares._bounds import Clock
from bidding_env.shares._knapsack import shop
from bidding_env.shares._packing import Packer
from bidding_env.shares._starts import Packing, deal, wrap_around


class Search:
    """The best bounds so far, each with its proof. `caps` limits each item's weight."""

    def __init__(self, values: Sequence[int], caps: Sequence[Fraction]) -> None:
        self._values, self._caps = values, caps
        self.lower = -1
        self._keep(wrap_around(values, caps))
        # Priced at their values, capped just above the TPS, the items let her afford no more than the TPS.
        self.upper, self.unit = self._truncated_share(), 1
        self.prices = [min(value, self.upper + 1) for value in values]

    def narrow(self, gap: Fraction, clock: Clock) -> None:
        """Bring the bounds within about `gap` of the upper one, on values rounded as far as that allows."""
        unit = max(1, int(gap * self.upper / (2 * (sum(self._caps) + 1)))) if gap else 1
        values = [-(-value // unit) for value in self._values]
        packer = Packer(partial(shop, values), self._caps, clock)
        goal = None
        while self.lower < (target := math.ceil(self.upper * (1 - gap / 2))):
            first, goal = goal is None, -(-target // unit)
            if first:
                packing, bundles = deal(values, self._caps, goal, clock)
                if packing:
                    return self._keep(packing)
                best, cheap = packer.offer(self.prices, goal)
                packer.add(bundles + cheap)
            outcome = (best, self.prices) if first and best < goal else packer.settle(goal)
            if isinstance(outcome, dict):
                return self._keep(outcome)
            self.upper, self.prices, self.unit = outcome[0] * unit, outcome[1], unit
        return None

    def _keep(self, packing: Packing) -> None:
        worth = min(sum(map(self._values.__getitem__, bundle)) for bundle in packing)
        if worth > self.lower:
            self.lower, self.packing = worth, packing

    def _truncated_share(self) -> int:
        """The largest whole z that is at most her weighted sum of the values capped at z."""
        turn = math.lcm(*(cap.denominator for cap in self._caps))
        items = sorted((v, c.numerator * (turn // c.denominator)) for v, c in zip(self._values, self._caps))
        rest, room = sum(value * slots for value, slots in items), turn
        while items and items[-1][0] * room > rest:
            value, slots = items.pop()
            rest, room = rest - value * slots, room - slots
        return rest // room
