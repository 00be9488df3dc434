"""The worlds that she trains in, side by side. She is never told which one she is in, so she learns to tell."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from bidding_env import shares
from training.draws import draw
from training.evaluation import TASKS
from training.vector import SELF, Pool

Draws = tuple[tuple[Any, ...], ...]
"""Kinds of instance, each as arguments of `generate`."""


class World(NamedTuple):
    name: str
    weight: float
    """Its part of the learner's seats, relative to the other worlds."""
    draws: Draws
    rivals: tuple[str, ...] = ("tps",)
    """Each rival seat draws one of them."""
    values: str = "private"
    shield: str | None = None
    reward_scale: float = 1.0
    """Where little can be gained, gains are magnified, so that they are not lost among the other worlds' noise."""
    pool_part: float = 1.0
    """The part of the run's `pool_size` that it draws. It is less where instances are costly to prepare."""

    @property
    def is_scored(self) -> bool:
        """Whether a task of its name places her between a rule and a ceiling."""
        return self.name in TASKS and TASKS[self.name].has_ceiling

    def pool(self, pool_size: int) -> Pool:
        return _pool(self.draws, max(1, round(pool_size * self.pool_part)))


@lru_cache(maxsize=8)
def _pool(draws: Draws, size: int) -> Pool:
    """Training instances, with rewards in parts of the TPS. That is close to the APS, and takes no time to find."""
    instances = draw(draws, size, "pool")
    yardsticks = np.zeros((size, max(instance.n_agents for instance in instances)))
    for index, instance in enumerate(instances):
        for seat in range(instance.n_agents):
            yardsticks[index, seat] = shares.tps(instance.values[seat], instance.entitlements[seat])
    return Pool.measured_by(instances, yardsticks)


_PRIVATE = (TASKS["private"].draw,)
_CORRELATED = (TASKS["correlated"].draw,)
_IDENTICAL = (TASKS["identical"].draw,)
_SECRET_RIVALS = tuple(rival.name for rival in TASKS["mixed"].rivals)
_MANY_ITEMS = (
    TASKS["large"].draw,
    TASKS["large"].draw,
    (4, 40, "dirichlet", "random"),
    (8, 30, "correlated", "random"),
)
_OTHER_SIZES = tuple(
    (n_agents, n_items, distribution, entitlements)
    for n_agents, n_items in [
        (2, 5),
        (2, 10),
        (2, 20),
        (3, 6),
        (3, 12),
        (3, 20),
        (4, 7),
        (4, 11),
        (5, 8),
        (5, 16),
        (6, 20),
    ]
    for distribution in ["dirichlet", "dirichlet", "uniform", "correlated", "identical"]
    for entitlements in ["equal", "random"]
)

EXPERT = (
    World("private", 3.5, _PRIVATE, reward_scale=1.25),
    World("shielded", 1, _PRIVATE, shield="minimax", pool_part=0.5),
    World("correlated", 3, _CORRELATED, reward_scale=2),
    World("identical", 0.75, _IDENTICAL, reward_scale=2),
    World("public", 0.75, _CORRELATED, values="public", reward_scale=1.5),
    World("mixed", 2, _CORRELATED, rivals=_SECRET_RIVALS, reward_scale=1.5, pool_part=0.5),
    World("large", 1, _MANY_ITEMS, pool_part=0.125),
    World("other sizes", 1.5, _OTHER_SIZES),
    World("self-play", 3, _PRIVATE, rivals=(SELF,), reward_scale=1.25),
)
QUICK = (
    World("private", 1, _PRIVATE),
    World("identical", 1, _IDENTICAL, reward_scale=2),
)
WORLDS = {"expert": EXPERT, "quick": QUICK}
"""By the name of the preset."""
