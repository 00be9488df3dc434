"""The exact solution of the game between one agent and a pooled opponent who wins ties."""

from agents.solver._bids import middle, optimal_bid
from agents.solver._exact import Ends
from agents.solver._floats import float_unit, minimax_move, safe_interval, secures, shield_move, spoiler_move
from agents.solver._position import Position, keeps_safe
from agents.solver._scale import scale
from agents.solver._shield import Shield, floor_value, read_floor
from agents.solver._table import MET, OUT_OF_REACH, find, last_below, lower_end, solve, upper_end
from agents.solver._value import GameValue, game_value

__all__ = [
    "MET",
    "OUT_OF_REACH",
    "Ends",
    "GameValue",
    "Position",
    "Shield",
    "find",
    "float_unit",
    "floor_value",
    "game_value",
    "keeps_safe",
    "last_below",
    "lower_end",
    "middle",
    "minimax_move",
    "optimal_bid",
    "read_floor",
    "safe_interval",
    "scale",
    "secures",
    "shield_move",
    "solve",
    "spoiler_move",
    "upper_end",
]
