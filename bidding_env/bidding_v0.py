"""The PettingZoo entry points. docs/env.md lists their options.

The version goes up when the same seed and actions would give other observations or rewards.
"""

from typing import Any

from bidding_env.envs._aec import BiddingEnv as raw_env
from bidding_env.envs._aec import InOrder
from bidding_env.envs._parallel import ParallelBiddingEnv as parallel_env

__all__ = ["env", "parallel_env", "raw_env"]


def env(**options: Any) -> InOrder:
    """The AEC env, in the wrapper that checks the order of calls."""
    return InOrder(raw_env(**options))
