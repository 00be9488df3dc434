"""Stable-Baselines3's PPO on an arena, in legs that each end with a checkpoint.

Every leg is seeded afresh from the run's seed and its own number. A resumed run therefore ends with exactly
the weights of one that was never stopped.
"""

import math
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.logger import Logger, make_output_format
from stable_baselines3.common.vec_env import VecEnv

from agents._policy import Network, read_arrays, write_arrays
from bidding_env._storage import stamp
from training._arena import Arena
from training._run import write_log
from training._settings import Settings
from training._vec_env import BiddingVecEnv

VERSION = 1
ROLLOUT = 32
_MOST_LEGS = 200
_LOG_STD = -1.0


def make_model(venv: VecEnv, settings: Settings) -> PPO:
    return PPO(
        "MlpPolicy",
        venv,
        n_steps=ROLLOUT,
        batch_size=min(2048, ROLLOUT * settings.n_games),
        n_epochs=4,
        gamma=1.0,
        learning_rate=settings.learning_rate,
        policy_kwargs={"net_arch": [settings.width] * 2, "log_std_init": _LOG_STD},
        seed=settings.seed,
        device="cpu",
    )


def fit(
    folder: Path,
    settings: Settings,
    arena: Arena,
    about: dict[str, Any],
    progress: Callable[[int, int], None],
    start: Path | None = None,
) -> None:
    """Train up to `settings.steps`, from the folder's checkpoint, or else from the weights in `start`."""
    venv = BiddingVecEnv(arena)
    model, log = make_model(venv, settings), []
    if (folder / "checkpoint.npz").exists():
        log = _restore(model, folder / "checkpoint.npz", about["pool"])
        _publish(model, folder, about, log)
    elif start is not None:
        _restore(model, start / "checkpoint.npz", about["pool"])
        if about["role"] != "bidder":  # He has a new target, and must explore again.
            model.policy.log_std.data.fill_(_LOG_STD)
    boards = [make_output_format("tensorboard", str(folder / "tensorboard"))] if settings.tensorboard else []
    model.set_logger(Logger(None, []))

    batch = ROLLOUT * settings.n_games
    total = math.ceil(settings.steps / batch) * batch
    leg = batch * max(2, total // batch // _MOST_LEGS)
    done, seconds = (int(log[-1]["steps"]), log[-1]["seconds"]) if log else (0, 0.0)
    progress(done, total)
    while done < total:
        began, steps = time.perf_counter(), min(leg, total - done)
        rate = settings.learning_rate * (1 - 0.9 * done / total)
        model.lr_schedule = lambda _, rate=rate: rate  # type: ignore[misc]
        model.learning_rate = rate
        model.set_random_seed(int(np.random.SeedSequence([settings.seed, done]).generate_state(1)[0] // 2))
        if arena.guard:
            arena.guard.moves = arena.guard.interventions = 0
        model.learn(steps, log_interval=None)  # type: ignore[arg-type]
        done, seconds = done + steps, seconds + time.perf_counter() - began
        returns = np.concatenate(arena.returns).tolist() or [0.0]
        row = {"steps": done, "mean": statistics.fmean(returns), "median": statistics.median(returns)}
        row |= {"shield_rate": venv.shield_rate or 0.0} if arena.guard else {}
        log.append(row | {"action_std": float(model.logger.name_to_value["train/std"]), "seconds": round(seconds, 3)})
        write_arrays(folder / "checkpoint.npz", {**stamp("checkpoint", VERSION), **about, "log": log}, _state(model))
        _publish(model, folder, about, log)
        for board in boards:
            scalars = {f"bidding/{name}": value for name, value in log[-1].items()} | model.logger.name_to_value
            board.write(scalars, dict.fromkeys(scalars, ()), done)
        progress(done, total)
    for board in boards:
        board.close()


def _publish(model: PPO, folder: Path, about: dict[str, Any], log: list[dict[str, float]]) -> None:
    modules = [*model.policy.mlp_extractor.policy_net, model.policy.action_net]
    linear = [module for module in modules if isinstance(module, torch.nn.Linear)]
    layers = [(layer.weight.detach().numpy().T.copy(), layer.bias.detach().numpy()) for layer in linear]
    Network(layers, about | {"steps": log[-1]["steps"]}).save(folder / "policy.npz")
    write_log(folder, log)


def _state(model: PPO) -> dict[str, np.ndarray]:
    arrays = {f"policy/{name}": tensor.numpy() for name, tensor in model.policy.state_dict().items()}
    for index, moments in model.policy.optimizer.state_dict()["state"].items():
        arrays |= {f"adam/{index}/{name}": tensor.numpy() for name, tensor in moments.items()}
    return arrays


def read_checkpoint(path: Path, pool: str) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    about, arrays = read_arrays(path, "checkpoint", VERSION)
    if about.get("pool") != pool:
        raise ValueError(f"{path} was trained on other instances; has its population file changed?")
    return about, arrays


def _restore(model: PPO, path: Path, pool: str) -> list[dict[str, float]]:
    (about, arrays), adam = read_checkpoint(path, pool), model.policy.optimizer.state_dict()
    try:
        model.policy.load_state_dict({k: torch.tensor(arrays[f"policy/{k}"]) for k in model.policy.state_dict()})
        for index in adam["param_groups"][0]["params"]:
            moments = ("step", "exp_avg", "exp_avg_sq")
            adam["state"][index] = {name: torch.tensor(arrays[f"adam/{index}/{name}"]) for name in moments}
        model.policy.optimizer.load_state_dict(adam)
        return list(about["log"])
    except (KeyError, RuntimeError) as error:
        raise ValueError(f"{path} is damaged, or does not fit the settings in run.json") from error
