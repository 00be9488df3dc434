"""An arena's compiled bookkeeping: who sits where in each game, and what the learner is paid."""

from typing import NamedTuple

import numpy as np

from agents._batch.lineup import NOBODY
from bidding_env._kernel import kernel
from bidding_env.batch import Batch


class Books(NamedTuple):
    """By game."""

    seats: np.ndarray
    subjects: np.ndarray
    """The seat whose value counts: the learner's own, or that of his target."""
    paid: np.ndarray
    """The subject's return so far."""

    @classmethod
    def of(cls, n_games: int) -> "Books":
        return cls(np.zeros(n_games, np.int64), np.zeros(n_games, np.int64), np.zeros(n_games))


@kernel
def seat(
    books: Books, games: np.ndarray, deals: np.ndarray, sizes: np.ndarray, opponents: np.ndarray, kinds: np.ndarray
) -> None:
    """Open the books of some games, each dealt an (instance, subject, seat, tie rule), and fill in `kinds`."""
    for row, game in enumerate(games):
        instance, subject, own = deals[row, 0], deals[row, 1], deals[row, 2]
        books.subjects[game], books.seats[game], books.paid[game] = subject, own, 0
        for other in range(kinds.shape[1]):
            kinds[row, other] = NOBODY if other == own or other >= sizes[instance, 0] else opponents[row]


@kernel
def pay(books: Books, batch: Batch, yardsticks: np.ndarray, cap: float, terminal: bool, rewards: np.ndarray) -> None:
    """Fill in the subjects' rewards."""
    for game, subject in enumerate(books.subjects):
        over = batch.left[game] == 0
        earned = min(cap, batch.won[game, subject] / yardsticks[batch.dealt[game], subject]) * (over or not terminal)
        rewards[game], books.paid[game] = earned - books.paid[game], earned
