"""The live games. A page sends all its moves each time, so two tabs that hold one game cannot disturb each other."""

import secrets
import threading
import time
from collections.abc import Sequence
from typing import TypeAlias

from bidding_app._classroom import limits
from bidding_app._match import Match
from bidding_env import View

Move: TypeAlias = str | list[int]
"""A bid as it was typed, or the items that she takes."""


class LiveGame:
    def __init__(self, start: Match, duel: bool) -> None:
        self.start, self.duel, self.used = start, duel, time.monotonic()
        self._line: list[tuple[Move, Match]] = []

    def after(self, moves: Sequence[Move]) -> Match:
        """Play the moves. As far as they agree with the last ones, the result is known."""
        known, line, match = self._line, [], self.start
        for number, move in enumerate(moves):
            if number < len(known) and known[number][0] == move:
                match = known[number][1]
            else:
                known, match = [], self._play(match, move)
            line.append((move, match))
        self._line, self.used = line, time.monotonic()
        return match

    def _play(self, match: Match, move: Move) -> Match:
        if not isinstance(move, str):
            return match.select(move)
        if self.duel and move == "match" and not match.game.over:
            return match.bid(match.players[0].bid(View(match.game, 0)))
        return match.bid(move)


class Games:
    def __init__(self) -> None:
        self._games: dict[str, LiveGame] = {}
        self._lock = threading.Lock()

    def add(self, game: LiveGame) -> str:
        with self._lock:
            oldest = time.monotonic() - limits.IDLE_SECONDS
            self._games = {key: each for key, each in self._games.items() if each.used > oldest}
            if len(self._games) >= limits.MAX_GAMES:
                raise limits.Refused(429, f"the classroom is full, with {limits.MAX_GAMES} live games; try again later")
            self._games[key := secrets.token_urlsafe(12)] = game
        return key

    def get(self, key: str) -> LiveGame:
        if (game := self._games.get(key)) is None:
            raise limits.Refused(404, "this game has expired; start a new one")
        return game

    def drop(self, key: str) -> None:
        with self._lock:
            self._games.pop(key, None)
