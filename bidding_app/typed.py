"""A bid as a person types it."""

import re
from fractions import Fraction

from bidding_env.exact import exact, show

PARTS_OF_BUDGET = {"third": Fraction(1, 3), "half": Fraction(1, 2), "all": Fraction(1)}
"""Words for the bids that just pay for three items, two and one. A rounded decimal would miss them."""

_MAX_DENOMINATOR = 10**20  # Room for a float's digits. Finer bids would only slow the exact arithmetic.


def read_bid(text: str, budget: Fraction) -> Fraction:
    """Read 0.25, 0,25, 1/4, 25% or a word for a part of the budget.

    Raises:
        ValueError: If the text is no such thing, or the bid is not from 0 to the budget.
    """
    word = text.strip().lower()
    if word in PARTS_OF_BUDGET:
        return budget * PARTS_OF_BUDGET[word]
    with_point = re.sub("^0?,", "0.", word)  # Many phone keypads have a decimal comma and no point.
    bid = Fraction(exact(with_point, "your bid"))
    if not 0 <= bid <= budget:
        raise ValueError(f"you cannot bid {show(bid)}; bid from 0 to your budget of {show(budget)}, or all")
    if bid.denominator > _MAX_DENOMINATOR:
        raise ValueError("your bid has more than 20 decimal places; round it")
    return bid
