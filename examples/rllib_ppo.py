"""Multi-agent RLlib: a policy for each heir of one estate. Usage: python rllib_ppo.py [STEPS]

RLlib pins an older gymnasium, so install it in an environment of its own: see docs/training.md.
"""

import sys

import numpy as np
import torch
from ray.rllib.algorithms.ppo import PPOConfig
from ray.rllib.core.rl_module.default_model_config import DefaultModelConfig
from ray.rllib.env.wrappers.pettingzoo_env import ParallelPettingZooEnv
from ray.tune.registry import register_env

from bidding_env import bidding_v0, example

ESTATE = example("estate")
HEIRS = bidding_v0.parallel_env(instance=ESTATE).possible_agents


def score(algorithm: object) -> float:
    """Each policy's mean fraction of the APS on the estate, against random actions in the other seats."""
    env, rng, total = bidding_v0.parallel_env(instance=ESTATE), np.random.default_rng(1), 0.0
    for game, heir in enumerate(HEIRS * 100):
        observations, _ = env.reset(seed=game)
        while env.agents:
            actions = {other: rng.uniform(-1, 1, env.action_space(other).shape) for other in HEIRS}
            output = algorithm.get_module(heir).forward_inference({"obs": torch.tensor(observations[heir][None])})
            means = output["action_dist_inputs"][0].chunk(2)[0]
            observations, rewards, *_ = env.step(actions | {heir: means.clamp(-1, 1).numpy()})
            total += rewards[heir]
    return total / (100 * len(HEIRS))


register_env("bidding", lambda _: ParallelPettingZooEnv(bidding_v0.parallel_env(instance=ESTATE)))
algorithm = (
    PPOConfig()
    .environment("bidding")
    .env_runners(num_env_runners=0)
    .multi_agent(policies=set(HEIRS), policy_mapping_fn=lambda agent, *_, **__: agent)
    .rl_module(model_config=DefaultModelConfig(fcnet_hiddens=[64, 64], free_log_std=True))
    .training(gamma=1.0, lr=2e-3, train_batch_size_per_learner=1000, minibatch_size=250, num_epochs=4)
    .debugging(seed=0)
    .build_algo()
)
before = score(algorithm)
for _ in range((int(sys.argv[1]) if sys.argv[1:] else 20_000) // 1000):
    algorithm.train()
print(f"Fraction of the APS: {before:.3f} before, {score(algorithm):.3f} after")
algorithm.stop()
