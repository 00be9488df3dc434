"""Training with Stable-Baselines3, tournaments and sweeps. Torch is loaded only by what needs it."""

from typing import TYPE_CHECKING, Any

from training._run import Run
from training._settings import Settings
from training._sweep import sweep
from training._tournament import Tournament, tournament
from training._train import train

if TYPE_CHECKING:
    from training._vec_env import make_vec_env

__all__ = ["Run", "Settings", "Tournament", "make_vec_env", "sweep", "tournament", "train"]


def __getattr__(name: str) -> Any:
    if name != "make_vec_env":
        raise AttributeError(f"module 'training' has no attribute {name!r}")
    from training._vec_env import make_vec_env

    return make_vec_env
