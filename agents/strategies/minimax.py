"""Secures the game's value. Each round she aims at the most that she can then secure, with a safe bid."""

from fractions import Fraction

from agents._solver.position import Position, middle
from agents._value import game_value
from agents.strategies.tps import Tps
from bidding_env._exact import Exact, Number, Values, plain, show
from bidding_env._view import View


class Minimax:
    name = "minimax"
    memoryless = True

    def promise(self, values: Values, b: Number) -> Exact:
        return plain(Fraction(game_value(values, b)))

    def bid(self, view: View) -> Fraction:
        position = Position.of(view)
        ends = position.ends(position.most())
        return middle(ends.low, ends.high) if ends else Tps().bid(view)

    def select(self, view: View) -> list[int]:
        position = Position.of(view)
        ends = position.ends(position.most())
        return view.best[: ends.she_takes] if ends else Tps().select(view)

    def explain(self, view: View) -> str:
        position = Position.of(view)
        if not (ends := position.ends(more := position.most())):
            return Tps().explain(view)
        return (
            f"I can secure {show(view.won + more)} with any bid between {show(ends.low)} and {show(ends.high)}, "
            f"so I bid {show(self.bid(view))}."
        )
