"""Questioning the agent under audit: her moves, her faults, and any sign that she is randomised."""

import random
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from agents._play import fresh
from agents._registry import name_of
from bidding_env._view import view_for
from bidding_env.game import Game, IllegalMoveError

_GENERATORS = (random.Random, np.random.Generator, np.random.RandomState)


class AgentError(ValueError):
    """The agent raised or moved illegally. `game` is the position in which she did, and `round` its number."""

    def __init__(self, message: str, game: Game) -> None:
        super().__init__(message, game)
        self.game, self.round = game, len(game.history) + 1

    def __str__(self) -> str:
        return str(self.args[0])


class Subject:
    """Each line of play gets its own copy of an agent, so that one with a memory is audited truly."""

    def __init__(self, agent: Any, seed: int) -> None:
        self._name, self._seed = name_of(agent), seed
        self._randomised, self._streams = _holds_a_generator(agent), _global_streams()

    @property
    def randomised(self) -> bool:
        return self._randomised or self._streams != _global_streams()

    def bid(self, agent: Any, game: Game) -> tuple[Any, Fraction]:
        return self._ask(agent, game, "bid", lambda bid: game.check_bid(0, bid))

    def select(self, agent: Any, game: Game) -> tuple[Any, Game]:
        return self._ask(agent, game, "select", game.select)

    def _ask(self, agent: Any, game: Game, method: str, check: Callable[[Any], Any]) -> tuple[Any, Any]:
        copies = [fresh(agent) for _ in range(1 if getattr(agent, "memoryless", False) and game.history else 2)]
        try:
            views = [view_for(agent, game, 0, self._seed) for _ in copies]
            answers = [check(getattr(copy, method)(view)) for copy, view in zip(copies, views)]
        except Exception as error:
            fault = "moved illegally" if isinstance(error, IllegalMoveError) else f"raised {type(error).__name__}"
            raise AgentError(f"in round {len(game.history) + 1}, {self._name} {fault}: {error}", game) from error
        self._randomised |= "rng" in vars(views[0]) or (len(answers) > 1 and answers[0] != answers[1])
        return copies[0], answers[0]


def _holds_a_generator(thing: Any, depth: int = 3) -> bool:
    if isinstance(thing, _GENERATORS):
        return True
    parts = getattr(thing, "__dict__", {}).values() if depth and not isinstance(thing, type(sys)) else ()
    return any(_holds_a_generator(part, depth - 1) for part in parts)


def _global_streams() -> tuple[Any, ...]:
    torch = sys.modules.get("torch")
    _, keys, place, *_ = np.random.get_state()
    return random.getstate(), keys.tobytes(), place, torch and torch.get_rng_state().numpy().tobytes()  # type: ignore[attr-defined]
