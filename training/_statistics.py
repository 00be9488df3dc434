"""Means with 95% intervals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Estimate(NamedTuple):
    mean: float
    margin: float | None
    """Half the width of the 95% interval. None with fewer than two independent groups."""

    def __str__(self) -> str:
        return f"{self.mean:.3f}" + ("" if self.margin is None else f" ± {self.margin:.3f}")


def estimate(samples: Sequence[float], groups: Sequence[int] | None = None) -> Estimate:
    """Student's interval. Samples of one group, such as the seats of an instance, may depend on each other."""
    from scipy.special import stdtrit

    values = np.array(samples, float)
    labels = np.arange(len(values)) if groups is None else np.unique(groups, return_inverse=True)[1]
    residuals = np.bincount(labels, values - values.mean())
    if (k := len(residuals)) < 2:
        return Estimate(float(values.mean()), None)
    error = np.sqrt(k / (k - 1) * (residuals**2).sum()) / len(values)
    return Estimate(float(values.mean()), float(stdtrit(k - 1, 0.975) * error))
