"""The last figures of the games that a round has ended, taken down before those games restart."""

from typing import NamedTuple

import numpy as np

from bidding_env.batch import Games
from bidding_env.compiler import inlined, kernel
from training.vector._restart import Learner


class Endings(NamedTuple):
    """Each array is (row,), with 0 where the round did not end the game.

    The figures are the learner's, or if he is an adversary, his target's.
    """

    dones: np.ndarray
    """Whether the round ended the game."""
    values: np.ndarray
    aps: np.ndarray
    returns: np.ndarray
    n_rounds: np.ndarray

    @classmethod
    def none(cls, n_rows: int) -> "Endings":
        return cls(
            dones=np.zeros(n_rows, bool),
            values=np.zeros(n_rows),
            aps=np.zeros(n_rows),
            returns=np.zeros(n_rows),
            n_rounds=np.zeros(n_rows, np.int64),
        )


@kernel
def note_endings(games: Games, learner: Learner, aps: np.ndarray, has_ended: np.ndarray, endings: Endings) -> None:
    """Take down the figures of the games that `has_ended` marks. `aps` is (instance, seat)."""
    for row in range(len(endings.dones)):
        game = learner.rows.game[row]
        if has_ended[game]:
            note_ending(games, learner, aps, game, row, endings)


@inlined
def note_ending(games: Games, learner: Learner, aps: np.ndarray, game: int, row: int, endings: Endings) -> None:
    """Take down the figures of one row, after it has been paid."""
    subject = learner.subjects[row]
    endings.dones[row] = True
    endings.values[row] = games.won[game, subject]
    endings.aps[row] = aps[games.instance[game], subject]
    endings.returns[row] = learner.returns[row]
    endings.n_rounds[row] = games.n_rounds[game]
