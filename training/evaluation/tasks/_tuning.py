"""Searching for the best setting of the one-line rule. A setting's merit is her mean capped fraction in fixed games.

Settings are counted in hundredths here, so that each is a short decimal. Of equally good ones, the first is kept.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeAlias

import numpy as np

from training.evaluation.tasks._task import Rule

Merits: TypeAlias = Callable[[Sequence[Rule]], list[float]]

_COARSE_FACTORS = range(10, 151, 10)
_COARSE_TAKES = range(0, 151, 25)
_CLIMBING_STEPS = [(10, 100), (4, 15)]  # Of the factor and of `take`.


def search_grid(merits: Merits) -> Rule:
    """The best of a coarse grid, and then of a fine one around that."""
    factor, take = _best_of_grid(merits, _COARSE_FACTORS, _COARSE_TAKES)
    fine_factors = range(factor - 7, factor + 8)
    fine_takes = range(max(0, take - 15), take + 16, 5)
    return _rule(*_best_of_grid(merits, fine_factors, fine_takes))


def climb(merit: Callable[[Rule], float]) -> Rule:
    """A local best, for where a grid would take too long. From the fair price, it moves to the best neighbour."""
    merit = cache(merit)
    setting = (100, 0)
    for factor_step, take_step in _CLIMBING_STEPS:
        while True:
            factor, take = setting
            nearby = [
                setting,
                (max(0, factor - factor_step), take),
                (factor + factor_step, take),
                (factor, max(0, take - take_step)),
                (factor, take + take_step),
            ]
            best = max(nearby, key=lambda each: merit(_rule(*each)))
            if best == setting:
                break
            setting = best
    return _rule(*setting)


def _best_of_grid(merits: Merits, factors: range, takes: range) -> tuple[int, int]:
    # (takes, factors). One row at a time keeps a batch small.
    grid = np.array([merits([_rule(factor, take) for factor in factors]) for take in takes])
    row, column = np.unravel_index(grid.argmax(), grid.shape)
    return factors[column], takes[row]


def _rule(factor: int, take: int) -> Rule:
    return Rule(factor / 100, take / 100)
