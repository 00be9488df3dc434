"""The slow path: an exact game kept beside a compiled one, so that any Python agent can be asked."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from agents._play import fresh
from bidding_env import Game, Instance
from bidding_env._view import view_for
from bidding_env.batch import CLOSE
from bidding_env.game import Round


class Mirror:
    def __init__(self, instance: Instance, agents: dict[int, Any], seed: int) -> None:
        self.game, self._seed = Game.start(instance), seed
        self.agents = {seat: fresh(agent) for seat, agent in agents.items()}
        self._bids: dict[int, Fraction] = {}

    def bid(self, seat: int, others: list[float]) -> float:
        agent = self.agents[seat]
        shown = dict(enumerate(self._exact(others))) if getattr(agent, "sees_bids", False) else {}
        self._bids[seat] = self.game.check_bid(seat, agent.bid(view_for(agent, self.game, seat, self._seed, shown)))
        return float(self._bids[seat])

    def settle(self, bids: list[float], winner: int, count: int) -> tuple[int, ...]:
        """Follow the round, and return the winner's items: those that she selects, or her `count` best."""
        game = replace(self.game, pending=Round(self._exact(bids), winner))
        agent = self.agents.get(winner)
        view = view_for(agent, game, winner, self._seed)
        self.game = game.select(agent.select(view) if agent is not None else view.best[: min(count, view.affordable)])
        self._bids = {}
        return self.game.history[-1].items

    def _exact(self, bids: list[float]) -> tuple[Fraction, ...]:
        """Recover the compiled players' bids: one that equals another's, or budget / k, but for rounding is that."""
        exact = []
        for seat, budget in enumerate(self.game.budgets):
            k = max(1, round(float(budget) / bids[seat])) if bids[seat] > 1e-300 else 1
            meant = (bid for bid in (*self._bids.values(), budget / k) if abs(bid - bids[seat]) <= CLOSE * bids[seat])
            exact.append(self._bids[seat] if seat in self._bids else min(budget, next(meant, Fraction(bids[seat]))))
        return tuple(exact)
