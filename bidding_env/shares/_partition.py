"""The partition that shows a maximin share, and its checker."""

from dataclasses import dataclass
from fractions import Fraction

from bidding_env.exact import Exact, Values, valuation


@dataclass(frozen=True)
class Partition:
    """A split of all items that secures `value`. No split secures more than `upper`.

    Attributes:
        value: What her worst parts are worth together.
        parts: The item indices in each part.
        upper: A bound on the share. It is above `value` only if the search ran out of time.
        takes: She gets this many of the worst parts.
        weights: For the weighted MMS, each part's entitlement over her own, by which its value is divided.
    """

    value: Exact
    parts: tuple[tuple[int, ...], ...]
    upper: Exact
    takes: int = 1
    weights: tuple[Fraction, ...] | None = None

    @property
    def exact(self) -> bool:
        """Whether `value` is the share itself."""
        return self.value == self.upper


def check_partition(values: Values, partition: Partition) -> bool:
    """Check that a partition holds every item once and secures its value. Its `upper` is not checked.

    Args:
        values: Her value for each item.
        partition: The result of `mms_partition` or of one of its relatives.

    Returns:
        True.

    Raises:
        ValueError: If the partition is wrong. The message names the flaw.
    """
    row = valuation(values)
    held = sorted(item for part in partition.parts for item in part)
    if held != list(range(len(row))):
        raise ValueError("the partition is wrong: it does not hold every item exactly once")

    weights = partition.weights or (Fraction(1),) * len(partition.parts)
    worths = []
    for part, weight in zip(partition.parts, weights, strict=True):
        total = sum(row[item] for item in part)
        worths.append(Fraction(total) / weight)
    secured = sum(sorted(worths)[: partition.takes])
    if secured != partition.value:
        raise ValueError(f"the partition is wrong: it secures {secured}, not {partition.value}")
    return True
