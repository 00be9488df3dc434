"""Secures 8/15 of the APS: the first two steps of lem:35, and then bid-your-max-value at one rate."""

from fractions import Fraction

from agents.strategies import aps, tps
from agents.strategies._rule import Decision, Plan, Situation, Strategy, at_least
from bidding_env import shares
from bidding_env._exact import Exact


def rule(s: Situation) -> Decision:
    goal = 8 * s.share / 15
    if at_least(s.won, goal):
        return tps.rule(s)
    if at_least(s.best + s.second, 3 * s.share / 5):
        return aps.rule(s)
    why = "Only small items are left on the way to my goal of {goal}, so I bid my fixed price for {best}, {bid}."
    return Decision(min(aps.price(s.best, s), s.budget), 1, goal, why)


class Aps815(Strategy):
    name = "aps-8-15"

    @staticmethod
    def plan(values: tuple[Exact, ...], b: Fraction) -> Plan:
        share = shares.aps(values, b)
        return Plan(rule, share, promise=share * Fraction(8, 15))
