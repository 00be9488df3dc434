"""Bid-your-max-value on uncapped values. It secures nothing: one large item can mislead it (cor:safeStrategy)."""

from fractions import Fraction

from agents.strategies._rule import Decision, Plan, Situation, Strategy
from bidding_env import shares
from bidding_env.compiler import formula
from bidding_env.exact import Exact


@formula
def rule(s: Situation) -> Decision:
    total = s.share / s.entitlement  # Her value for all items, since her share is the proportional one.
    bid = 0 * s.budget
    if total > 0:
        bid = min(s.best / total, s.budget)
    why = "I bid {bid}: the part that {best} has of my total of {goal}, as far as my budget goes."
    return Decision(bid, 1, total, why)


class Naive(Strategy):
    name = "naive"
    rules = (rule,)

    def plan(self, values: tuple[Exact, ...], b: Fraction) -> Plan:
        return Plan(rule, shares.proportional(values, b), promise=0)
