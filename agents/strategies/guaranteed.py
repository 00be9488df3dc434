"""The best of the three strategies of thm:app-APS, in polynomial time and with no APS solve (app:V).

The rule of `aps` can aim at any share z. A test calls z good only if she then secures 3z/5, and every z up to the
APS passes it. So bisection finds a good z that is at least the APS. docs/proofs.md proves both halves.
"""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, pairwise

from agents.strategies import aps
from agents.strategies._rule import Plan, Strategy
from agents.strategies.ranked_item import RankedItem
from agents.strategies.tps import Tps
from bidding_env.exact import Exact, integers


class Guaranteed(Strategy):
    name = "guaranteed"

    def plan(self, values: tuple[Exact, ...], b: Fraction) -> Plan:
        plans = [
            Tps().plan(values, b),
            aps.Aps().plan_for_aps(good_share(values, b)),
            RankedItem().plan(values, b),
        ]
        return max(plans, key=lambda plan: plan.promise)


def good_share(values: tuple[Exact, ...], b: Fraction) -> Exact:
    """A good share whose successor is bad. The successor is thus above the APS, and the APS is a whole size."""
    sizes, unit = integers(sorted(values, reverse=True))
    good = 0
    bad = sum(sizes) + 1
    while bad - good > 1:
        share = (good + bad) // 2
        if is_good(sizes, b, share):
            good = share
        else:
            bad = share
    return good * unit


def is_good(sizes: list[int], b: Fraction, share: int) -> bool:
    """Whether every way for her to miss 3/5 of the share would take more money than there is.

    Args:
        sizes: Her values as whole numbers, in falling order.
        b: Her entitlement.
        share: A positive whole number.
    """
    prices = _LeastPrices(sizes, b, share)
    if prices.before[prices.first_small] > prices.others_money:
        return True  # The others cannot outbid her for all the large and medium items.
    if prices.before[-1] < prices.money:
        return False
    return not any(prices.can_miss_after(first, second) for first, second in prices.first_two_prizes())


class _LeastPrices:
    """The least that the t-th item to be sold is paid, in a game in which she misses her goal.

    Values are counted in fifths, and money is scaled so that a small item's price is its value. With z the share,
    her budget is then 4z and her goal 3z. Items are named by their rank, from 0.
    """

    def __init__(self, sizes: list[int], b: Fraction, share: int) -> None:
        self.budget = 4 * share
        self.goal = 3 * share
        self.money = self.budget / b
        self.others_money = self.money - self.budget

        # A large item reaches her goal alone, and a medium one together with the next. The rest are small.
        values = [5 * size for size in sizes]
        n_large = sum(value >= self.goal for value in values)
        n_pairs = sum(value + following >= self.goal for value, following in pairwise(values))
        self.first_medium = n_large
        self.first_small = max(n_large, n_pairs)

        half_budget = self.budget // 2
        self.capped = [min(value, half_budget) for value in values]
        """By rank, what she bids for an item once only small ones are left."""
        prices = [self.budget] * n_large
        prices += [half_budget] * (self.first_small - n_large)
        prices += self.capped[self.first_small :]
        self.before = [0, *accumulate(prices)]
        """By t, the sum of the prices of the first t items. The last entry is that of all."""

    def first_two_prizes(self) -> Iterator[tuple[int, int]]:
        """The ranks that her first two prizes can have, if they are to leave her less than the second's price."""
        # Items of one price are alike as her first prize, so one rank stands for them all.
        rank_by_price = {self.capped[rank]: rank for rank in range(self.first_medium, self.first_small)}
        for second in range(self.first_small + 1, len(self.capped)):
            if self.capped[second] <= self.budget - self.goal:
                return  # Short of her goal, she keeps more money than this, or than any later price.
            if self.before[second] - self.budget // 2 > self.others_money:
                return  # The others cannot buy all but one of the items before it.
            rank_by_price[self.capped[second - 1]] = second - 1
            for first in rank_by_price.values():
                yield first, second

    def can_miss_after(self, first: int, second: int) -> bool:
        """Whether these two prizes make her raise her bids, and all the items could still be paid for."""
        rest = self.budget - self.capped[first] - self.capped[second]
        need = self.goal - self.capped[first] - self.capped[second]
        if need <= 0 or rest >= self.capped[second]:
            return False

        # She wins nothing before the small items. The others pay for the other sales before her second prize.
        her_turn = max(first, self.first_small)
        others_pay = self.before[second] - self.capped[her_turn]
        if others_pay > self.others_money:
            return False

        # After her second prize she bids all the rest for any item that meets her need, and a raised price otherwise.
        first_below_need = bisect_left(self.capped, True, lo=second + 1, key=lambda price: price < need)
        all_in = (first_below_need - second - 1) * rest
        factor = Fraction(self.budget - 2 * rest, rest)
        raised = factor * (self.before[-1] - self.before[first_below_need])

        she_pays = self.budget - rest
        return others_pay + she_pays + all_in + raised < self.money
