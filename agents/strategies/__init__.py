"""One module per reference strategy, written to be read beside the paper. Build them with `agents.make`."""

from agents.strategies._catalog import COMPILED, RULES, STRATEGIES, decide
from agents.strategies._rule import Amount, Decision, Plan, Situation, Strategy, at_least, remembered_plan

__all__ = [
    "COMPILED",
    "RULES",
    "STRATEGIES",
    "Amount",
    "Decision",
    "Plan",
    "Situation",
    "Strategy",
    "at_least",
    "decide",
    "remembered_plan",
]
