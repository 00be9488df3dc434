"""Our configuration of Stable-Baselines3's PPO, and the part of its network that plays."""

import math

import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.policies import ActorCriticPolicy
from stable_baselines3.common.vec_env import VecEnv

from training.learning._settings import Settings

ROUNDS_IN_AN_UPDATE = 32
FIRST_LOG_STD = -1.0
"""The logarithm of the noise on each entry of an action, before any learning."""
_USUAL_BATCH_SIZE = 2048
_EPOCHS = 4


def make_model(venv: VecEnv, settings: Settings) -> PPO:
    """A new PPO, whose first weights come from torch's global generator."""
    return PPO(
        "MlpPolicy",
        venv,
        n_steps=ROUNDS_IN_AN_UPDATE,
        batch_size=even_batch_size(ROUNDS_IN_AN_UPDATE * venv.num_envs),
        n_epochs=_EPOCHS,
        gamma=1.0,  # An item is worth the same in whichever round it is won.
        learning_rate=settings.learning_rate,
        policy_kwargs={"net_arch": [settings.width, settings.width], "log_std_init": FIRST_LOG_STD},
        device="cpu",
    )


def even_batch_size(n_steps: int, wanted: int = _USUAL_BATCH_SIZE) -> int:
    """The size that cuts an update's steps into equal batches, and is nearest to the wanted one in ratio."""
    small_divisors = [size for size in range(1, math.isqrt(n_steps) + 1) if n_steps % size == 0]
    large_divisors = [n_steps // size for size in small_divisors]
    return min(small_divisors + large_divisors, key=lambda size: abs(math.log(size / wanted)))


def acting_layers(policy: ActorCriticPolicy) -> list[tuple[np.ndarray, np.ndarray]]:
    """Copies of the (weights, biases) from an observation to the mean action. Weights are (inputs, outputs)."""
    layers = []
    for module in [*policy.mlp_extractor.policy_net, policy.action_net]:
        if isinstance(module, torch.nn.Linear):
            weights = module.weight.detach().numpy().T.copy()
            biases = module.bias.detach().numpy().copy()
            layers.append((weights, biases))
    return layers
