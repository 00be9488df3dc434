"""Numbers that a batch player works out in Python, once for each instance and seat that she meets."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from bidding_env.batch import BatchContext, Games, Rows
from bidding_env.compiler import kernel
from bidding_env.exact import Exact

Entry: TypeAlias = Callable[[tuple[Exact, ...], Fraction, float], tuple[Any, ...]]
"""From her values, her entitlement and her APS (NaN if it is not known) to a number for each column."""


class SeatTable:
    """A table by instance and seat, with named columns. An entry may be costly, so it is filled when first needed."""

    def __init__(self, context: BatchContext, columns: Sequence[tuple[str, type]], entry: Entry) -> None:
        self._context = context
        self._entry = entry
        self._entries = np.zeros(context.aps.shape, np.dtype(list(columns)))
        self._filled = np.zeros(context.aps.shape, bool)

    def filled_for(self, games: Games, rows: Rows) -> np.ndarray:
        """The table, as a structured array (instance, seat), with the entries of these rows in it."""
        if not _all_filled(self._filled, games.instance, rows):
            instances = games.instance[rows.game]
            for row in np.flatnonzero(~self._filled[instances, rows.seat]):
                self._fill(instances[row], rows.seat[row])
        return self._entries

    def complete(self) -> np.ndarray:
        """The table, with the entries of all seats of all instances in it."""
        for index, instance in enumerate(self._context.instances):
            for seat in range(instance.n_agents):
                self._fill(index, seat)
        return self._entries

    def _fill(self, index: int, seat: int) -> None:
        if self._filled[index, seat]:
            return
        instance = self._context.instances[index]
        aps = self._context.aps[index, seat]
        self._entries[index, seat] = self._entry(instance.values[seat], instance.entitlements[seat], aps)
        self._filled[index, seat] = True


@kernel
def _all_filled(filled: np.ndarray, instance_of_game: np.ndarray, rows: Rows) -> bool:
    n_filled = 0
    for row in range(len(rows.game)):
        n_filled += filled[instance_of_game[rows.game[row]], rows.seat[row]]
    return n_filled == len(rows.game)
