"""The rules of the bidding game, in exact arithmetic.

Each agent starts with her entitlement as her budget. In each round all agents bid, sealed, from 0 up to
their budgets. The highest bidder takes at least one of the remaining items, and pays her bid for each.
The game ends when no item is left. A tie goes to the first seat, the last seat, or a random one.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bidding_env._exact import Exact, Number, brief, exact, one_of, show
from bidding_env.instance import Instance

__all__ = ["Game", "IllegalMoveError", "Round"]

TIES = ("random", "first", "last")


class IllegalMoveError(ValueError):
    """A move that the rules forbid. The game is as it was."""


class Round(NamedTuple):
    """Everyone's bid, who won, and the items she took."""

    bids: tuple[Fraction, ...]
    winner: int
    items: tuple[int, ...] = ()

    @property
    def price(self) -> Fraction:
        return self.bids[self.winner]


@dataclass(frozen=True, repr=False)
class Game:
    """A position. It never changes: `auction` and `select` return the next one."""

    instance: Instance
    budgets: tuple[Fraction, ...]
    remaining: tuple[int, ...]
    bundles: tuple[tuple[int, ...], ...]
    history: tuple[Round, ...] = ()
    pending: Round | None = None
    """The round whose winner has yet to select."""

    @classmethod
    def start(cls, instance: Instance) -> "Game":
        if not isinstance(instance, Instance):
            raise ValueError(f"a game needs an Instance, not {brief(instance)}; wrap the values in Instance()")
        if instance.has_chores:
            seat, row = next((seat, row) for seat, row in enumerate(instance.values) if min(row) < 0)
            raise ValueError(
                f"{instance.agent_names[seat]} has a negative value for "
                f"{instance.item_names[row.index(min(row))]}, and the bidding game divides goods only"
            )
        return cls(instance, instance.entitlements, tuple(range(instance.n_items)), ((),) * instance.n_agents)

    @property
    def over(self) -> bool:
        return not self.remaining

    @cached_property
    def money(self) -> Fraction:
        """All remaining budgets together."""
        return sum(self.budgets, Fraction(0))

    def value(self, seat: int) -> Exact:
        """What the agent in a seat has won, by her own values."""
        return self.instance.value(seat, self.bundles[seat])

    def affordable(self, seat: int, price: Fraction) -> int:
        """How many of the remaining items she can pay for at a price."""
        return min(len(self.remaining), self.budgets[seat] // price) if price else len(self.remaining)

    def check_bid(self, seat: int, bid: Number) -> Fraction:
        """Return a legal bid exactly, or raise."""
        return check_bid(bid, self.budgets[seat], len(self.remaining), self.instance.agent_names[seat])

    def check_items(self, seat: int, price: Fraction, items: Iterable[int]) -> tuple[int, ...]:
        """Return a selection that would be legal at a price, or raise."""
        return check_items(items, self.remaining, self.affordable(seat, price), self.instance.agent_names[seat])

    def auction(self, bids: Sequence[Number], ties: str | np.random.Generator = "first") -> "Game":
        """Open the sealed bids. `ties` is "first", "last", or the generator that draws lots."""
        if self.over or self.pending:
            raise IllegalMoveError("the game is over" if self.over else "the winner must select first")
        if len(bids) != len(self.budgets):
            raise IllegalMoveError(f"there are {len(bids)} bids for {len(self.budgets)} agents")
        checked = tuple(self.check_bid(seat, bid) for seat, bid in enumerate(bids))
        top = max(checked)
        tied = [seat for seat, bid in enumerate(checked) if bid == top]
        if isinstance(ties, str):
            one_of(ties, "ties, unless it is a generator,", TIES[1:])
            return self._won_by(checked, tied[0] if ties == "first" else tied[-1])
        return self._won_by(checked, tied[0] if len(tied) == 1 else tied[ties.integers(len(tied))])

    def _won_by(self, bids: tuple[Fraction, ...], winner: int) -> "Game":
        return Game(self.instance, self.budgets, self.remaining, self.bundles, self.history, Round(bids, winner))

    def select(self, items: Iterable[int]) -> "Game":
        """Give the winner the items that she selects, and take her bid for each."""
        if self.pending is None:
            raise IllegalMoveError("the game is over" if self.over else "everyone must bid first")
        bids, winner, _ = self.pending
        chosen = self.check_items(winner, bids[winner], items)
        budgets, bundles = list(self.budgets), list(self.bundles)
        budgets[winner] -= bids[winner] * len(chosen)
        bundles[winner] += chosen
        remaining = tuple(item for item in self.remaining if item not in chosen)
        history = (*self.history, Round(bids, winner, chosen))
        return Game(self.instance, tuple(budgets), remaining, tuple(bundles), history)

    def after(self, played: Round) -> "Game":
        """Play a recorded round, whichever way its tie went."""
        bids = self.auction(played.bids).pending.bids  # type: ignore[union-attr]
        if played.winner not in range(len(bids)) or bids[played.winner] != max(bids):
            raise IllegalMoveError(f"seat {brief(played.winner)} did not bid highest")
        return self._won_by(bids, played.winner).select(played.items)

    def positions(self) -> Iterator["Game"]:
        """The position at the start, and after each round so far."""
        game = Game.start(self.instance)
        yield game
        for played in self.history:
            game = game.after(played)
            yield game

    def __repr__(self) -> str:
        return f"<Game after {len(self.history)} rounds: bundles {self.bundles}, {len(self.remaining)} items left>"


def check_bid(bid: Number, budget: Fraction, n_left: int, name: str) -> Fraction:
    """A float that is budget / k but for rounding counts as budget / k."""
    if not isinstance(bid, Fraction):
        if isinstance(bid, float | np.floating) and 1e-300 < float(bid) < math.inf:
            k = round(float(budget) / float(bid))
            if 1 <= k <= n_left and abs(k * float(bid) / budget - 1) <= 4 * np.finfo(type(bid)).eps:
                return budget / k
        try:
            bid = Fraction(exact(bid, f"{name}'s bid"))
        except ValueError as error:
            raise IllegalMoveError(str(error)) from None
    if bid.numerator < 0 or bid > budget:
        raise IllegalMoveError(f"{name} bid {show(bid)}; she may bid from 0 to her budget of {show(budget)}")
    return bid


def check_items(items: Iterable[int], remaining: tuple[int, ...], most: int, name: str) -> tuple[int, ...]:
    try:
        chosen = tuple(items)
    except TypeError:
        raise IllegalMoveError(f"{name} must select a list of item indices, not {brief(items)}") from None
    for item in chosen:
        if isinstance(item, bool) or not isinstance(item, int | np.integer) or item not in remaining:
            raise IllegalMoveError(f"{name} selected {brief(item)}, which is not a remaining item's index")
    if not chosen or len(set(chosen)) < len(chosen):
        raise IllegalMoveError(f"{name} must select at least one item, and each only once")
    if len(chosen) > most:
        raise IllegalMoveError(f"{name} selected {len(chosen)} items but can pay for {most} at her bid")
    return tuple(map(int, chosen))


def tie_rule(ties: str, rng: np.random.Generator) -> str | np.random.Generator:
    """Turn a user's `ties=` into the argument of `Game.auction`."""
    one_of(ties, "ties", TIES)
    return rng if ties == "random" else ties
