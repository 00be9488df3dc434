"""The batch engine as a Stable-Baselines3 `VecEnv`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from stable_baselines3.common.vec_env import VecEnv

import agents
from agents._play import listed
from agents._registry import AgentLike
from bidding_env import Instance, _compact
from bidding_env._exact import Number, one_of, whole
from bidding_env.envs._episode import drawing
from training._arena import Arena
from training._pool import Pool


class BiddingVecEnv(VecEnv):
    render_mode = None

    def __init__(self, arena: Arena) -> None:
        self.arena = arena
        observations = spaces.Box(0, 1, (_compact.SIZE,), np.float32)
        super().__init__(len(arena.games), observations, spaces.Box(-1, 1, (2,), np.float32))

    @property
    def shield_rate(self) -> float | None:
        """The part of the learner's moves so far that the shield changed."""
        guard = self.arena.guard
        return None if guard is None else guard.interventions / max(1, guard.moves)

    def reset(self) -> np.ndarray:
        observations = self.arena.reset(self._seeds[0])
        self._reset_seeds()
        return observations

    def step_async(self, actions: np.ndarray) -> None:
        self._actions = actions

    def step_wait(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[dict]]:
        observations, rewards, dones, last = self.arena.step(self._actions)
        infos: list[dict] = [{} for _ in range(self.num_envs)]  # To fill them all would take a third of the step.
        values, shares = (numbers.tolist() for numbers in self.arena.endings)
        for game, value, aps, seen in zip(dones.nonzero()[0].tolist(), values, shares, last):
            infos[game] = {"value": value, "aps": aps, "TimeLimit.truncated": False, "terminal_observation": seen}
        return observations, rewards.astype(np.float32), dones, infos

    def close(self) -> None:
        """There is nothing to release."""

    def get_attr(self, attr_name: str, indices: Any = None) -> list[Any]:
        return [getattr(self, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: Any = None) -> None:
        setattr(self, attr_name, value)

    def env_method(self, method_name: str, *args: Any, indices: Any = None, **kwargs: Any) -> list[Any]:
        raise AttributeError(f"the games share one engine, so there is no env to call {method_name} on")

    def env_is_wrapped(self, wrapper_class: Any, indices: Any = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]


def make_vec_env(
    n_games: int = 1024,
    n_agents: int | None = None,
    n_items: int | None = None,
    opponents: AgentLike | Sequence[AgentLike] = "tps",
    seed: int | None = None,
    *,
    instance: Instance | None = None,
    distribution: str | Instance | None = None,
    entitlements: Any = None,
    pool_size: int = 1024,
    role: str = "bidder",
    sees_bid: bool = False,
    seat: int | None = None,
    ties: str = "random",
    shield: Number | None = None,
    reward: str = "dense",
    reward_cap: Number | None = None,
    tolerance: Number | None = None,
) -> BiddingVecEnv:
    """Many games in one compiled engine, in the compact encoding. docs/training.md describes the options."""
    one_of(role, "role", ["bidder", "adversary"])
    if sees_bid and role == "bidder":
        raise ValueError('only an adversary sees bids; add role="adversary"')
    players = [agents.make(opponent) for opponent in listed(opponents)]
    draw = drawing(instance, n_agents, n_items, distribution, entitlements)
    pool = Pool.draw([draw], pool_size, tolerance) if instance is None else Pool.of([instance], tolerance)
    kind = "bidder" if role == "bidder" else "seeing" if sees_bid else "sealed"
    options: dict[str, Any] = {"seat": seat, "ties": ties, "shield": shield, "reward": reward, "reward_cap": reward_cap}
    venv = BiddingVecEnv(Arena(pool, players, n_games, kind, **options))
    venv.seed(None if seed is None else whole(seed, "seed"))
    return venv
