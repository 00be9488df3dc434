"""The maximum weighted Nash welfare, by trying every allocation. The paper shows that it can be unfair."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from bidding_env._exact import integers
from bidding_env.allocation._allocation import Bundles, by_owner
from bidding_env.instance import Instance

MAX_ALLOCATIONS = 5_000_000
MAX_WEIGHT = 100_000


def nash(instance: Instance) -> Bundles:
    """Give value to as many agents as possible, and maximise the product of value ** entitlement over those."""
    n, m, weights = instance.n_agents, instance.n_items, integers(instance.entitlements)[0]
    if n**m > MAX_ALLOCATIONS or n ** (m + 1) > 8 * MAX_ALLOCATIONS or sum(weights) > MAX_WEIGHT:
        raise ValueError(
            f"nash tries every allocation, up to {MAX_ALLOCATIONS:,} of them (3 × 14, 4 × 11, 5 × 9), "
            f"with entitlements whose denominator is at most {MAX_WEIGHT:,}"
        )
    worth = np.zeros((n, 1))
    for item in range(m):
        gains = np.diag([float(row[item]) for row in instance.values])
        worth = (worth[:, :, None] + gains[:, None, :]).reshape(n, -1)
    served = (worth > 0).sum(axis=0)
    logs = sum(float(b) * np.log(np.where(row > 0, row, 1)) for b, row in zip(instance.entitlements, worth))
    logs = np.where(served == served.max(), logs, -np.inf)

    # Floats propose, and exact products decide among the near-equal. Ties are tried once.
    near = np.flatnonzero(logs >= logs.max() - 1e-9)
    if all(sum(integers(row)[0]) < 2**40 for row in instance.values):
        near = near[np.unique(worth[:, near], axis=1, return_index=True)[1]]
    candidates = (by_owner((k // n ** (m - 1 - item) % n for item in range(m)), n) for k in near.tolist())
    return max(candidates, key=lambda bundles: _welfare(instance, bundles, weights))


def _welfare(instance: Instance, bundles: Bundles, weights: Sequence[int]) -> Fraction:
    values = (Fraction(instance.value(seat, bundle) or 1) for seat, bundle in enumerate(bundles))
    return math.prod((value**weight for value, weight in zip(values, weights)), start=Fraction(1))
