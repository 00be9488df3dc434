"""The parallel env. A step is a round; with discrete actions the winner's picks are further steps."""

from collections.abc import Mapping
from typing import Any

from pettingzoo import ParallelEnv

from bidding_env._exact import brief
from bidding_env._view import Agent
from bidding_env.envs._actions import Move, read_index
from bidding_env.envs._seats import Seats
from bidding_env.game import IllegalMoveError


class ParallelBiddingEnv(Seats, ParallelEnv):
    def reset(self, seed: int | None = None, options: dict | None = None) -> tuple[dict, dict]:
        self._episode.reset(seed)
        self.agents = self.possible_agents[:]
        return self._look()

    def ask(self, player: Agent, agent: str) -> Move:
        """What an object with `bid` and `select` does in an agent's seat, as an action."""
        return self._episode.ask(player, self._seats[agent], ahead=True)

    def step(self, actions: Mapping[str, Any]) -> tuple[dict, dict, dict, dict, dict]:
        episode = self._episode
        episode.check_running()
        if odd := sorted(actions.keys() ^ self._seats.keys(), key=str):
            raise IllegalMoveError(f"give one action per agent; {brief(odd[0])} is missing or unknown")
        if episode.selector is None:
            bids, selections = zip(*(episode.read_both(seat, actions[a]) for a, seat in self._seats.items()))
            selection = selections[episode.auction(bids)]
            if selection is not None:
                episode.select(selection)
        else:
            for agent, seat in self._seats.items():
                if not isinstance(actions[agent], Move):
                    read_index(actions[agent], episode.mask(seat), agent)
            episode.select(actions[self.possible_agents[episode.selector]])
        observations, infos = self._look()
        rewards = {agent: episode.collect(seat) for agent, seat in self._seats.items()}
        if episode.game.over:
            self.agents = []
        over, cut = dict.fromkeys(self._seats, episode.game.over), dict.fromkeys(self._seats, False)
        return observations, rewards, over, cut, infos

    def _look(self) -> tuple[dict, dict]:
        for agent in self._seats:
            self._publish_mask(agent)
        self._episode.screen.update(self.game)
        return (
            {agent: self._episode.observe(seat) for agent, seat in self._seats.items()},
            {agent: self._episode.info(seat) for agent, seat in self._seats.items()},
        )
