"""The games in play. A page sends all its moves each time, so two tabs that hold one game cannot disturb each other."""

import secrets
import threading
import time
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from bidding_app.classroom import limits
from bidding_app.match import Match
from bidding_env import View

Move: TypeAlias = str | list[int]
"""A bid as it was typed, or the items that she takes."""

TARGET = 0
"""In a duel, the seat of the strategy that the person tries to hold down."""


class _Step(NamedTuple):
    move: Move
    after: Match


class SoloGame:
    """A game's start, and the line of play that was last asked for."""

    def __init__(self, start: Match, duel: bool) -> None:
        self.start = start
        self.duel = duel
        self.last_used = time.monotonic()
        self._line: list[_Step] = []

    def after(self, moves: Sequence[Move]) -> Match:
        """Play the moves. As far as they agree with the last ones, the result is known."""
        line = []
        for step, move in zip(self._line, moves):
            if step.move != move:
                break
            line.append(step)

        match = line[-1].after if line else self.start
        for move in moves[len(line) :]:
            match = self._play(match, move)
            line.append(_Step(move, match))
        self._line = line
        self.last_used = time.monotonic()
        return match

    def _play(self, match: Match, move: Move) -> Match:
        if not isinstance(move, str):
            return match.select(move)
        if self.duel and move == "match" and not match.game.over:
            her_bid = match.players[TARGET].bid(View(match.game, TARGET))
            return match.bid(her_bid)
        return match.bid(move)


class SoloGames:
    """The games by a key that only their page knows."""

    def __init__(self) -> None:
        self._games: dict[str, SoloGame] = {}
        self._lock = threading.Lock()

    def add(self, game: SoloGame) -> str:
        key = secrets.token_urlsafe(12)
        with self._lock:
            self._drop_idle_games()
            if len(self._games) >= limits.MAX_SOLO_GAMES:
                raise limits.Refused(
                    429, f"the classroom is full, with {limits.MAX_SOLO_GAMES} live games; try again later"
                )
            self._games[key] = game
        return key

    def get(self, key: str) -> SoloGame:
        game = self._games.get(key)
        if game is None:
            raise limits.Refused(404, "this game has expired; start a new one")
        return game

    def drop(self, key: str) -> None:
        with self._lock:
            self._games.pop(key, None)

    def _drop_idle_games(self) -> None:
        oldest = time.monotonic() - limits.IDLE_SECONDS
        self._games = {key: game for key, game in self._games.items() if game.last_used > oldest}
