"""Starting the games that were drawn, with the learner and her opponents in their seats."""

from typing import NamedTuple

import numpy as np

from agents.batch import NOBODY
from bidding_env.batch import Games, Rows, start_game
from bidding_env.compiler import inlined, kernel, unsigned
from training.vector._setups import Restarts


class Learner(NamedTuple):
    """The learner's rows. A game has one, or in self-play one for each seat."""

    rows: Rows
    """Where she sits."""
    subjects: np.ndarray
    """(row,): the seat whose value counts. It is her own, or for an adversary, his target's."""
    returns: np.ndarray
    """(row,): the subject's return so far."""
    rows_per_game: int

    @classmethod
    def blank(cls, n_games: int, rows_per_game: int) -> "Learner":
        game_of_row = np.repeat(np.arange(n_games), rows_per_game)
        return cls(
            rows=Rows(game_of_row, np.zeros_like(game_of_row)),
            subjects=np.zeros_like(game_of_row),
            returns=np.zeros(len(game_of_row)),
            rows_per_game=rows_per_game,
        )


@kernel
def restart(games: Games, seated: np.ndarray, learner: Learner, restarts: Restarts, first: int, last: int) -> None:
    """Start those of the drawn games that lie in `range(first, last)`, and write their opponents to `seated`."""
    setups = restarts.setups
    for draw in range(np.searchsorted(restarts.game, first), np.searchsorted(restarts.game, last)):
        setup = restarts.setup[draw]
        game = unsigned(restarts.game[draw])
        start_game(games, game, setups.instance[setup], setups.ties[setup])
        _seat_learner(learner, restarts, draw)
        _seat_opponents(seated, restarts, draw)


@inlined
def _seat_learner(learner: Learner, restarts: Restarts, draw: int) -> None:
    setup = restarts.setup[draw]
    for place in range(learner.rows_per_game):
        row = restarts.game[draw] * learner.rows_per_game + place
        learner.rows.seat[row] = restarts.setups.seats[setup, place]
        learner.subjects[row] = restarts.setups.subjects[setup, place]
        learner.returns[row] = 0.0


@inlined
def _seat_opponents(seated: np.ndarray, restarts: Restarts, draw: int) -> None:
    game = restarts.game[draw]
    last_column = restarts.opponents.shape[1] - 1  # A single column serves every seat.
    for seat in range(seated.shape[1]):
        seated[game, seat] = NOBODY
        if restarts.setups.is_opponent[restarts.setup[draw], seat]:
            seated[game, seat] = restarts.opponents[draw, min(seat, last_column)]
