"""How minimax, the spoiler and the shield choose a move, once the ends of the safe bids are known.

Each choice is written once. Python runs it on fractions, and numba on floats. Money may be in any unit.
"""

from fractions import Fraction
from typing import Any, TypeAlias

from bidding_env.batch import CLOSE
from bidding_env.compiler import formula, in_floats

Money: TypeAlias = Any  # A Fraction or a float.

_INSET = 16
"""The ends of the safe interval are not safe themselves, so a clipped bid goes a sixteenth of its length inside."""


@formula
def optimal_bid(low: Money, high: Money) -> Money:
    """A bid well between the two ends.

    If `low` is below `high`, it is safe for her. Otherwise it is the spoiler's: too high for her to outbid, and
    low enough for him to pay.
    """
    high = max(high, 0 * high)
    return middle(min(low, high), max(low, high))


@formula
def shielded_bid(wish: Money, low: Money, high: Money, high_is_safe: bool) -> Money:
    """The wish itself if it is safe, and otherwise a bid just inside the nearer end."""
    inset = (high - low) / _INSET
    if not _below(low, wish):
        return _tidy(low + inset, inset)
    if _below(wish, high):
        return wish
    if high_is_safe and not _below(high, wish):
        return wish
    return _tidy(high - inset, inset)


@formula
def counts_by_nearness(wanted: int, most: int) -> list[int]:
    """The numbers of items from 1 to `most`, in the order that the shield tries: nearest to her wish, then fewest."""
    counts = [wanted]
    for distance in range(1, most):
        if wanted - distance >= 1:
            counts.append(wanted - distance)
        if wanted + distance <= most:
            counts.append(wanted + distance)
    return counts


# The three steps that differ between fractions and floats.


def middle(low: Fraction, high: Fraction) -> Fraction:
    """The simplest fraction in the middle third of an interval."""
    third = (high - low) / 3
    return simplest_between(low + third, high - third)


@in_floats(middle)
def _midpoint(low: float, high: float) -> float:
    return (low + high) / 2


def _below(a: Fraction, b: Fraction) -> bool:
    return a < b


@in_floats(_below)
def _below_beyond_rounding(a: float, b: float) -> bool:
    return a + CLOSE < b


def _tidy(bid: Fraction, slack: Fraction) -> Fraction:
    """A simple fraction that differs from the bid by a millionth of the slack at most."""
    tolerance = slack / 2**20
    return simplest_between(bid - tolerance, bid + tolerance)


@in_floats(_tidy)
def _unchanged(bid: float, slack: float) -> float:
    return bid


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the smallest denominator in a closed interval, which keeps budgets short and readable."""
    # Expand both ends as continued fractions, until a whole number fits between them.
    # Pairs of ints are several times as fast as fractions, which are reduced after each step.
    low_top, low_bottom = low.as_integer_ratio()
    high_top, high_bottom = high.as_integer_ratio()
    terms = []
    while _ceiling(low_top, low_bottom) * high_bottom > high_top:
        term = low_top // low_bottom
        terms.append(term)
        # Each end becomes 1 / (the other end - term).
        low_rest = low_top - term * low_bottom
        high_rest = high_top - term * high_bottom
        low_top, high_top = high_bottom, low_bottom
        low_bottom = high_rest
        high_bottom = low_rest

    top = _ceiling(low_top, low_bottom)
    bottom = 1
    for term in reversed(terms):
        top, bottom = term * top + bottom, top  # term + 1 / (top / bottom)
    return Fraction(top, bottom)


def _ceiling(top: int, bottom: int) -> int:
    return -(-top // bottom)
