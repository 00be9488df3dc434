"""The forms that an action takes, and what each means as a bid and a selection."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from gymnasium import spaces

from bidding_env._exact import Number, brief
from bidding_env.game import Game, IllegalMoveError

LEVELS = 25
"""Discrete action k below this bids k/24 of her budget. The items follow, and then "done"."""


@dataclass(frozen=True)
class Move:
    """An exact action for any env: her bid, and the items that she takes if it wins."""

    bid: Number | None = None
    items: Iterable[int] | None = None


class UnitBox(spaces.Box):
    """Box(-1, 1). It draws the same samples as any Box, whose general method takes as long as a whole turn."""

    def __init__(self, size: int) -> None:
        super().__init__(-1, 1, (size,), np.float32)

    def sample(self, mask: None = None, probability: None = None) -> np.ndarray:
        if mask is not None or probability is not None:
            return super().sample(mask, probability)
        return self.np_random.uniform(-1, 1, self.shape).astype(np.float32)


class MaskedDiscrete(spaces.Discrete):
    """Samples legal actions when no mask is given, as the API checkers of PettingZoo and SB3 assume."""

    legal: np.ndarray | None = None

    def sample(self, mask: Any = None, probability: Any = None) -> Any:
        return super().sample(self.legal if mask is None and probability is None else mask, probability)


def read_box(action: Any, size: int, name: str) -> list[float]:
    try:
        entries = np.asarray(action, dtype=float)
    except (TypeError, ValueError):
        raise IllegalMoveError(f"{name}'s action is {brief(action)}; give {size} numbers or a Move") from None
    if entries.shape != (size,):
        raise IllegalMoveError(f"{name}'s action has shape {entries.shape}; give {size} numbers or a Move")
    listed = entries.tolist()
    for entry in listed:
        if not -1 <= entry <= 1:
            raise IllegalMoveError(f"{name}'s action holds {entry}; each entry must be from -1 to 1, not NaN")
    return listed


def read_index(action: Any, mask: np.ndarray, name: str) -> int:
    if isinstance(action, np.ndarray) and action.size == 1:
        action = action.item()
    if isinstance(action, bool) or not isinstance(action, int | np.integer) or not 0 <= action < len(mask):
        raise IllegalMoveError(f"{name}'s action is {brief(action)}; give 0 to {len(mask) - 1}, or a Move")
    if not mask[action]:
        raise IllegalMoveError(f"{name}'s action {action} is masked now; choose one that action_mask allows")
    return int(action)


def part_of(budget: Fraction, part: float) -> Fraction:
    """A part of her budget. Within float32's rounding of 1/k it is 1/k, so that she can pay for k items."""
    if part > 1e-4 and abs(part - 1 / (k := round(1 / part))) < 1e-7:
        return budget / k
    numerator, denominator = part.as_integer_ratio()
    return Fraction(budget.numerator * numerator, budget.denominator * denominator)


def preferred(game: Game, seat: int, price: Fraction, entries: list[float]) -> list[int]:
    """Entry 1 runs from one item to all that she can afford. The rest order the items, before her values."""
    most, left = game.affordable(seat, price), set(game.remaining)
    count = min(most, 1 + int((entries[1] + 1) / 2 * most))
    by_value = filter(left.__contains__, game.instance.rankings[seat])
    return sorted(by_value, key=entries[2:].__getitem__, reverse=True)[:count]
