"""Which random instances to train and judge on."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from bidding_env import Instance, generate
from bidding_env.envs import drawing
from bidding_env.exact import brief
from bidding_env.instance import DISTRIBUTIONS

MIX = [
    *[(3, 12, "dirichlet", "random")] * 4,
    (2, 8, "dirichlet", "random"),
    (3, 12, "uniform", "random"),
    (3, 10, "correlated", "random"),
    (4, 8, "dirichlet", "equal"),
    (4, 11, "dirichlet", "equal"),
    (5, 16, "dirichlet", "random"),
]
"""The default draws, as arguments of `generate`."""


def draw(draws: Sequence[tuple[Any, ...]], count: int, purpose: str) -> list[Instance]:
    """Each purpose has a stream of its own, which no whole-number seed gives. So only "pool" is ever trained on."""
    rng = np.random.default_rng(np.random.SeedSequence(0, spawn_key=tuple(purpose.encode())))
    return [generate(*draws[k % len(draws)], seed=rng) for k in range(count)]  # type: ignore[misc]


def read_draw(n_agents: int | None, n_items: int | None, distribution: Any, entitlements: Any) -> tuple[Any, ...]:
    """The arguments of `generate`, from the forms that a command line gives them."""
    if isinstance(distribution, str) and distribution not in DISTRIBUTIONS:
        if not os.path.exists(distribution):
            raise ValueError(
                f"the distribution {brief(distribution)} is no file, nor one of {', '.join(DISTRIBUTIONS)}"
            )
        distribution = Instance.load(distribution)
    if isinstance(entitlements, str) and entitlements not in ("equal", "random"):
        entitlements = entitlements.replace(",", ":").split(":")
    return drawing(None, n_agents, n_items, distribution, "random" if entitlements is None else entitlements)
