"""Picking in turn. In order of entitlement it gives unit-demand agents their full APS (sec:unit-demand)."""

from collections.abc import Iterable
from itertools import cycle, islice

from bidding_env.allocation._allocation import Bundles, by_owner
from bidding_env.instance import Instance


def picking(instance: Instance) -> Bundles:
    order = sorted(range(instance.n_agents), key=instance.entitlements.__getitem__, reverse=True)
    return pick_in_turn(instance, islice(cycle(order), instance.n_items))


def pick_in_turn(instance: Instance, turns: Iterable[int]) -> Bundles:
    """On each turn, that seat takes her best remaining item."""
    owners: dict[int, int] = {}
    wishes = [iter(ranking) for ranking in instance.rankings]
    for seat in turns:
        owners[next(item for item in wishes[seat] if item not in owners)] = seat
    return by_owner(map(owners.__getitem__, range(instance.n_items)), instance.n_agents)
