"""Training with Stable-Baselines3, and tournaments. Torch is loaded only by what needs it."""

from typing import TYPE_CHECKING, Any

from training._run import Run
from training._settings import Settings
from training._train import train

if TYPE_CHECKING:
    from training._vec_env import make_vec_env

__all__ = ["Run", "Settings", "make_vec_env", "train"]


def __getattr__(name: str) -> Any:
    if name != "make_vec_env":
        raise AttributeError(f"module 'training' has no attribute {name!r}")
    from training._vec_env import make_vec_env

    return make_vec_env
