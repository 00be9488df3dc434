"""What is particular to Stable-Baselines3. It is loaded only for a user's saved model, since agents need no torch."""

import importlib
import io
import pickle
from pathlib import Path
from typing import Any

import numpy as np

from bidding_env import storage

_PACKAGES = ("stable_baselines3", "sb3_contrib")
_MAX_BYTES = 2**31


def is_stock(model: Any) -> bool:
    """Whether the model's `predict` is that of Stable-Baselines3."""
    module = getattr(getattr(model, "predict", None), "__module__", None) or ""
    return module.startswith(_PACKAGES)


def policy_of(model: Any) -> Any:
    """The part of an algorithm that predicts, without the env, buffers and logger, which may not pickle."""
    if is_stock(model):
        return getattr(model, "policy", model)
    return model


def is_feed_forward(model: Any) -> bool:
    """Whether the model is known to keep no state. Stock policies all take one, and most ignore it."""
    return is_stock(model) and not hasattr(model, "lstm_actor")


class Standardizer:
    """What a `VecNormalize` does to observations. It follows that object's statistics, and holds no env."""

    def __init__(self, vec_normalize: Any) -> None:
        self._statistics = vec_normalize.obs_rms
        self._epsilon = vec_normalize.epsilon
        self._limit = vec_normalize.clip_obs

    def __call__(self, observations: Any) -> Any:
        if not isinstance(self._statistics, dict):
            return self._standardized(observations, self._statistics)
        changed = {key: self._standardized(observations[key], self._statistics[key]) for key in self._statistics}
        return observations | changed

    def _standardized(self, array: np.ndarray, statistics: Any) -> np.ndarray:
        if array.shape[1:] != statistics.mean.shape:
            raise ValueError(f"normalize= is for observations of shape {statistics.mean.shape}")
        scores = (array - statistics.mean) / np.sqrt(statistics.var + self._epsilon)
        return np.clip(scores, -self._limit, self._limit).astype(np.float32)


def read_normalize(normalize: Any, model: Any, name: str) -> Any:
    """A user's `normalize=` as a function of a batch of observations, or None if they stay as they are."""
    if normalize is None and hasattr(model, "get_vec_normalize_env"):
        normalize = model.get_vec_normalize_env()
    if normalize is None:
        check_not_normalized(getattr(model, "_last_obs", None), name)
        return None
    if isinstance(normalize, str | Path):
        normalize = _load_statistics(normalize)
    if hasattr(normalize, "norm_obs"):
        return Standardizer(normalize) if normalize.norm_obs else None
    if not callable(normalize):
        raise ValueError("normalize must be a VecNormalize, the file that it saved, or a function of observations")
    return normalize


def check_not_normalized(last_observation: Any, name: str) -> None:
    """A saved model keeps its last observation, but not the statistics. No env's own observation is ever negative."""
    if isinstance(last_observation, dict):
        last_observation = last_observation.get("observation")
    if isinstance(last_observation, np.ndarray) and (last_observation < 0).any():
        raise ValueError(
            f"{name} was trained on normalized observations; give the file that VecNormalize saved, "
            'as in wrap(model, normalize="stats.pkl") or sb3:model.zip:normalize=stats.pkl'
        )


def load_policy(path: storage.PathLike) -> tuple[Any, Any]:
    """The policy of a saved model of any algorithm, and the last observation of its training.

    An algorithm's own `load` has to be told the algorithm, and reseeds the caller's generators.
    """
    content = storage.read(path, _MAX_BYTES)
    try:
        torch = importlib.import_module("torch")
        saving = importlib.import_module("stable_baselines3.common.save_util")
    except ImportError as error:
        raise ValueError(f"cannot load {path}: install stable-baselines3 ({error})") from error
    try:
        data, parameters, _ = saving.load_from_zip_file(io.BytesIO(content), device="cpu")
        with torch.random.fork_rng(devices=[]):  # A new policy draws weights, which the saved ones then replace.
            policy = _new_policy(data)
        policy.load_state_dict(parameters["policy"])
    except ImportError as error:
        raise ValueError(f"cannot load {path}: its policy needs the module {error.name}; install that") from error
    except Exception as error:  # Damage shows in zip, pickle or torch code, each in its own way.
        raise ValueError(f"{path} is damaged, or is not what a Stable-Baselines3 model's save() writes") from error
    return policy, data.get("_last_obs")


def _new_policy(data: dict[str, Any]) -> Any:
    policy_class = data["policy_class"]
    arguments = dict(data["policy_kwargs"])
    if data.get("use_sde"):
        arguments["use_sde"] = True
    if policy_class.__name__ not in ("ARSPolicy", "ARSLinearPolicy"):  # These have no optimizer.
        arguments["lr_schedule"] = _never_learns
    return policy_class(data["observation_space"], data["action_space"], **arguments)


def _never_learns(progress: float) -> float:
    return 0.0


def _load_statistics(path: storage.PathLike) -> Any:
    content = storage.read(path)
    try:
        vec_normalize = pickle.loads(content)
    except Exception as error:
        raise ValueError(f"{path} is damaged, or is not what VecNormalize.save() writes") from error
    if not hasattr(vec_normalize, "norm_obs"):
        raise ValueError(f"{path} is not what VecNormalize.save() writes")
    return vec_normalize
