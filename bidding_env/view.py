"""What an agent sees, and how agents are asked for their moves."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from bidding_env.exact import Exact, Number, one_of
from bidding_env.game import Game

POOLED_NAMES = ("agent", "opponent")
"""The agents' names in a duel, where one opponent stands for all the others, with their money and her values."""


class View:
    """The game from one seat. It holds no bid that is still sealed, and no values that are private to another.

    Args:
        game: The position.
        seat: Whose view it is.
        seed: The game's seed, from which `rng` is drawn.
        public: Whether everyone's values are known to everyone.

    Attributes:
        seat: Her seat.
        values: Her value for each item.
        public_values: Everyone's values by seat, in a game with `values="public"`. Otherwise None.
        item_names: The items' names.
        entitlement: Her entitlement, which was her budget at the start.
        entitlements: Everyone's, by seat.
        budget: Her money.
        budgets: Everyone's, by seat.
        money: All remaining budgets together.
        remaining: The indices of the items that are left, in order.
        bundle: Her items.
        history: The finished rounds, each with its `bids`, `winner` and `items`.
        price: The winning bid, while the winner selects. Otherwise None.
        affordable: How many items she can pay for at that price.
        pooled: Whether this is a duel, as in an audit, where one opponent stands for all the others.
        rivals: For an adversary that sets `sees_values`: the view from each other seat.
        bids: For an adversary that sets `sees_bids`: this round's bids so far, by seat.
    """

    def __init__(self, game: Game, seat: int, seed: int = 0, public: bool = False) -> None:
        instance = game.instance
        self.seat = seat
        self.values = instance.values[seat]
        self.public_values: tuple[tuple[Exact, ...], ...] | None = None
        if public:
            self.public_values = instance.values
        self.item_names = instance.item_names
        self.entitlements = instance.entitlements
        self.entitlement = instance.entitlements[seat]
        self.budgets = game.budgets
        self.budget = game.budgets[seat]
        self.money = game.money
        self.remaining = game.remaining
        self.bundle = game.bundles[seat]
        self.history = game.history
        self.price: Any = None
        self.affordable = 0
        if game.pending:
            self.price = game.pending.price
            self.affordable = game.affordable(seat, self.price)
        self.pooled = instance.agent_names == POOLED_NAMES
        self.rivals: dict[int, View] = {}
        self.bids: dict[int, Fraction] = {}
        self._ranking = instance.rankings[seat]
        self._seed = seed

    @cached_property
    def best(self) -> list[int]:
        """The remaining items, from her best to her worst."""
        remaining = set(self.remaining)
        return [item for item in self._ranking if item in remaining]

    @cached_property
    def won(self) -> Exact:
        """The value of her bundle."""
        return sum(self.values[item] for item in self.bundle)

    @cached_property
    def rng(self) -> np.random.Generator:
        """Randomness for this move, which the game's seed repeats."""
        selecting = self.price is not None
        return np.random.default_rng([self._seed, self.seat, len(self.history), selecting])


class Agent(Protocol):
    """All that an agent needs."""

    def bid(self, view: View) -> Number:
        """Her bid, from 0 to `view.budget`."""

    def select(self, view: View) -> Iterable[int]:
        """The indices of the items that she takes at `view.price` each."""


def read_values(values: str) -> bool:
    """Check a user's `values=`, and return whether they are public."""
    one_of(values, "values", ["private", "public"])
    return values == "public"


def view_for(
    agent: object, game: Game, seat: int, seed: int = 0, bids: Mapping[int, Fraction] = {}, public: bool = False
) -> View:
    """The view from a seat, with whatever more this agent is entitled to see."""
    view = View(game, seat, seed, public)
    if getattr(agent, "sees_values", False):
        others = [other for other in range(len(game.budgets)) if other != seat]
        view.rivals = {other: View(game, other, public=public) for other in others}
    if getattr(agent, "sees_bids", False):
        if game.pending:
            bids = dict(enumerate(game.pending.bids))
        view.bids = {other: bid for other, bid in bids.items() if other != seat}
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


def ask_bids(
    game: Game, players: Sequence[Any], seed: int, known: Mapping[int, Fraction] = {}, public: bool = False
) -> list[Fraction]:
    """Ask for the bids that are not `known`, in seat order. An adversary that sees bids is asked last."""
    bids = dict(known)
    seats = range(len(players))
    sees_bids = [bool(getattr(player, "sees_bids", False)) for player in players]
    for seat in sorted(seats, key=sees_bids.__getitem__):
        if seat in bids:
            continue
        view = view_for(players[seat], game, seat, seed, bids, public)
        bids[seat] = game.check_bid(seat, players[seat].bid(view))
    return [bids[seat] for seat in seats]


def ask_selection(game: Game, players: Sequence[Any], seed: int, public: bool = False) -> Game:
    """Ask the round's winner for her items, and return the next position."""
    assert game.pending is not None
    winner = game.pending.winner
    view = view_for(players[winner], game, winner, seed, public=public)
    return game.select(players[winner].select(view))
