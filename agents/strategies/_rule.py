"""What the paper's strategies have in common: each is a rule that maps a few numbers to a bid.

Python runs a rule on fractions for the exact game, and numba runs the same function on floats for training.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from bidding_env._exact import Exact, Number, Values, entitlement, plain, show, valuation
from bidding_env._view import View

Amount: TypeAlias = Any  # A Fraction or a float.


class Situation(NamedTuple):
    best: Amount
    """Her best remaining value."""
    second: Amount
    left: Amount
    """All her remaining values together."""
    won: Amount
    first_prize: Amount
    """The best value that she has won."""
    second_prize: Amount
    budget: Amount
    money: Amount
    """All remaining budgets together."""
    entitlement: Amount
    share: Amount
    """The share at which her strategy aims, fixed at the start."""


class Decision(NamedTuple):
    bid: Amount
    takes: int
    """How many of her best items she takes if she wins."""
    goal: Amount
    why: str


Rule: TypeAlias = Callable[[Situation], Decision]


class Plan(NamedTuple):
    rule: Rule
    share: Exact
    promise: Exact


def at_least(a: Amount, b: Amount) -> bool:
    """a ≥ b. The compiled form forgives rounding, so that floats take the same branch as fractions."""
    return a >= b


class Strategy:
    """An agent that follows a rule. It keeps no state, so one object can play many seats and games."""

    name: str
    memoryless = True

    @staticmethod
    def plan(values: tuple[Exact, ...], b: Fraction) -> Plan:
        raise NotImplementedError

    def promise(self, values: Values, b: Number) -> Exact:
        """The value that she secures, whatever the others do and even if she loses every tie."""
        return plain(_planned(self.plan, valuation(values), entitlement(b)).promise)

    def bid(self, view: View) -> Fraction:
        return Fraction(self._decide(view).bid)

    def select(self, view: View) -> list[int]:
        return view.best[: self._decide(view).takes]

    def explain(self, view: View) -> str:
        """One sentence on her bid: the rule that applies, with its numbers."""
        bid, _, goal, why = self._decide(view)
        if not view.budget:
            return "My budget is spent, so I bid 0."
        if not view.values[view.best[0]]:
            return f"Nothing that is left is worth anything to me, and I bid {show(bid)}."
        best, second = [f"{view.item_names[k]} ({show(view.values[k])})" for k in (view.best * 2)[:2]]
        return why.format(best=best, second=second, goal=show(goal), bid=show(bid), won=show(view.won))

    def _decide(self, view: View) -> Decision:
        rule, share, _ = _planned(self.plan, view.values, view.entitlement)
        left = [view.values[item] for item in view.best] + [0]
        prizes = sorted((view.values[item] for item in view.bundle), reverse=True) + [0, 0]
        values = map(Fraction, (left[0], left[1], sum(left), view.won, prizes[0], prizes[1]))
        return rule(Situation(*values, view.budget, view.money, view.entitlement, Fraction(share)))  # type: ignore[call-arg]

    def __repr__(self) -> str:
        return f"<agent {self.name}>"


@lru_cache(maxsize=8192)
def _planned(plan: Callable[[tuple[Exact, ...], Fraction], Plan], values: tuple[Exact, ...], b: Fraction) -> Plan:
    return plan(values, b)
