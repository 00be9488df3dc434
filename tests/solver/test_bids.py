"""The fractions that the exact agents choose as bids."""

import math
from fractions import Fraction
from itertools import count

from hypothesis import given
from hypothesis import strategies as st

from agents.solver._bids import simplest_between

ends = st.fractions(0, 3, max_denominator=500)


@given(ends, ends)
def test_the_simplest_fraction_is_the_first_that_a_search_by_denominator_finds(one, other):
    low, high = sorted([one, other])
    candidates = (Fraction(math.ceil(low * denominator), denominator) for denominator in count(1))
    assert simplest_between(low, high) == next(candidate for candidate in candidates if candidate <= high)
