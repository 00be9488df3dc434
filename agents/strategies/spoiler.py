"""The optimal opponent. With all the other money and the ties, he holds one seat to the game's value.

He takes the least value that she cannot secure, and bids where both outcomes keep it out of her reach: too high
for her to outbid, and low enough for him to pay.
"""

from fractions import Fraction

from agents._adversary import Adversary
from agents._solver.position import Position, middle
from bidding_env._exact import Number, Values, show
from bidding_env._view import View


class Spoiler(Adversary):
    name = "spoiler"
    memoryless = True

    def promise(self, values: Values, b: Number) -> int:
        return 0

    def bid(self, view: View) -> Fraction:
        return self._plan(view)[0]

    def select(self, view: View) -> list[int]:
        return self.her_view(view).best[: min(self._plan(view)[1], view.affordable)]

    def explain(self, view: View) -> str:
        her = self.her_view(view)
        return (
            f"Seat {her.seat} can secure {show(her.won + Position.of(her).most())}, "
            f"and I bid {show(self.bid(view))} for {her.item_names[her.best[0]]} to let her have no more."
        )

    def _plan(self, view: View) -> tuple[Fraction, int]:
        position = Position.of(self.her_view(view))
        ends = position.ends(position.most() + position.scale.unit)
        if ends is None:
            return Fraction(0), 1
        return min(view.budget, middle(*sorted((max(ends.high, Fraction(0)), ends.low)))), ends.he_takes
