"""The caps on the items' weights in a packing, and their form in whole numbers."""

import math
import operator
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from bidding_env.shares._knapsack import Bundle

Packing: TypeAlias = dict[Bundle, Fraction]
"""Bundles with weights that sum to 1. The weight of an item, over all bundles that hold it, is within its cap."""


class Caps:
    """The most weight that a packing may put on each item: b for a good, and 1 − b for being spared a chore."""

    def __init__(self, fractions: Sequence[Fraction]) -> None:
        self.fractions = fractions
        self.denominator = math.lcm(*(cap.denominator for cap in fractions))
        self.numerators = [cap.numerator * (self.denominator // cap.denominator) for cap in fractions]

    def __len__(self) -> int:
        return len(self.fractions)

    def budget(self, prices: Sequence[int]) -> int:
        """Her budget at these prices, Σ cap · price. It is rounded down, since whole prices make whole costs."""
        scaled_budget = sum(map(operator.mul, prices, self.numerators))
        return scaled_budget // self.denominator
