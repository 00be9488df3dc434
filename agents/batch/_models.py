"""Other people's models in the compact encoding, asked for all their games at once."""

from typing import Any

import numpy as np

from bidding_env.batch import BatchContext, CompactEncoding, Games, Rows


class ModelPlayer:
    """The batch player of an agent with `compact_features` and `act_batch(observations, state, starts)`.

    A recurrent model's state is a tuple of arrays with the rows on axis 1, as in Stable-Baselines3.
    """

    def __init__(self, agent: Any, context: BatchContext) -> None:
        self._agent = agent
        self._encoding = CompactEncoding(agent.compact_features)
        self.needs_history = self._encoding.needs_history
        self._n_games = context.n_games
        self._n_seats = context.aps.shape[1]
        self.memory: dict[str, np.ndarray] = {}
        """Each part of a recurrent model's state, by its number, as (layer, game, seat, unit)."""

    def move(self, games: Games, rows: Rows) -> None:
        observations = self._encoding.observe(games, rows)
        starts = games.n_rounds[rows.game] == 0
        actions, state = self._agent.act_batch(observations, self._recall(rows), starts)
        if state is not None:
            self._remember(rows, state)
        self._encoding.act(games, rows, np.ascontiguousarray(actions, float))

    def _recall(self, rows: Rows) -> tuple[np.ndarray, ...] | None:
        if not self.memory:
            return None
        parts = [self.memory[str(number)] for number in range(len(self.memory))]
        return tuple(part[:, rows.game, rows.seat] for part in parts)

    def _remember(self, rows: Rows, state: tuple[np.ndarray, ...]) -> None:
        for number, part in enumerate(state):
            if str(number) not in self.memory:
                shape = (len(part), self._n_games, self._n_seats, *part.shape[2:])
                self.memory[str(number)] = np.zeros(shape, part.dtype)
            self.memory[str(number)][:, rows.game, rows.seat] = part
