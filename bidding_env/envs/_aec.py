"""The AEC env: in each round every agent bids in seat order, sealed, and then the winner selects."""

from fractions import Fraction
from typing import Any

import numpy as np
from gymnasium import spaces
from pettingzoo import AECEnv
from pettingzoo.utils.wrappers import OrderEnforcingWrapper

from bidding_env._view import Agent
from bidding_env.envs._actions import Move
from bidding_env.envs._episode import Episode
from bidding_env.envs._seats import Seats
from bidding_env.game import IllegalMoveError


class BiddingEnv(Seats, AECEnv):
    def reset(self, seed: int | None = None, options: dict | None = None) -> None:
        self._episode.reset(seed)
        self._sealed: list[Fraction] = []
        self.agents = self.possible_agents[:]
        self.rewards = dict.fromkeys(self.agents, 0.0)
        self._cumulative_rewards = dict.fromkeys(self.agents, 0.0)
        self.terminations = dict.fromkeys(self.agents, False)
        self.truncations = dict.fromkeys(self.agents, False)
        self.infos = {agent: self._episode.info(seat) for agent, seat in self._seats.items()}
        self._rewarded: list[str] = []
        self._skip_agent_selection = None
        self._turn_to(0)
        self._episode.screen.update(self.game)

    def observe(self, agent: str) -> Any:
        return self._episode.observe(self._seats[agent])

    def action_masks(self) -> np.ndarray:
        """The legal discrete actions of the agent whose turn it is."""
        return self._episode.mask(self._seats[self.agent_selection])

    def ask(self, player: Agent) -> Move:
        """What an object with `bid` and `select` does on this turn, as an action."""
        return self._episode.ask(player, self._seats[self.agent_selection], ahead=False)

    def step(self, action: Any) -> None:
        episode, agent = self._episode, self.agent_selection
        if episode.game.over:
            if action is not None or not self.agents:
                raise IllegalMoveError("the game is over; step each remaining agent with None, then call reset()")
            return self._was_dead_step(None)
        seat, rounds = self._seats[agent], len(episode.game.history)
        if episode.game.pending:
            episode.select(action)
        else:
            self._sealed.append(episode.read_bid(seat, action))
        if len(self._sealed) == episode.n:
            episode.auction(self._sealed)
            self._sealed = []
        self._cumulative_rewards[agent] = 0.0
        while self._rewarded:
            self.rewards[self._rewarded.pop()] = 0.0
        if len(episode.game.history) > rounds:
            self._close_round(episode, agent)
        return self._turn_to(len(self._sealed) if episode.selector is None else episode.selector)

    def _close_round(self, episode: Episode, winner: str) -> None:
        self.infos[winner] = episode.info(self._seats[winner])
        self._rewarded = self.agents[:] if episode.game.over else [winner]
        for agent in self._rewarded:
            self.rewards[agent] = episode.collect(self._seats[agent])
            self._cumulative_rewards[agent] += self.rewards[agent]
            self.terminations[agent] = episode.game.over
        episode.screen.update(episode.game)

    def _turn_to(self, seat: int) -> None:
        self.agent_selection = self.possible_agents[seat]
        self._publish_mask(self.agent_selection)


class InOrder(OrderEnforcingWrapper):
    """PettingZoo's wrapper, except that a step after the end is an error and not a warning."""

    def step(self, action: Any) -> None:
        if not self._has_reset:
            return super().step(action)
        self._has_updated = True
        return self.env.step(action)

    # The inherited forms reach the env through __getattr__, which takes longer than the turn itself.
    def last(self, observe: bool = True) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        return self.env.last(observe) if self._has_reset else super().last(observe)

    @property
    def agent_selection(self) -> str:
        return self.env.agent_selection  # Before a reset this fails, and __getattr__ then says why.

    @property
    def agents(self) -> list[str]:
        return self.env.agents

    def action_space(self, agent: str) -> spaces.Space:
        return self.env.action_space(agent)

    def __str__(self) -> str:
        return str(self.env)
