"""What an episode's return is measured against."""

from collections.abc import Sequence
from fractions import Fraction

from bidding_env import shares
from bidding_env._exact import Exact, Number, exact, one_of, show


def aps_within(values: Sequence[Exact], b: Fraction, tolerance: Number | None) -> Exact:
    """The APS, or with a tolerance its certified upper bound, so that no fraction of it is overstated."""
    return shares.aps(values, b) if tolerance is None else shares.aps(values, b, tolerance=tolerance).upper


def yardstick(values: Sequence[Exact], b: Fraction, aps: Exact) -> Exact:
    """Her APS; if that is 0, her proportional share; if she values nothing, any number will do."""
    return aps or b * sum(values) or 1


def read_cap(reward: str, reward_cap: Number | None) -> float:
    one_of(reward, "reward", ["dense", "terminal"])
    if reward_cap is None:
        return float("inf")
    if (cap := exact(reward_cap, "reward_cap")) <= 0:
        raise ValueError(f"reward_cap must be above 0, not {show(cap)}")
    return float(cap)
