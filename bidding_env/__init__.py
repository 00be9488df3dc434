"""The bidding game, its environments, and what is fair in it."""

import gymnasium
import pettingzoo

from bidding_env import allocation, bidding_v0, shares
from bidding_env._record import Record
from bidding_env._view import View
from bidding_env.envs import Move, OneSeatEnv
from bidding_env.game import Game, IllegalMoveError
from bidding_env.instance import EXAMPLES, Instance, example, generate

__all__ = [
    "EXAMPLES",
    "Game",
    "IllegalMoveError",
    "Instance",
    "Move",
    "OneSeatEnv",
    "Record",
    "View",
    "allocation",
    "bidding_v0",
    "example",
    "generate",
    "shares",
]

pettingzoo.register("aec", "bidding-v0", entry_point="bidding_env.bidding_v0:env")
pettingzoo.register("parallel", "bidding-v0", entry_point="bidding_env.bidding_v0:parallel_env")
gymnasium.register("Bidding-v0", entry_point="agents:one_seat_env")
