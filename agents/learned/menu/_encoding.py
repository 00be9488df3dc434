"""The features and the choices, as an encoding for a batch of games."""

from collections.abc import Callable

import numpy as np
from gymnasium import spaces

from agents.learned.menu._choices import BIDS, TAKES, choose
from agents.learned.menu._features import FEATURES, observe
from agents.learned.menu._forecast import Reading, read_rivals
from bidding_env.batch import Games, Rows


class MenuEncoding:
    """An observation has the `FEATURES`. An action is the index of one of the `BIDS`, and of one of the `TAKES`."""

    needs_history = True

    def __init__(self) -> None:
        self.observation_space = spaces.Box(-np.inf, np.inf, (len(FEATURES),), np.float32)
        self.action_space = spaces.MultiDiscrete([len(BIDS), len(TAKES)])

    def observe(self, games: Games, rows: Rows) -> np.ndarray:
        return _observations(games, rows, read_rivals(games, rows))

    def act(self, games: Games, rows: Rows, actions: np.ndarray) -> None:
        choose(games, rows, read_rivals(games, rows), actions)


def play(games: Games, rows: Rows, policy: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Observe, ask the policy and act, with one reading of the rivals for both. Return the actions."""
    reading = read_rivals(games, rows)
    actions = policy(_observations(games, rows, reading))
    choose(games, rows, reading, actions)
    return actions


def _observations(games: Games, rows: Rows, reading: Reading) -> np.ndarray:
    observations = np.zeros((len(rows.game), len(FEATURES)), np.float32)
    observe(games, rows, reading, observations)
    return observations
