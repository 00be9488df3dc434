"""The partition that shows a maximin share, and its checker."""

from dataclasses import dataclass
from fractions import Fraction

from bidding_env._exact import Exact, Values, valuation


@dataclass(frozen=True)
class Partition:
    """A split of all items that secures `value`. No split secures more than `upper`."""

    value: Exact
    parts: tuple[tuple[int, ...], ...]
    upper: Exact
    takes: int = 1
    """She gets this many of the worst parts."""
    weights: tuple[Fraction, ...] | None = None
    """For the weighted MMS: each part's entitlement over her own, by which its value is divided."""

    @property
    def exact(self) -> bool:
        return self.value == self.upper


def check_partition(values: Values, partition: Partition) -> bool:
    """Return True if the parts hold every item once and secure the value, and raise a ValueError if not."""
    row = valuation(values)
    if sorted(item for part in partition.parts for item in part) != list(range(len(row))):
        raise ValueError("the partition is wrong: it does not hold every item exactly once")
    weights = partition.weights or (Fraction(1),) * len(partition.parts)
    worth = sorted(Fraction(sum(row[j] for j in part)) / w for part, w in zip(partition.parts, weights, strict=True))
    if (secured := sum(worth[: partition.takes])) != partition.value:
        raise ValueError(f"the partition is wrong: it secures {secured}, not {partition.value}")
    return True
