"""Checking a learner's actions before anything is played."""

from typing import Any

import numpy as np
from gymnasium import spaces

from bidding_env.compiler import kernel
from bidding_env.envs import ROUNDING
from bidding_env.exact import brief


class ActionReader:
    """Turns what a trainer passes into the array that an encoding takes, or says what is wrong with it."""

    def __init__(self, space: spaces.Box | spaces.MultiDiscrete, n_rows: int, rows_per_game: int) -> None:
        self._shape = (n_rows, *space.shape)
        self._rows_per_game = rows_per_game
        self._is_discrete = isinstance(space, spaces.MultiDiscrete)
        if isinstance(space, spaces.MultiDiscrete):
            self._lowest = space.start.astype(float)
            self._highest = self._lowest + space.nvec - 1
        else:
            self._lowest = space.low.astype(float)
            self._highest = space.high.astype(float)

    def read(self, actions: Any) -> np.ndarray:
        """(row, entry), in float64, or in int64 for a discrete space."""
        try:
            numbers = np.ascontiguousarray(actions, float)
        except (TypeError, ValueError):
            raise ValueError(f"the actions are {brief(actions)}; give an array of shape {self._shape}") from None
        if numbers.shape != self._shape:
            raise ValueError(f"the actions have shape {numbers.shape}; give {self._shape}")

        row, entry = _first_illegal(numbers, self._lowest, self._highest, self._is_discrete)
        if row >= 0 and not self._is_discrete:
            numbers = self._without_rounding(numbers)
            row, entry = _first_illegal(numbers, self._lowest, self._highest, False)
        if row >= 0:
            kind = "a whole number from " if self._is_discrete else ""
            raise ValueError(
                f"the action for game {row // self._rows_per_game} is {brief(numbers[row].tolist())}; "
                f"give {kind}{self._lowest[entry]:g} to {self._highest[entry]:g}, not NaN"
            )
        if self._is_discrete:
            return numbers.astype(np.int64)
        return numbers

    def _without_rounding(self, numbers: np.ndarray) -> np.ndarray:
        """Move the entries that are just past a bound onto it. A wrapper that rescales in float32 makes those."""
        clipped = numbers.clip(self._lowest, self._highest)
        return np.where(abs(numbers - clipped) <= ROUNDING, clipped, numbers)


@kernel
def _first_illegal(actions: np.ndarray, lowest: np.ndarray, highest: np.ndarray, whole: bool) -> tuple[int, int]:
    """The row and entry of the first number that is out of its range, or -1 twice."""
    for row in range(len(actions)):
        for entry in range(len(lowest)):
            number = actions[row, entry]
            if not lowest[entry] <= number <= highest[entry] or (whole and number != np.floor(number)):
                return row, entry
    return -1, -1
