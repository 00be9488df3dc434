"""A batch of games with agents in their seats."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import njit

from agents._batch.mirror import Mirror
from agents._batch.players import Stage, compiled
from bidding_env import Instance
from bidding_env import batch as engine

NOBODY = -1
"""The kind of a seat that is absent, or that the caller plays."""


@njit(cache=True)
def _places(kinds: np.ndarray, kind: int, left: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The games and seats in which one agent has to bid."""
    games, seats, found = np.empty(kinds.size, np.int64), np.empty(kinds.size, np.int64), 0
    for game in range(len(kinds)):
        for seat in range(kinds.shape[1]):
            games[found], seats[found] = game, seat
            found += (kinds[game, seat] == kind) & (left[game] > 0)
    return games[:found], seats[:found]


class Lineup:
    """A round is `ask(seeing=False)`, then the caller's own bids, `ask(seeing=True)` and `settle()`.

    An adversary must sit in seat 1 of a game for two, with the values of seat 0.
    """

    def __init__(self, instances: Sequence[Instance], aps: np.ndarray, agents: Sequence[Any], n_games: int) -> None:
        self.batch = engine.Batch.of(engine.Deck.of(instances), n_games)
        self.stage = Stage(
            self.batch, np.ones(self.batch.bids.shape, np.int64), instances, aps, np.random.default_rng()
        )
        self._agents = list(agents)
        self._players = [compiled(agent, self.stage) for agent in agents]
        self._slow = [kind for kind, player in enumerate(self._players) if player is None]
        self._kinds: np.ndarray = np.full(self.batch.bids.shape, NOBODY)
        self._ties, self._picks = np.zeros(n_games, np.int64), np.zeros_like(self.batch.free)
        self._mirrors: dict[int, Mirror] = {}

    def seed(self, seed: Any) -> None:
        self.stage.rng.bit_generator.state = np.random.default_rng(seed).bit_generator.state

    def deal(self, games: np.ndarray, instances: np.ndarray, kinds: np.ndarray, ties: np.ndarray | int) -> None:
        """Start some games. `kinds` holds, for each of them and each seat, an index into the agents."""
        engine.deal(self.batch, games, instances)
        self._kinds[games], self._ties[games] = kinds, ties
        seeds = self.stage.rng.integers(2**32, size=len(games))
        if self._slow:
            for game, k, row, seed in zip(games.tolist(), instances, kinds.tolist(), seeds.tolist()):
                self._mirrors.pop(game, None)
                if slow := {seat: self._agents[kind] for seat, kind in enumerate(row) if kind in self._slow}:
                    self._mirrors[game] = Mirror(self.stage.instances[k], slow, seed)

    def ask(self, seeing: bool) -> None:
        for kind, (agent, player) in enumerate(zip(self._agents, self._players)):
            if getattr(agent, "sees_bids", False) == seeing:
                games, seats = _places(self._kinds, kind, self.batch.left)
                if player is not None:
                    player(games, seats)
                    continue
                for game, seat in zip(games.tolist(), seats.tolist()):
                    self.batch.bids[game, seat] = self._mirrors[game].bid(seat, self.batch.bids[game].tolist())

    def settle(self) -> None:
        batch = self.batch
        engine.auction(batch, self._ties, self.stage.rng.random(len(self._ties)), self.stage.counts)
        counts = batch.takes
        for game, mirror in self._mirrors.items():
            if batch.left[game]:
                items = mirror.settle(batch.bids[game].tolist(), int(batch.winners[game]), int(counts[game]))
                counts[game], self._picks[game] = 0, False
                self._picks[game, list(items)] = True
        engine.settle(batch, self._picks)

    def play_out(self) -> None:
        while self.batch.left.any():
            self.ask(seeing=False)
            self.ask(seeing=True)
            self.settle()
