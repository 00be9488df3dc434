"""Seeded random instances. A distribution draws whole values of shape (n_agents, n_items)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bidding_env.exact import one_of, whole
from bidding_env.instance._input import check_size
from bidding_env.instance._instance import Instance

POINTS = 1000
"""What an agent's values sum to, in every distribution but "uniform"."""


def _points(parts: np.ndarray) -> np.ndarray:
    """Round each row of parts to whole points that sum to exactly 1000, as on Spliddit."""
    # Rounding the running sums, and not the parts themselves, keeps the total.
    running_sums = np.rint(np.cumsum(parts, axis=1) * POINTS).astype(int)
    return np.diff(running_sums, axis=1, prepend=0)


def _dirichlet(rng: np.random.Generator, n_agents: int, n_items: int) -> np.ndarray:
    """Each agent splits her points at random, independently of the others."""
    return _points(rng.dirichlet(np.ones(n_items), size=n_agents))


def _uniform(rng: np.random.Generator, n_agents: int, n_items: int) -> np.ndarray:
    """Each value is from 0 to 100."""
    return rng.integers(0, 101, size=(n_agents, n_items))


def _correlated(rng: np.random.Generator, n_agents: int, n_items: int) -> np.ndarray:
    """Most of a value is common to all, and the rest is her own taste."""
    common = rng.dirichlet(np.ones(n_items))
    own = rng.dirichlet(np.ones(n_items), size=n_agents)
    return _points(0.7 * common + 0.3 * own)


def _identical(rng: np.random.Generator, n_agents: int, n_items: int) -> np.ndarray:
    """Everyone has the same values."""
    common = _dirichlet(rng, 1, n_items)
    return np.repeat(common, n_agents, axis=0)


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

    Args:
        n_agents: How many agents it has.
        n_items: How many items it has.
        distribution: "dirichlet", "uniform", "correlated" or "identical"; or a population, as an `Instance` from
            which people and items are drawn without replacement.
        entitlements: "equal", "random" (whole weights from 1 to 10) or a weight for each agent.
        seed: A number that repeats the draw, or a generator to draw from.

    Returns:
        The instance.
    """
    check_size(whole(n_agents, "n_agents", 1), whole(n_items, "n_items", 1))
    rng = np.random.default_rng(seed)
    weights = _weights(rng, entitlements, n_agents)
    if isinstance(distribution, Instance):
        return _sample(rng, distribution, n_agents, n_items, weights)
    one_of(distribution, "distribution", DISTRIBUTIONS)
    values = DISTRIBUTIONS[distribution](rng, n_agents, n_items)
    return Instance(values.tolist(), weights)


def _weights(rng: np.random.Generator, entitlements: Any, n_agents: int) -> Any:
    if not isinstance(entitlements, str):
        return entitlements
    one_of(entitlements, "entitlements, unless it is a list of weights,", ["equal", "random"])
    if entitlements == "random":
        return rng.integers(1, 11, n_agents)
    return None


def _sample(rng: np.random.Generator, table: Instance, n_agents: int, n_items: int, weights: Any) -> Instance:
    """Some of a population's people and items."""
    if n_agents > table.n_agents or n_items > table.n_items:
        raise ValueError(
            f"cannot draw {n_agents} people and {n_items} items from a population of "
            f"{table.n_agents} people and {table.n_items} items"
        )
    people = rng.choice(table.n_agents, n_agents, replace=False)
    items = rng.choice(table.n_items, n_items, replace=False)
    return Instance(
        [[table.values[person][item] for item in items] for person in people],
        weights,
        agent_names=[table.agent_names[person] for person in people],
        item_names=[table.item_names[item] for item in items],
    )
