"""The proportional share and the truncated proportional share (def:TPS)."""

from fractions import Fraction

from bidding_env._exact import Exact, Number, Values, entitlement, plain, valuation


def proportional(values: Values, b: Number) -> Exact:
    """Her entitlement's part of her total value."""
    return plain(entitlement(b) * sum(valuation(values, goods=False)))


def tps(values: Values, b: Number) -> Exact:
    """The largest z that is her proportional share once every value is capped at z."""
    row, part = valuation(values), entitlement(b)
    rest, (one, room) = sum(row), part.as_integer_ratio()
    for value in sorted(row, reverse=True):
        if value * room <= rest * one:
            return plain(Fraction(rest * one, room))
        rest, room = rest - value, room - one  # A capped item fills one of the 1/b shares by itself.
    return 0
