"""Self-play: one PPO policy in every seat of the parallel env. Needs supersuit. Usage: python self_play.py [STEPS]"""

import sys

import supersuit
from stable_baselines3 import PPO
from stable_baselines3.common.evaluation import evaluate_policy
from stable_baselines3.common.monitor import Monitor
from stable_baselines3.common.utils import set_random_seed

import agents
from bidding_env import bidding_v0

GAME = {"n_agents": 3, "n_items": 6, "reward_cap": 3}


def score(model: PPO) -> float:
    """Her mean fraction of the APS, up to 3, against tps, whom she never met, on instances from another seed."""
    env = Monitor(agents.one_seat_env("tps", **GAME))
    env.reset(seed=1000)
    return evaluate_policy(model, env, 200, deterministic=False)[0]


set_random_seed(0)
games = supersuit.pettingzoo_env_to_vec_env_v1(bidding_v0.parallel_env(**GAME))
venv = supersuit.concat_vec_envs_v1(games, 8, base_class="stable_baselines3")
venv.venv.reset(seed=0)  # SuperSuit's wrapper cannot pass on PPO's seed, and each copy needs one of its own.
model = PPO("MlpPolicy", venv, n_steps=64, batch_size=256, gamma=1, learning_rate=2e-3, device="cpu")
before = score(model)
model.learn(int(sys.argv[1]) if sys.argv[1:] else 100_000)
print(f"Fraction of the APS: {before:.3f} before, {score(model):.3f} after")
