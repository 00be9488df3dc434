"""What the rule-following strategies have in common: each is a function from a few numbers to a bid.

Python runs a rule on fractions for the exact game, and numba runs the same function on floats for training.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from bidding_env.batch import CLOSE
from bidding_env.compiler import in_floats
from bidding_env.exact import Exact, Number, Values, entitlement, plain, show, valuation
from bidding_env.view import View

Amount: TypeAlias = Any  # A Fraction or a float.


class Situation(NamedTuple):
    """All that a rule may look at. Values are in her own units, and money is 1 at the start of the game."""

    best: Amount
    """Her best remaining value."""
    second: Amount
    """Her second best remaining value, or 0."""
    left: Amount
    """All her remaining values together."""
    won: Amount
    """The value of her bundle."""
    first_prize: Amount
    """The best value that she has won, or 0."""
    second_prize: Amount
    """The second best value that she has won, or 0."""
    budget: Amount
    money: Amount
    """All remaining budgets together."""
    entitlement: Amount
    share: Amount
    """This and the next two come from her `Plan`. A caller may omit the last three if the rule reads none."""
    factor: Amount = 1.0
    take: Amount = 0.0
    values: Any = 0.0
    """Her remaining values from best to worst, as a list or an array."""


class Decision(NamedTuple):
    """A rule's answer."""

    bid: Amount
    takes: int
    """How many of her best items she takes if she wins."""
    goal: Amount
    """The number that `why` calls {goal}."""
    why: str
    """Her explanation. It may also name {best}, {second}, {bid} and {won}."""


Rule: TypeAlias = Callable[[Situation], Decision]


class Plan(NamedTuple):
    """What a strategy fixes at the start of a game, from her values and her entitlement."""

    rule: Rule
    share: Exact
    """The value at which the rule aims."""
    promise: Exact
    """The value that she secures."""
    factor: Exact = 1
    """For a rule that can be tuned: how high she bids."""
    take: Exact = 0
    """For a rule that can be tuned: how readily she takes further items."""


def at_least(a: Amount, b: Amount) -> bool:
    """a ≥ b. The compiled form forgives rounding, so that floats take the same branch as fractions."""
    return a >= b


@in_floats(at_least)
def _at_least_but_for_rounding(a: float, b: float) -> bool:
    return a >= b * (1 - CLOSE)


class Strategy:
    """An agent that follows a rule. It keeps no state, so one object can play many seats and games."""

    name: str
    rules: tuple[Rule, ...] = ()
    """The rules that her own module defines, which are compiled for training. Her plans may name others' too."""
    memoryless = True
    aims_at_aps = False
    """Whether she has `plan_for_aps(aps)`, which spares a caller who knows her APS from solving it again."""

    def plan(self, values: tuple[Exact, ...], b: Fraction) -> Plan:
        """Choose the rule and its share for these values and the entitlement b."""
        raise NotImplementedError

    def promise(self, values: Values, b: Number) -> Exact:
        """The value that she secures, whatever the others do and even if she loses every tie."""
        plan = remembered_plan(self, valuation(values), entitlement(b))
        return plain(plan.promise)

    def bid(self, view: View) -> Fraction:
        return Fraction(self._decide(view).bid)

    def select(self, view: View) -> list[int]:
        # The price may be above her own bid, as when she stands in for a student who has bid already.
        count = min(self._decide(view).takes, view.affordable)
        return view.best[:count]

    def explain(self, view: View) -> str:
        """One sentence on her bid: the rule that applies, with its numbers."""
        decision = self._decide(view)
        if not view.budget:
            return "My budget is spent, so I bid 0."
        if not view.values[view.best[0]]:
            return f"Nothing that is left is worth anything to me, and I bid {show(decision.bid)}."
        best_two = [f"{view.item_names[item]} ({show(view.values[item])})" for item in view.best[:2]]
        return decision.why.format(
            best=best_two[0],
            second=best_two[-1],
            goal=show(decision.goal),
            bid=show(decision.bid),
            won=show(view.won),
        )

    def _decide(self, view: View) -> Decision:
        plan = remembered_plan(self, view.values, view.entitlement)
        return plan.rule(_situation(view, plan))

    # Strategies of one class with the same options are equal, so they share their remembered plans.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        numbers = [option for option in vars(self).values() if isinstance(option, int | float | Fraction)]
        return hash((type(self), *numbers))

    def __repr__(self) -> str:
        return f"<agent {self.name}>"


@lru_cache(maxsize=8192)
def remembered_plan(strategy: Strategy, values: tuple[Exact, ...], b: Fraction) -> Plan:
    """A plan can cost an APS solve, and every move of a game needs it."""
    return strategy.plan(values, b)


def _situation(view: View, plan: Plan) -> Situation:
    values = [view.values[item] for item in view.best]
    prizes = sorted((view.values[item] for item in view.bundle), reverse=True)
    return Situation(
        values=values,
        best=_at_rank(values, 0),
        second=_at_rank(values, 1),
        left=Fraction(sum(values)),
        won=Fraction(view.won),
        first_prize=_at_rank(prizes, 0),
        second_prize=_at_rank(prizes, 1),
        budget=view.budget,
        money=view.money,
        entitlement=view.entitlement,
        share=Fraction(plan.share),
        factor=plan.factor,
        take=plan.take,
    )


def _at_rank(values: list[Exact], rank: int) -> Fraction:
    if rank < len(values):
        return Fraction(values[rank])
    return Fraction(0)
