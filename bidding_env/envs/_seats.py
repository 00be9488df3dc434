"""The part of the PettingZoo API that the AEC env and the parallel env have in common."""

from typing import Any

import numpy as np
from gymnasium import spaces

from bidding_env.envs._episode import METADATA, Episode
from bidding_env.game import Game


class Seats:
    metadata = METADATA

    def __init__(self, **options: Any) -> None:
        self._episode = episode = Episode(**options)
        self.render_mode = episode.screen.mode
        self.possible_agents = [f"agent_{seat}" for seat in range(episode.n)]
        self._seats = {agent: seat for seat, agent in enumerate(self.possible_agents)}
        self.action_spaces: dict[str, Any] = {agent: episode.action_space() for agent in self._seats}
        self.observation_spaces = dict.fromkeys(self._seats, episode.observation_space())
        self.state_space = episode.state_space()

    @property
    def game(self) -> Game:
        """The exact position. It holds no bid that is still sealed."""
        return self._episode.game

    def action_space(self, agent: str) -> spaces.Space:
        return self.action_spaces[agent]

    def observation_space(self, agent: str) -> spaces.Space:
        return self.observation_spaces[agent]

    def state(self) -> np.ndarray:
        return self._episode.state()

    def render(self) -> Any:
        return self._episode.screen.render(self.game)

    def close(self) -> None:
        self._episode.screen.close()

    def _publish_mask(self, agent: str) -> None:
        if self._episode.discrete:
            self.action_spaces[agent].legal = self._episode.mask(self._seats[agent])
