"""A local search over instances, for the one on which an agent secures the least of her APS."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from agents._audit.search import Audit, worst_case
from agents._registry import AgentLike, make
from bidding_env import shares
from bidding_env._exact import whole

_ENTITLEMENTS = [Fraction(*pair) for pair in [(1, 2), (1, 3), (1, 4), (1, 5), (2, 3), (2, 5), (3, 10), (1, 6)]]
_DRAWS, _PATIENCE = 30, 25


def hunt(
    agent: AgentLike,
    *,
    tries: int = 300,
    max_items: int = 11,
    seed: int = 0,
    progress: Callable[[int], None] = lambda done: None,
    **options: Any,
) -> Audit:
    """Audit an agent on `tries` small instances, and return the audit with her lowest fraction of the APS.

    It takes the worst of some random ones, changes a value at a time, and starts afresh when that stops
    helping. A lower fraction may exist. The other options are those of `worst_case`.
    """
    player, rng = make(agent), np.random.default_rng(whole(seed, "seed"))
    whole(max_items, "max_items", 3, 20)
    lowest: tuple[Fraction, Audit] | None = None
    current, level, start, stale = _draw(rng, max_items), Fraction(0), 0, 0
    for done in range(whole(tries, "tries", 1)):
        if stale > _PATIENCE:
            start = done
        drawing = done - start < _DRAWS
        values, b = _draw(rng, max_items) if drawing else _nudge(rng, *current)
        audit = worst_case(player, values, b, seed=seed, **options)
        fraction = Fraction(audit.value, audit.aps)
        stale = 0 if drawing or fraction < level else stale + 1
        if done == start or fraction <= level:
            current, level = (values, b), fraction
        if lowest is None or fraction < lowest[0]:
            lowest = fraction, audit
        progress(done + 1)
    assert lowest is not None
    return lowest[1]


def _draw(rng: np.random.Generator, max_items: int) -> tuple[list[int], Fraction]:
    """Hard instances tend to have a few distinct values, or one huge one. At least 1/b items make the APS positive."""
    while True:
        b, levels = _ENTITLEMENTS[rng.integers(len(_ENTITLEMENTS))], rng.integers(1, 25, rng.integers(2, 5))
        values = rng.choice(levels, rng.integers(max(3, max_items // 2), max_items + 1)).tolist()
        values[0] *= int(rng.choice([1, 1, 30]))
        if shares.tps(values, b):
            return sorted(values, reverse=True), b


def _nudge(rng: np.random.Generator, values: list[int], b: Fraction) -> tuple[list[int], Fraction]:
    item, changed = rng.integers(len(values)), values[:]
    near, far = values[item] + rng.choice([-3, -1, 1, 3]), values[item] * rng.choice([0.5, 2])
    changed[item] = max(1, min(10_000, int(rng.choice([near, far, rng.choice(values)]))))
    return sorted(changed, reverse=True), b
