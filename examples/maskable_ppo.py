"""MaskablePPO on discrete actions, for one instance. Needs sb3-contrib. Usage: python maskable_ppo.py [STEPS]"""

import sys

from sb3_contrib import MaskablePPO
from sb3_contrib.common.maskable.evaluation import evaluate_policy
from stable_baselines3.common.monitor import Monitor

import agents
from bidding_env import example


def make_env() -> Monitor:
    return Monitor(agents.one_seat_env("tps", instance=example("estate"), seat=1, actions="discrete"))


def score(model: MaskablePPO) -> float:
    """The mean fraction of the APS on the instance that she learns, with actions sampled."""
    env = make_env()
    env.reset(seed=1)
    return evaluate_policy(model, env, 100, deterministic=False)[0]


model = MaskablePPO("MultiInputPolicy", make_env(), n_steps=512, gamma=1, learning_rate=2e-3, seed=0, device="cpu")
before = score(model)
model.learn(int(sys.argv[1]) if sys.argv[1:] else 20_000)
print(f"Fraction of the APS: {before:.3f} before, {score(model):.3f} after")
