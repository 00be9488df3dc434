"""Strategies for the bidding game, and the tools that solve, audit and shield them."""

from agents._allocate import allocate
from agents._audit.hunt import hunt
from agents._audit.search import Audit, worst_case
from agents._audit.subject import AgentError
from agents._play import one_seat_env, play, record
from agents._registry import NAMES, make, shield
from agents._value import game_value

__all__ = [
    "NAMES",
    "AgentError",
    "Audit",
    "allocate",
    "game_value",
    "hunt",
    "make",
    "one_seat_env",
    "play",
    "record",
    "shield",
    "worst_case",
]
