"""Thin PettingZoo and Gymnasium adapters around `game.py`."""

from bidding_env.envs._actions import Move
from bidding_env.envs._one_seat import OneSeatEnv

__all__ = ["Move", "OneSeatEnv"]
