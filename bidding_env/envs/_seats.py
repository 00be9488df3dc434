"""The part of the PettingZoo API that the AEC env and the parallel env have in common."""

from copy import deepcopy
from typing import Any

import numpy as np
from gymnasium import spaces

from bidding_env.envs._episode import Episode
from bidding_env.envs._options import Options
from bidding_env.envs._render import METADATA
from bidding_env.exact import one_of
from bidding_env.game import Game


class Seats:
    """An agent called `agent_k` in each seat k, with her spaces."""

    metadata = METADATA

    def __init__(self, **options: Any) -> None:
        self._episode = Episode(Options(**options))
        form = self._episode.form
        self.metadata = deepcopy(METADATA)  # Some wrappers write to it.
        self.render_mode = self._episode.screen.mode
        self.possible_agents = [f"agent_{seat}" for seat in range(self._episode.n_agents)]
        self._seats = {agent: seat for seat, agent in enumerate(self.possible_agents)}
        self.action_spaces: dict[str, Any] = {agent: form.action_space() for agent in self._seats}
        self.observation_spaces = dict.fromkeys(self._seats, form.observation_space())
        self.observation_fields = form.fields()
        self.state_space = spaces.Box(0, 1, form.state(self.game).shape, np.float32)

    @property
    def game(self) -> Game:
        """The exact position. It holds no bid that is still sealed."""
        return self._episode.game

    @property
    def np_random(self) -> np.random.Generator:
        """A generator for wrappers, which a seeded reset repeats. Drawing from it does not change the games."""
        self._episode.check_started("use of np_random")
        return self._episode.spare_rng

    def action_space(self, agent: str) -> spaces.Space:
        """An agent's action space.

        Args:
            agent: Her name, such as "agent_0".

        Returns:
            Her own space, with its own generator. A discrete one samples only her legal actions.
        """
        return self.action_spaces[agent]

    def observation_space(self, agent: str) -> spaces.Space:
        """An agent's observation space.

        Args:
            agent: Her name, such as "agent_0".

        Returns:
            The space, which is the same for all.
        """
        return self.observation_spaces[agent]

    def state(self) -> np.ndarray:
        """The whole position as a vector, with everyone's values, for a centralised critic."""
        self._episode.check_started("state")
        return self._episode.form.state(self.game)

    def render(self) -> Any:
        """The position as text, as an image or in a window, by the env's `render_mode`."""
        return self._episode.render()

    def close(self) -> None:
        """Close the window, if there is one. The env takes no further step until it is reset."""
        self._episode.close()

    def _seat_of(self, agent: str) -> int:
        if agent not in self._seats:
            one_of(agent, "the agent", self._seats)
        return self._seats[agent]

    def _publish_mask(self, agent: str) -> None:
        """Have her action space sample only what is legal now."""
        if self._episode.discrete:
            self.action_spaces[agent].legal = self._episode.mask(self._seats[agent])
