"""The best of the three strategies of thm:app-APS, in polynomial time and with no APS solve (app:V).

The 3/5 strategy can aim at any number z. Call z good if she then secures 3z/5. Every z up to the APS is good,
so bisection finds a good z that is at least the APS.
"""

from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate

from agents.strategies import aps
from agents.strategies._rule import Plan, Strategy
from agents.strategies.ranked_item import RankedItem
from agents.strategies.tps import Tps
from bidding_env._exact import Exact, integers


class Guaranteed(Strategy):
    name = "guaranteed"

    @staticmethod
    def plan(values: tuple[Exact, ...], b: Fraction) -> Plan:
        z = good_share(values, b)
        plans = Tps.plan(values, b), Plan(aps.rule, z, z * Fraction(3, 5)), RankedItem.plan(values, b)
        return max(plans, key=lambda plan: plan.promise)


def good_share(values: tuple[Exact, ...], b: Fraction) -> Exact:
    sizes, unit = integers(sorted(values, reverse=True))
    good, bad = 0, sum(sizes) + 1
    while bad - good > 1:
        z = (good + bad) // 2
        good, bad = (z, bad) if _is_good([5 * size for size in sizes], b, z) else (good, z)
    return good * unit


def _is_good(values: list[int], b: Fraction, z: int) -> bool:
    """If she misses her goal, every item is paid for at her bid or more. Check that the money cannot suffice.

    Values are in fifths and money is scaled to match: her goal is 3z, her budget 4z, and a price a capped value.
    """
    goal, budget = 3 * z, 4 * z
    money, prices = budget / b, [min(value, 2 * z) for value in values]
    singles = sum(x >= goal for x in values)
    start = max(singles, sum(x + y >= goal for x, y in zip(values, values[1:])))
    paid = [0, *accumulate([budget] * singles + [budget // 2] * (start - singles) + prices[start:])]
    if paid[start] > money - budget:
        return True
    if paid[-1] < money:
        return False

    # Only her first two prizes can leave her with too little to bid an item's price. Try each such pair.
    falling = [-price for price in prices]
    for second in range(start + 1, len(values)):
        if prices[second] <= z or paid[second] - 2 * z > money - budget:
            break
        for first, before in {prices[k]: prices[max(k, start)] for k in range(singles, second)}.items():
            rest = budget - first - prices[second]
            if z < rest < prices[second] and paid[second] - before <= money - budget:
                small = max(second + 1, bisect_right(falling, z - rest))  # Any larger item would reach her goal.
                spent = paid[second + 1] + first - before + (small - second - 1) * rest
                if spent + Fraction((paid[-1] - paid[small]) * (budget - 2 * rest), rest) < money:
                    return False
    return True
