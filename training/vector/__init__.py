"""The vector envs: many games in one compiled core, with a Stable-Baselines3 and a Gymnasium adapter."""

from training.vector._core import SELF, Step, VectorCore
from training.vector._gymnasium import BiddingBatchEnv
from training.vector._make import for_sb3, make_core, make_vec_env
from training.vector._pool import Pool

__all__ = ["SELF", "BiddingBatchEnv", "Pool", "Step", "VectorCore", "for_sb3", "make_core", "make_vec_env"]
