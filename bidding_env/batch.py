"""The rules of `game.py` in float64, compiled, for thousands of games at once.

Games of several sizes share the arrays, padded with absent agents and items. Amounts of money that agree to
12 digits count as equal, so that ties and all-in bids go as they do in the exact game. This module is the
engine of `training.make_vec_env`, and its names are not public.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bidding_env import _compact
from bidding_env._kernel import kernel
from bidding_env.instance import Instance

CLOSE = 1e-12
FIRST, LAST, RANDOM = range(3)


class Deck(NamedTuple):
    """Instances as arrays, indexed by instance, seat and item."""

    values: np.ndarray
    rankings: np.ndarray
    entitlements: np.ndarray
    units: np.ndarray
    sizes: np.ndarray

    @classmethod
    def of(cls, instances: Sequence[Instance]) -> "Deck":
        sizes = np.array([(instance.n_agents, instance.n_items) for instance in instances])
        shape = (len(instances), *sizes.max(axis=0))
        deck = cls(np.zeros(shape), np.zeros(shape, np.uint16), np.zeros(shape[:2]), np.ones(shape[:2]), sizes)
        for k, (instance, (n, m)) in enumerate(zip(instances, sizes)):
            deck.values[k, :n, :m], deck.rankings[k, :n, :m] = instance.values, instance.rankings
            deck.entitlements[k, :n] = instance.entitlements
            deck.units[k, :n] = list(map(_compact.scale, instance.values, instance.entitlements))
        return deck


class Batch(NamedTuple):
    """Games in progress, indexed by game, seat and item. The functions below change it in place."""

    deck: Deck
    dealt: np.ndarray
    """Which instance of the deck each game plays."""
    budgets: np.ndarray
    won: np.ndarray
    prizes: np.ndarray
    """The values of the two best items that each seat has won."""
    free: np.ndarray
    left: np.ndarray
    """How many items remain."""
    ranked: np.ndarray
    """Each seat's remaining values from best to worst, in the first `left` places."""
    bids: np.ndarray
    winners: np.ndarray
    takes: np.ndarray
    """How many of her best items the winner takes."""

    @classmethod
    def of(cls, deck: Deck, n_games: int) -> "Batch":
        _, n, m = deck.values.shape
        dealt, left, winners, takes = (np.zeros(n_games, np.int64) for _ in range(4))
        budgets, won, bids = (np.zeros((n_games, n)) for _ in range(3))
        prizes, free, ranked = np.zeros((n_games, n, 2)), np.zeros((n_games, m), bool), np.zeros((n_games, n, m))
        return cls(deck, dealt, budgets, won, prizes, free, left, ranked, bids, winners, takes)


@kernel
def deal(batch: Batch, games: np.ndarray, instances: np.ndarray) -> None:
    """Start some games afresh."""
    values, rankings, entitlements, _, sizes = batch.deck
    for game, k in zip(games, instances):
        m = sizes[k, 1]
        batch.dealt[game], batch.left[game] = k, m
        for item in range(values.shape[2]):
            batch.free[game, item] = item < m
        for seat in range(values.shape[1]):
            batch.budgets[game, seat] = entitlements[k, seat]
            batch.won[game, seat] = batch.bids[game, seat] = 0
            batch.prizes[game, seat, 0] = batch.prizes[game, seat, 1] = 0
            for rank in range(m):
                batch.ranked[game, seat, rank] = values[k, seat, rankings[k, seat, rank]]


@kernel
def auction(batch: Batch, ties: np.ndarray, lots: np.ndarray, counts: np.ndarray) -> None:
    """Find each game's winner, by its tie rule and its lot in [0, 1), and cut her count to what she can pay for."""
    bids = batch.bids
    for game in range(len(bids)):
        n, top, tied = batch.deck.sizes[batch.dealt[game], 0], 0.0, 0
        for seat in range(n):
            top = max(top, bids[game, seat])
        for seat in range(n):
            tied += bids[game, seat] >= top * (1 - CLOSE)
        skip = 0 if ties[game] == FIRST else tied - 1 if ties[game] == LAST else int(lots[game] * tied)
        for winner in range(n):
            skip -= bids[game, winner] >= top * (1 - CLOSE)
            if skip < 0:
                break
        price, budget, left = bids[game, winner], batch.budgets[game, winner], batch.left[game]
        most = left if price * left <= budget else max(1, int(budget / price * (1 + CLOSE)))
        batch.winners[game], batch.takes[game] = winner, min(most, counts[game, winner])


@kernel
def settle(batch: Batch, picks: np.ndarray) -> None:
    """Give each winner her best items; where `takes` is 0, the items marked in `picks`."""
    values, rankings, _, _, sizes = batch.deck
    free, ranked, prizes, counts = batch.free, batch.ranked, batch.prizes, batch.takes
    for game in range(len(counts)):
        k, winner, taken = batch.dealt[game], batch.winners[game], 0
        n, m = sizes[k, 0], sizes[k, 1]
        for rank in range(m):
            item = rankings[k, winner, rank]
            if free[game, item] and (counts[game] or picks[game, item]):
                free[game, item], value = False, values[k, winner, item]
                taken += 1
                batch.won[game, winner] += value
                prizes[game, winner, 1] = max(prizes[game, winner, 1], min(value, prizes[game, winner, 0]))
                prizes[game, winner, 0] = max(prizes[game, winner, 0], value)
                if taken == counts[game]:
                    break
        budget = batch.budgets[game, winner]
        rest = budget - taken * batch.bids[game, winner]
        batch.budgets[game, winner] = rest if rest > budget * CLOSE else 0.0
        batch.left[game] -= taken
        for seat in range(n if batch.left[game] else 0):
            order, worth, remaining, unsold = rankings[k, seat], values[k, seat], ranked[game, seat], free[game]
            place = np.uint64(0)  # Unsigned indices are not checked for counting from the end.
            for rank in range(m):
                remaining[place] = worth[order[rank]]
                place += np.uint64(unsold[order[rank]])
