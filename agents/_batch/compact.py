"""Observations and actions in the compact encoding, for many games at once.

`subjects` are the seats whose values are looked at: her own for a bidder, and the target's for an adversary.
"""

import numpy as np

from bidding_env import _compact
from bidding_env._kernel import kernel
from bidding_env.batch import CLOSE, Batch

BIDDER, SEALED, SEEING = range(3)


def observe(batch: Batch, games: np.ndarray, subjects: np.ndarray, role: int) -> np.ndarray:
    _observe(batch, games, subjects, role, out := np.empty((len(games), _compact.SIZE), np.float32))
    return out


@kernel
def _observe(batch: Batch, games: np.ndarray, subjects: np.ndarray, role: int, out: np.ndarray) -> None:
    for row, (game, seat) in enumerate(zip(games, subjects)):
        k = batch.dealt[game]
        _compact.features(
            out[row],
            batch.ranked[game, seat, : batch.left[game]],
            batch.won[game, seat],
            batch.deck.units[k, seat],
            batch.deck.entitlements[k, seat],
            batch.budgets[game],
            seat,
            batch.bids[game, seat] if role == SEEING and batch.left[game] else 0.0,
        )


@kernel
def act(
    batch: Batch,
    games: np.ndarray,
    seats: np.ndarray,
    counts: np.ndarray,
    subjects: np.ndarray,
    role: int,
    actions: np.ndarray,
) -> None:
    for row, (game, seat, subject) in enumerate(zip(games, seats, subjects)):
        values, money = batch.ranked[game, subject, : batch.left[game]], batch.budgets[game].sum()
        budget = batch.budgets[game, seat]
        if role == SEEING:
            hers, most = batch.bids[game, subject], budget * _compact.bid_part(actions[row, 0], values, budget, money)
            bid = min(hers, budget) if hers <= most * (1 + CLOSE) else 0.0
        else:
            budget = min(budget, batch.budgets[game, subject])
            bid = budget * _compact.bid_part(actions[row, 0], values, budget, money)
        batch.bids[game, seat] = bid
        counts[game, seat] = _compact.count(actions[row, 1], values, bid, money, len(values))
