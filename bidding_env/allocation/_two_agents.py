"""The full APS for two agents (obs:APS-two-agents): cut and choose, with weighted bundles for the cut.

Each bundle of the cutter's certificate is worth her APS. On average they leave the chooser her proportional
share, which is at least her APS, so the one that leaves her most will do.
"""

from bidding_env import shares
from bidding_env.allocation._allocation import Bundles, by_owner
from bidding_env.instance import Instance


def two_agents(instance: Instance) -> Bundles:
    cutter, chooser = instance.values
    offers = shares.aps_certificate(cutter, instance.entitlements[0]).bundles
    kept = set(min((bundle for bundle, _ in offers), key=lambda bundle: instance.value(1, bundle)))
    kept |= {item for item, value in enumerate(cutter) if value > 0 >= chooser[item]}  # No waste.
    return by_owner((item not in kept for item in range(instance.n_items)), 2)
