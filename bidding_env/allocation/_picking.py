"""Picking in turn. In order of entitlement it gives unit-demand agents their full APS (sec:unit-demand).

Whoever picks before her has an entitlement of at least b, so she is among the first 1/b. Her first pick is then at
least her ⌈1/b⌉-th best item, which is her APS.
"""

from collections.abc import Iterable
from itertools import cycle, islice

from bidding_env.allocation._allocation import Bundles, by_owner
from bidding_env.instance import Instance


def picking(instance: Instance) -> Bundles:
    order = sorted(range(instance.n_agents), key=instance.entitlements.__getitem__, reverse=True)
    turns = islice(cycle(order), instance.n_items)
    return pick_in_turn(instance, turns)


def pick_in_turn(instance: Instance, turns: Iterable[int]) -> Bundles:
    """On each turn, that seat takes her best remaining item. There is a turn for every item."""
    owners: dict[int, int] = {}
    # An item that she has passed is gone for good, so she goes down her ranking only once.
    rankings = [iter(ranking) for ranking in instance.rankings]
    for seat in turns:
        best_left = next(item for item in rankings[seat] if item not in owners)
        owners[best_left] = seat
    return by_owner((owners[item] for item in range(instance.n_items)), instance.n_agents)
