"""The value of the game."""

from fractions import Fraction

from bidding_env._exact import Number, Values, entitlement, valuation


class GameValue(Fraction):
    """A number, with `exact` to say that it is not merely a bound."""

    exact = True

    def __repr__(self) -> str:
        return str(self)


class LowerBound(GameValue):
    exact = False

    def __str__(self) -> str:
        return f"at least {Fraction(self)}"


def game_value(values: Values, b: Number) -> GameValue:
    """The most that any strategy secures against an opponent who holds all other money and wins ties.

    Where the table would be too large, values are rounded down. The result is then a certified lower bound,
    its `exact` is False, and it prints as "at least ...".
    """
    from agents._solver.position import Position  # Here, so that importing the package loads no compiler.

    row, part = valuation(values), entitlement(b)
    if part == 1:
        return GameValue(sum(row))
    position = Position(row, part, range(len(row)), part, Fraction(1))
    value = position.most()
    return (GameValue if position.scale.exact and position.table.settled else LowerBound)(value)
