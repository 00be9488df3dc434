"""SAC on the one-seat env, with a new instance in every game. Usage: python sac.py [STEPS]"""

import sys

from stable_baselines3 import SAC
from stable_baselines3.common.evaluation import evaluate_policy
from stable_baselines3.common.monitor import Monitor

import agents


def make_env() -> Monitor:
    return Monitor(agents.one_seat_env("tps", n_agents=2, n_items=6, reward_cap=3))


def score(model: SAC) -> float:
    """The mean fraction of the APS, up to 3, on instances from another seed."""
    env = make_env()
    env.reset(seed=1)
    return evaluate_policy(model, env, 200)[0]


options = {"gamma": 1, "learning_rate": 2e-3, "ent_coef": 0.01, "train_freq": 4, "tau": 0.05, "batch_size": 128}
model = SAC("MlpPolicy", make_env(), **options, policy_kwargs={"net_arch": [64, 64]}, seed=0, device="cpu")
before = score(model)
model.learn(int(sys.argv[1]) if sys.argv[1:] else 20_000)
print(f"Fraction of the APS: {before:.3f} before, {score(model):.3f} after")
