"""What the library is measured against."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from scipy.optimize import linprog
from stable_baselines3.common.vec_env import VecEnv


class IdleEnv(VecEnv):
    """Has the spaces of the real vector env, and does nothing."""

    render_mode = None

    def __init__(self, like: VecEnv) -> None:
        super().__init__(like.num_envs, like.observation_space, spaces.Box(-1, 1, (2,), np.float32))
        n = like.num_envs
        self._step = like.reset(), np.zeros(n, np.float32), np.zeros(n, bool), [{}] * n

    def reset(self) -> np.ndarray:
        return self._step[0]

    def step_wait(self) -> Any:
        return self._step

    def get_attr(self, attr_name: str, indices: Any = None) -> list[Any]:
        return [None] * self.num_envs

    def _nothing(self, *arguments: Any) -> Any:
        return None

    step_async = close = set_attr = env_method = env_is_wrapped = _nothing


def oshi_zumo_steps() -> Callable[[], int]:
    """Random legal steps of OpenSpiel's bidding game, through its RL interface."""
    from open_spiel.python import rl_environment

    env = rl_environment.Environment("oshi_zumo")
    lots = np.random.default_rng(0).random((10_000, 2)).tolist()

    def play() -> int:
        step = env.reset()
        for pair in lots:
            legal = step.observations["legal_actions"]
            step = env.step([own[int(lot * len(own))] for own, lot in zip(legal, pair)])
            if step.last():
                step = env.reset()
        return len(lots)

    return play


def prtpy_mms(values: Sequence[int], n_agents: int) -> float:
    import prtpy

    return prtpy.partition(
        prtpy.partitioning.complete_greedy,
        n_agents,
        [value for value in values if value],
        objective=prtpy.obj.MaximizeSmallestSum,
        outputtype=prtpy.out.SmallestSum,
    )


def textbook_aps(values: Sequence[int], b: float) -> int:
    """Binary search on z, with column generation on linprog and a NumPy knapsack (prop:computation-psedu-poly)."""
    low, high = 0, int(b * sum(values) + 1e-9)
    while low < high:
        z = (low + high + 1) // 2
        low, high = (z, high) if _packs(values, z, 1 / b) else (low, z - 1)
    return low


def _packs(values: Sequence[int], z: int, weight: float) -> bool:
    columns = [np.ones(len(values))]
    while True:
        found = linprog(-np.ones(len(columns)), np.array(columns).T, np.ones(len(values)))
        if -found.fun >= weight - 1e-9:
            return True
        cost, bundle = _cheapest(values, -found.ineqlin.marginals, z)
        if cost >= 1 - 1e-9:
            return False
        columns.append(bundle)


def _cheapest(values: Sequence[int], prices: np.ndarray, z: int) -> tuple[float, np.ndarray]:
    costs, levels, bought = np.r_[0, np.full(z, np.inf)], np.arange(z + 1), []
    for value, price in zip(values, prices):
        with_it = costs[np.maximum(0, levels - value)] + price
        bought.append(with_it < costs)
        costs = np.minimum(costs, with_it)
    bundle, level = np.zeros(len(values)), z
    for item in reversed(range(len(values))):
        if bought[item][level]:
            bundle[item], level = 1, max(0, level - values[item])
    return costs[z], bundle
