"""The 3/5 strategy as the paper prints it (lem:35 and lem:3/4), which breaks its guarantee."""

from fractions import Fraction

from bidding_env import shares


class Printed:
    """She has a memory, so she also shows that the audit keeps its lines of play apart."""

    def __init__(self):
        self.takes, self.rate, self.was_all_in, self.kept = 1, None, False, None

    def promise(self, values, b):
        return Fraction(3, 5) * shares.aps(values, b)

    def bid(self, view):
        goal, b = self.promise(view.values, view.entitlement), view.entitlement
        x, y, *_ = [view.values[item] for item in view.best] + [0]
        self.takes = 1
        if view.won >= goal:
            return 0
        if self.rate is None:
            if x + y >= goal:
                self.takes = 1 if x >= goal else 2
                return view.budget / self.takes
            self.rate = view.money / (sum(view.values[item] for item in view.remaining) or 1)
        if self.kept is None:
            if x + view.won >= goal:
                self.was_all_in = True
                return view.budget
            if not self.was_all_in:
                return min(x * self.rate, view.budget)
            self.kept = view.budget
        return self.kept and max(0, min(view.budget, x * self.rate * (b - 2 * self.kept) / self.kept))

    def select(self, view):
        return view.best[: self.takes]
