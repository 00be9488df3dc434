"""What an agent sees, and how agents are asked for their moves."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from bidding_env._exact import Exact, Number
from bidding_env.game import Game


class View:
    """The game from one seat. It holds no other agent's values, and no bid that is still sealed."""

    def __init__(self, game: Game, seat: int, seed: int = 0) -> None:
        instance = game.instance
        self.seat = seat
        self.values = instance.values[seat]
        self.item_names = instance.item_names
        self.entitlements = instance.entitlements
        self.entitlement = instance.entitlements[seat]
        self.budgets = game.budgets
        self.budget = game.budgets[seat]
        self.money = game.money
        self.remaining = game.remaining
        self.bundle = game.bundles[seat]
        self.history = game.history
        self.price: Any = game.pending.price if game.pending else None
        """The winning bid, while the winner selects."""
        self.affordable = game.affordable(seat, game.pending.price) if game.pending else 0
        """How many items she can pay for at that price."""
        self.rivals: dict[int, View] = {}
        """For an adversary that sets `sees_values`: the view from each other seat."""
        self.bids: dict[int, Fraction] = {}
        """For an adversary that sets `sees_bids`: this round's bids so far."""
        self._ranking, self._seed = instance.rankings[seat], seed

    @cached_property
    def best(self) -> list[int]:
        """The remaining items, from her best to her worst."""
        return list(filter(set(self.remaining).__contains__, self._ranking))

    @cached_property
    def won(self) -> Exact:
        """The value of her bundle."""
        return sum(self.values[item] for item in self.bundle)

    @cached_property
    def rng(self) -> np.random.Generator:
        """Randomness for this move, which the game's seed repeats."""
        return np.random.default_rng([self._seed, self.seat, len(self.history), self.price is not None])


class Agent(Protocol):
    """All that an agent needs."""

    def bid(self, view: View) -> Number:
        """Her bid, from 0 to `view.budget`."""

    def select(self, view: View) -> Iterable[int]:
        """The indices of the items that she takes at `view.price` each."""


def view_for(agent: object, game: Game, seat: int, seed: int = 0, bids: Mapping[int, Fraction] = {}) -> View:
    """The view from a seat, with whatever more this agent is entitled to see."""
    view = View(game, seat, seed)
    if getattr(agent, "sees_values", False):
        view.rivals = {other: View(game, other) for other in range(len(game.budgets)) if other != seat}
    if getattr(agent, "sees_bids", False):
        shown = dict(enumerate(game.pending.bids)) if game.pending else bids
        view.bids = {other: bid for other, bid in shown.items() if other != seat}
    return view


def fill_seats(opponents: Sequence[Any], count: int) -> list[Any]:
    """The opponents fill the other seats in order, and repeat if they are too few."""
    if not 1 <= len(opponents) <= max(1, count):
        raise ValueError(f"there are {len(opponents)} opponents for {count} other seats")
    return [opponents[k % len(opponents)] for k in range(count)]


def aimed_at(seat: int, agent: Any) -> Any:
    """An adversary with that seat as his target, or any other agent as she is."""
    if getattr(agent, "sees_values", False):
        agent = copy(agent)
        agent.target = seat
    return agent


def ask_bids(game: Game, players: Sequence[Any], seed: int, known: Mapping[int, Fraction] = {}) -> list[Fraction]:
    """Ask for the bids that are not `known`, in seat order. An adversary that sees bids is asked last."""
    bids = dict(known)
    for seat in sorted(range(len(players)), key=lambda seat: bool(getattr(players[seat], "sees_bids", False))):
        if seat not in bids:
            bids[seat] = game.check_bid(seat, players[seat].bid(view_for(players[seat], game, seat, seed, bids)))
    return [bids[seat] for seat in range(len(players))]


def ask_selection(game: Game, players: Sequence[Any], seed: int) -> Game:
    """Ask the round's winner for her items, and return the next position."""
    assert game.pending is not None
    winner = game.pending.winner
    return game.select(players[winner].select(view_for(players[winner], game, winner, seed)))
