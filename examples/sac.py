"""SAC on the one-seat env, for one instance. Usage: python sac.py [STEPS]"""

import sys

from stable_baselines3 import SAC
from stable_baselines3.common.evaluation import evaluate_policy
from stable_baselines3.common.monitor import Monitor

import agents
from bidding_env import example


def make_env() -> Monitor:
    return Monitor(agents.one_seat_env("tps", instance=example("estate"), seat=1))


def score(model: SAC) -> float:
    """The mean fraction of the APS on the instance that she learns, with actions sampled."""
    env = make_env()
    env.reset(seed=1)
    return evaluate_policy(model, env, 100, deterministic=False)[0]


options = {"gamma": 1, "learning_rate": 2e-3, "ent_coef": 0.01, "train_freq": 4, "tau": 0.05, "batch_size": 128}
model = SAC("MlpPolicy", make_env(), **options, policy_kwargs={"net_arch": [64, 64]}, seed=0, device="cpu")
before = score(model)
model.learn(int(sys.argv[1]) if sys.argv[1:] else 20_000)
print(f"Fraction of the APS: {before:.3f} before, {score(model):.3f} after")
