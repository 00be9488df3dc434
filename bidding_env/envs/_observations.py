"""The observation of the continuous and the discrete mode. It is built from settled rounds only."""

from collections.abc import Sequence

import numpy as np

from bidding_env._exact import Exact
from bidding_env.game import Game, Round
from bidding_env.instance import Instance


def observation_size(n: int, m: int, public: bool) -> int:
    return 3 * m + 2 * n + 4 + public * (n - 1) * m


def state_size(n: int, m: int) -> int:
    return m + 2 * n * m + 3 * n + 1


class Board:
    """The position as float32 arrays in [0, 1]. Each agent's values are parts of her total."""

    def __init__(self, instance: Instance, public: bool) -> None:
        self._public = public
        self._totals = [sum(row) or 1 for row in instance.values]
        rows = zip(instance.values, self._totals)
        self._values = np.array([[value / total for value in row] for row, total in rows], np.float32)
        # Listed twice, so that a slice gives the seats in an order that starts with hers.
        self._entitlements = np.array(instance.entitlements * 2, np.float32)
        self.clear()

    def clear(self) -> None:
        self.remaining = np.ones(self._values.shape[1], np.float32)
        self._held = np.zeros_like(self._values)
        self._budgets = self._entitlements.copy()
        self._price = 0.0

    def announce(self, played: Round) -> None:
        self._price = float(played.price)

    def settle(self, game: Game) -> None:
        _, winner, items = game.history[-1]
        for item in items:
            self.remaining[item], self._held[winner, item] = 0, 1
        self._budgets[winner :: len(game.budgets)] = float(game.budgets[winner])

    def observe(self, seat: int, aps: Exact, won: Exact, selects: bool, picked: Sequence[int]) -> np.ndarray:
        (n, m), total = self._values.shape, self._totals[seat]
        parts = [
            self.remaining,
            self._held[seat],
            self._values[seat],
            self._budgets[seat : seat + n],
            self._entitlements[seat : seat + n],
            np.array((aps / total, won / total, selects, self._price), np.float32),
        ]
        if self._public:
            parts += [self._values[seat + 1 :].ravel(), self._values[:seat].ravel()]
        observation = np.concatenate(parts)
        for item in picked:
            observation[item], observation[m + item] = 0, 1
        return observation

    def state(self, selector: int | None) -> np.ndarray:
        n = len(self._values)
        who = np.arange(n) == selector
        parts = [self.remaining, self._held, self._values, self._budgets[:n], self._entitlements[:n], who]
        return np.concatenate([*map(np.ravel, parts), [self._price]], dtype=np.float32)
