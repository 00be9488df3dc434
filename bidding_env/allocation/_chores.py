"""Chores at most twice the APS (pro:BoBWchores), by rounding the proportional fractional allocation.

Each agent pours her part b of every chore, heaviest first, into slots of size 1. That is a fractional matching of
chores to slots, so a whole one exists. What she gets in a slot is no heavier than all that was in the one
before, so she bears at most her proportional share and one chore more. Each of those is within her APS.
"""

import math
from collections.abc import Iterator

import numpy as np

from bidding_env.allocation._allocation import Bundles, by_owner
from bidding_env.instance import Instance


def chores(instance: Instance) -> Bundles:
    from scipy.optimize import linear_sum_assignment

    slots = []
    slot_owners = []
    for seat in range(instance.n_agents):
        for slot in _slots(instance, seat):
            slots.append(slot)
            slot_owners.append(seat)

    # Any matching keeps the guarantee, so take the lightest.
    burdens = np.array(slots).T  # (chores, slots)
    _, slot_of_chore = linear_sum_assignment(burdens)
    return by_owner((slot_owners[slot] for slot in slot_of_chore), instance.n_agents)


def _slots(instance: Instance, seat: int) -> Iterator[np.ndarray]:
    """Each slot of hers, as the chores' burdens in parts of her total. A chore that is not in the slot has infinity."""
    values = instance.values[seat]
    b = instance.entitlements[seat]
    heaviest_first = instance.rankings[seat][::-1]
    total = sum(values) or 1
    for slot in range(math.ceil(b * instance.n_items)):
        # The chore of rank r fills the stretch from r·b to (r + 1)·b, and slot k that from k to k + 1.
        first_rank = math.floor(slot / b)
        end_rank = math.ceil((slot + 1) / b)
        poured = list(heaviest_first[first_rank:end_rank])
        burdens = np.full(instance.n_items, np.inf)
        burdens[poured] = [values[chore] / total for chore in poured]
        yield burdens
