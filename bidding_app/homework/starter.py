"""My agent for the bidding game.

Rename this file to YOURNAME.py, and check it with:  bidding grade YOURNAME.py
The assignment sheet has the rules, and all that a view holds.
"""

from fractions import Fraction

from bidding_env import View


class Agent:
    """A new Agent() is made for each game, so it may remember things from round to round."""

    def bid(self, view: View) -> Fraction | float:
        """Return my sealed bid, from 0 to view.budget. If I win, I pay it for each item that I take."""
        value_left = sum(view.values[item] for item in view.remaining)
        if value_left == 0:
            return 0

        # An item's fair price is the same part of all the money as it is of all the value that is left.
        best_item = view.best[0]
        fair_price = view.money * view.values[best_item] / value_left
        return min(fair_price, view.budget)

    def select(self, view: View) -> list[int]:
        """I have won, at view.price an item. Return from 1 to view.affordable of the remaining items."""
        return view.best[:1]
