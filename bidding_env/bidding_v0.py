"""The PettingZoo entry points. docs/env.md lists their options.

The version goes up when the same seed and actions would give other observations or rewards.
"""

from typing import Any

from bidding_env.envs import BiddingEnv as raw_env
from bidding_env.envs import InOrder
from bidding_env.envs import ParallelBiddingEnv as parallel_env

__all__ = ["env", "parallel_env", "raw_env"]


def env(**options: Any) -> InOrder:
    """The AEC env, in PettingZoo's wrapper that checks the order of calls.

    Args:
        **options: Those that the manual's page on environments lists, such as `n_agents`, `n_items` and `actions`.

    Returns:
        An env in which a step is one agent's bid, or the winner's selection.

    Example:
        ```python
        env = bidding_v0.env(n_agents=3, n_items=12, entitlements=[5, 3, 2])
        env.reset(seed=0)
        ```
    """
    return InOrder(raw_env(**options))
