"""Chores at most twice the APS (pro:BoBWchores), by rounding the proportional fractional allocation.

Each agent pours her part of every chore, heaviest first, into slots of size 1. That is a fractional matching of
chores to slots, so a whole one exists. What she gets in a slot is no heavier than all that was in the one
before, so she bears at most her proportional share and one chore more. Each of those is within her APS.
"""

import math

import numpy as np

from bidding_env.allocation._allocation import Bundles, by_owner
from bidding_env.instance import Instance


def chores(instance: Instance) -> Bundles:
    from scipy.optimize import linear_sum_assignment

    m, owners, slots = instance.n_items, [], []
    for seat, (row, b) in enumerate(zip(instance.values, instance.entitlements)):
        heaviest_first, share = instance.rankings[seat][::-1], sum(row) or 1
        for k in range(math.ceil(b * m)):
            poured = list(heaviest_first[math.floor(k / b) : math.ceil((k + 1) / b)])
            slots.append(np.full(m, np.inf))
            slots[-1][poured] = [row[item] / share for item in poured]  # Of all matchings, take the lightest.
            owners.append(seat)
    return by_owner((owners[slot] for slot in linear_sum_assignment(np.array(slots).T)[1]), instance.n_agents)
