"""Seeded random instances."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bidding_env._exact import one_of, whole
from bidding_env.instance._instance import Instance, check_size

POINTS = 1000


def _points(parts: np.ndarray) -> np.ndarray:
    """Round each row of parts to whole points that sum to exactly 1000, as on Spliddit."""
    marks = np.rint(np.cumsum(parts, axis=1) * POINTS).astype(int)
    return np.diff(marks, axis=1, prepend=0)


def _dirichlet(rng: np.random.Generator, n: int, m: int) -> np.ndarray:
    return _points(rng.dirichlet(np.ones(m), size=n))


def _uniform(rng: np.random.Generator, n: int, m: int) -> np.ndarray:
    return rng.integers(0, 101, size=(n, m))


def _correlated(rng: np.random.Generator, n: int, m: int) -> np.ndarray:
    return _points(0.7 * rng.dirichlet(np.ones(m)) + 0.3 * rng.dirichlet(np.ones(m), size=n))


def _identical(rng: np.random.Generator, n: int, m: int) -> np.ndarray:
    return np.repeat(_dirichlet(rng, 1, m), n, axis=0)


DISTRIBUTIONS: dict[str, Callable[[np.random.Generator, int, int], np.ndarray]] = {
    "dirichlet": _dirichlet,
    "uniform": _uniform,
    "correlated": _correlated,
    "identical": _identical,
}


def generate(
    n_agents: int,
    n_items: int,
    distribution: str | Instance = "dirichlet",
    entitlements: Any = "equal",
    seed: int | np.random.Generator | None = None,
) -> Instance:
    """Draw an instance.

    `distribution` is "dirichlet", "uniform", "correlated" or "identical", or a population table (an
    `Instance`) from which people and items are drawn without replacement. `entitlements` is "equal",
    "random" (whole weights from 1 to 10) or a list of weights.
    """
    check_size(whole(n_agents, "n_agents", 1), whole(n_items, "n_items", 1))
    rng = np.random.default_rng(seed)
    if isinstance(entitlements, str):
        one_of(entitlements, "entitlements, unless it is a list of weights,", ["equal", "random"])
        entitlements = rng.integers(1, 11, n_agents) if entitlements == "random" else None
    if not isinstance(distribution, Instance):
        one_of(distribution, "distribution", DISTRIBUTIONS)
        return Instance(DISTRIBUTIONS[distribution](rng, n_agents, n_items).tolist(), entitlements)
    table = distribution
    if n_agents > table.n_agents or n_items > table.n_items:
        raise ValueError(
            f"cannot draw {n_agents} people and {n_items} items from a population of "
            f"{table.n_agents} people and {table.n_items} items"
        )
    people = rng.choice(table.n_agents, n_agents, replace=False)
    items = rng.choice(table.n_items, n_items, replace=False)
    return Instance(
        [[table.values[person][item] for item in items] for person in people],
        entitlements,
        agent_names=[table.agent_names[person] for person in people],
        item_names=[table.item_names[item] for item in items],
    )
