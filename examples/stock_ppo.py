"""Stock PPO on the compiled vector env. Usage: python stock_ppo.py [STEPS]"""

import sys

from stable_baselines3 import PPO
from stable_baselines3.common.evaluation import evaluate_policy
from stable_baselines3.common.monitor import Monitor

import agents
import training


def score(model: PPO) -> float:
    """The mean fraction of the APS in the exact game, on instances outside the training pool."""
    env = Monitor(agents.one_seat_env("tps", actions="compact", seat=None))
    env.reset(seed=1)
    return evaluate_policy(model, env, 200)[0]


venv = training.make_vec_env(n_games=256, n_agents=3, n_items=12, opponents="tps", seed=0, pool_size=256)
options = {"n_steps": 32, "batch_size": 1024, "n_epochs": 4, "gamma": 1, "learning_rate": 2e-3}
model = PPO("MlpPolicy", venv, **options, policy_kwargs={"log_std_init": -1}, seed=0, device="cpu")
before = score(model)
model.learn(int(sys.argv[1]) if sys.argv[1:] else 300_000)
print(f"Fraction of the APS: {before:.3f} before, {score(model):.3f} after")
