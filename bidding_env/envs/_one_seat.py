"""The Gymnasium env: one seat for the learner, and agents in the others."""

from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np

from bidding_env._exact import whole
from bidding_env._view import Agent, aimed_at, ask_bids, ask_selection, fill_seats
from bidding_env.envs._episode import METADATA, Episode
from bidding_env.game import Game


class OneSeatEnv(gymnasium.Env):
    """`opponents` fill the other seats in order, and repeat if they are too few.

    `seat=None` draws her seat at each reset. An adversary with no target plays against her.
    `agents.one_seat_env` also takes opponents by name.
    """

    metadata = METADATA

    def __init__(self, opponents: Sequence[Agent], seat: int | None = 0, **options: Any) -> None:
        self._episode = episode = Episode(**options)
        self._opponents = fill_seats(opponents, episode.n - 1)
        self._fixed_seat = None if seat is None else whole(seat, "seat", 0, episode.n - 1)
        self.seat = self._fixed_seat or 0
        self._players: list[Any] = []
        self.render_mode = episode.screen.mode
        self.action_space: Any = episode.action_space()
        self.observation_space = episode.observation_space()

    @property
    def game(self) -> Game:
        return self._episode.game

    def reset(self, *, seed: int | None = None, options: dict | None = None) -> tuple[Any, dict[str, Any]]:
        self._episode.reset(seed)
        super().reset(seed=seed if seed is None else int(seed))
        if self._fixed_seat is None:
            self.seat = int(self.np_random.integers(self._episode.n))
        self._players = [aimed_at(self.seat, o) if getattr(o, "target", 0) is None else o for o in self._opponents]
        self._players.insert(self.seat, None)
        return self._look(), self._episode.info(self.seat)

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        episode, seat = self._episode, self.seat
        episode.check_running()
        if not self._players:
            raise ValueError("call reset() before the first step")
        if episode.selector is None:
            bid, action = episode.read_both(seat, action)
            episode.auction(ask_bids(self.game, self._players, episode.seed, {seat: bid}))
            if episode.selector == seat and action is not None:
                episode.select(action)
        elif episode.selector == seat:
            episode.select(action)
        if episode.selector not in (None, seat):
            episode.settle(ask_selection(self.game, self._players, episode.seed))
        return self._look(), episode.collect(seat), self.game.over, False, episode.info(seat)

    def action_masks(self) -> np.ndarray:
        """The legal discrete actions, where MaskablePPO looks for them."""
        return self._episode.mask(self.seat).astype(bool)

    def render(self) -> Any:
        return self._episode.screen.render(self.game)

    def close(self) -> None:
        self._episode.screen.close()

    def _look(self) -> Any:
        if self._episode.discrete:
            self.action_space.legal = self._episode.mask(self.seat)
        self._episode.screen.update(self.game)
        return self._episode.observe(self.seat)
