"""The instances that training draws from, with their APS values, which are cached on disk."""

import contextlib
import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from agents._audit.search import pooled
from agents._policy import read_arrays, write_arrays
from bidding_env import Game, Instance
from bidding_env._exact import Number, whole
from bidding_env._storage import stamp
from bidding_env.envs._rewards import aps_within
from training._draws import draw
from training._tasks import cache_folder

MAX_VALUES = 2 * 10**7


class Pool(NamedTuple):
    instances: list[Instance]
    aps: np.ndarray
    """By instance and seat."""
    digest: str

    @classmethod
    def of(cls, instances: Sequence[Instance], tolerance: Number | None = None) -> "Pool":
        content = hashlib.sha256(repr(tolerance).encode())
        for instance in instances:
            content.update(repr((Game.start(instance).instance.values, instance.entitlements)).encode())
        path = cache_folder() / f"aps-{content.hexdigest()[:32]}.npz"
        try:
            aps = read_arrays(path, "aps-cache", 1)[1]["aps"]
        except (ValueError, KeyError):
            aps = np.zeros((len(instances), max(instance.n_agents for instance in instances)))
            for row, instance in zip(aps, instances):
                for seat, (values, b) in enumerate(zip(instance.values, instance.entitlements)):
                    row[seat] = aps_within(values, b, tolerance)
            with contextlib.suppress(ValueError):  # With no cache to write to, the next start is merely slower.
                write_arrays(path, stamp("aps-cache", 1), {"aps": aps})
        return cls(list(instances), aps, content.hexdigest())

    @classmethod
    def draw(cls, draws: Sequence[tuple[Any, ...]], size: int, tolerance: Number | None = None) -> "Pool":
        largest = max(whole(n, "n_agents", 1) * whole(m, "n_items", 1) for n, m, *_ in draws)
        if whole(size, "pool_size", 1) * largest > MAX_VALUES:
            raise ValueError(f"the pool is past the limit of {MAX_VALUES:,} values; lower pool_size")
        return cls.of(draw(draws, size, "pool"), tolerance)

    def seats(self, seat: int | None) -> np.ndarray:
        """Every (instance, seat), or those with one seat."""
        if seat is not None:
            whole(seat, "seat", 0, min(instance.n_agents for instance in self.instances) - 1)
        pairs = ((k, s) for k, instance in enumerate(self.instances) for s in range(instance.n_agents))
        return np.array([pair for pair in pairs if seat in (None, pair[1])])

    def duels(self, seat: int | None = None) -> "Pool":
        """For each of those seats, her game against one opponent who holds all other money."""
        if any(instance.n_agents == 1 for instance in self.instances):
            raise ValueError("an adversary needs instances with at least two agents")
        places = self.seats(seat)
        instances = [pooled(self.instances[k].values[s], self.instances[k].entitlements[s]) for k, s in places]
        aps = np.full((len(places), self.aps.shape[1]), np.nan)
        aps[:, 0] = self.aps[tuple(places.T)]
        return Pool(instances, aps, self.digest)
