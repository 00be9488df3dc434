"""Prices that a person can add up. The solver's have a dozen digits, of which a proof seldom needs more than two."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from bidding_env.exact import Exact, integers
from bidding_env.shares._bounds import TooHardError
from bidding_env.shares._certificate import Certificate
from bidding_env.shares._knapsack import shop

_TOTALS = (100, 1000, 10_000, 100_000, 1_000_000)


def with_round_prices(values: Sequence[Exact], b: Fraction, cert: Certificate) -> Certificate:
    """The same proof with prices in hundredths, or in thousandths and so on. If none holds, it is unchanged."""
    for total in _TOTALS:
        coins = _apportion([abs(price) for price in cert.prices], total)
        try:
            if _affords_more(values, b, cert, coins):
                continue
        except TooHardError:
            break
        prices = []
        for value, size in zip(values, coins):
            if value < 0:
                prices.append(Fraction(-size, total))
            else:
                prices.append(Fraction(size, total))
        return replace(cert, prices=tuple(prices))
    return cert


def _apportion(parts: Sequence[Fraction], total: int) -> list[int]:
    """Whole numbers that sum to the total. The parts with the largest remainders are rounded up."""
    coins = [math.floor(part * total) for part in parts]
    remainders = [part * total % 1 for part in parts]
    largest_first = sorted(range(len(parts)), key=remainders.__getitem__, reverse=True)
    coins_left = total - sum(coins)
    for item in largest_first[:coins_left]:
        coins[item] += 1
    return coins


def _affords_more(values: Sequence[Exact], b: Fraction, cert: Certificate, coins: Sequence[int]) -> bool:
    """As in the search, she starts with every chore, and being spared one is a good to which she is entitled 1 − b."""
    all_chores = sum(value for value in values if value < 0)
    chore_coins = sum(size for value, size in zip(values, coins) if value < 0)
    goods_coins = sum(coins) - chore_coins
    budget = b * goods_coins + (1 - b) * chore_coins

    if not any(values):
        return False
    _, common_unit = integers(values)
    unit = cert.unit or common_unit
    sizes = [math.ceil(abs(Fraction(value)) / unit) for value in values]
    goal = (cert.upper - all_chores) // unit + 1
    return shop(sizes, coins, math.floor(budget), goal).best >= goal
