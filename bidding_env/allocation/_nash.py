"""The maximum weighted Nash welfare, by trying every allocation. The paper shows that it can be unfair.

An allocation is a number in base n, with a digit for each item's owner and item 0 first.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from bidding_env.allocation._allocation import Bundles, by_owner
from bidding_env.exact import integers
from bidding_env.instance import Instance

MAX_ALLOCATIONS = 5_000_000
MAX_TABLE = 8 * MAX_ALLOCATIONS
"""Floats: one for each agent in each allocation."""
MAX_WEIGHT = 100_000
"""The entitlements' common denominator, which is an exponent in the exact comparison."""


def nash(instance: Instance) -> Bundles:
    """Give value to as many agents as possible, and maximise the product of value ** entitlement over those."""
    weights, _ = integers(instance.entitlements)
    n_allocations = instance.n_agents**instance.n_items
    if n_allocations > MAX_ALLOCATIONS or instance.n_agents * n_allocations > MAX_TABLE or sum(weights) > MAX_WEIGHT:
        raise ValueError(
            f"nash tries every allocation, up to {MAX_ALLOCATIONS:,} of them (3 × 14, 4 × 11, 5 × 9), "
            f"with entitlements whose denominator is at most {MAX_WEIGHT:,}"
        )

    # Floats propose, and exact products decide among the near-equal.
    candidates = (_bundles_of(number, instance) for number in _nearly_best(instance))
    return max(candidates, key=lambda bundles: _exact_welfare(instance, bundles, weights))


def _nearly_best(instance: Instance) -> list[int]:
    """The allocations whose welfare is the highest, as far as floats can tell."""
    worth = _worth_in_every_allocation(instance)  # (agents, allocations)
    log_welfare = np.zeros(worth.shape[1])
    for b, row in zip(instance.entitlements, worth):
        log_welfare += float(b) * np.log(np.where(row > 0, row, 1))  # An agent with nothing is left out.
    n_served = (worth > 0).sum(axis=0)
    log_welfare[n_served < n_served.max()] = -np.inf
    near = np.flatnonzero(log_welfare >= log_welfare.max() - 1e-9)

    # Where floats tell all sums apart, one allocation stands for all that give everyone the same values.
    totals = [sum(integers(values)[0]) for values in instance.values]
    if max(totals) < 2**40:
        _, firsts = np.unique(worth[:, near], axis=1, return_index=True)
        near = near[firsts]
    return near.tolist()


def _worth_in_every_allocation(instance: Instance) -> np.ndarray:
    worth = np.zeros((instance.n_agents, 1))
    for item in range(instance.n_items):
        gains = np.diag([float(values[item]) for values in instance.values])  # (agents, the item's owner)
        with_item = worth[:, :, None] + gains[:, None, :]  # (agents, allocations so far, the item's owner)
        worth = with_item.reshape(instance.n_agents, -1)
    return worth


def _bundles_of(number: int, instance: Instance) -> Bundles:
    owners = []
    for _ in range(instance.n_items):
        number, owner = divmod(number, instance.n_agents)
        owners.append(owner)
    return by_owner(reversed(owners), instance.n_agents)


def _exact_welfare(instance: Instance, bundles: Bundles, weights: Sequence[int]) -> Fraction:
    """The welfare to the power of the entitlements' denominator, which keeps it rational."""
    welfare = Fraction(1)
    for seat, bundle in enumerate(bundles):
        value = instance.value(seat, bundle)
        if value:
            welfare *= Fraction(value) ** weights[seat]
    return welfare
