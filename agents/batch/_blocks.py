"""Asking a learned policy about a few hundred rows at a time."""

from typing import Any

from bidding_env.batch import BatchContext, Games, Rows

BLOCK = 512
"""So many rows' features and layers fit in the processor's cache, and the allocator reuses their memory.
It hands larger arrays back to the system after each round, and faulting them in again takes a third of the time."""


class PlayerInBlocks:
    """The batch player of an agent whose move in one row does not depend on her other rows."""

    def __init__(self, agent: Any, context: BatchContext) -> None:
        self._player = agent.batch_player(context)
        self.needs_history = self._player.needs_history

    def move(self, games: Games, rows: Rows) -> None:
        for first in range(0, len(rows.game), BLOCK):
            block = slice(first, first + BLOCK)
            self._player.move(games, Rows(rows.game[block], rows.seat[block]))
