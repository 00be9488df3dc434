"""One group's game: sealed bids come in one by one, and the round is played when the last is in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction

import numpy as np

from bidding_app.typed import read_bid
from bidding_env import Game, Instance
from bidding_env.exact import Exact, show


class Mover(StrEnum):
    """Who made a seat's move."""

    STUDENT = "student"
    BOT = "bot"
    TIMEOUT = "timeout"  # The stand-in, since her time ran out.
    REMOVED = "removed"  # The stand-in, since the teacher removed her.
    FORCED = "forced"  # Nobody, since there was only one legal move.


@dataclass(frozen=True)
class Bid:
    """One seat's bid in one round."""

    amount: Fraction
    by: Mover
    why: str = ""
    """A strategy's reason. It names the seat's private values."""
    items: tuple[int, ...] = ()
    """What a strategy takes if this bid wins. The price would be her own bid, so she can decide in advance."""


@dataclass(frozen=True)
class GroupGame:
    """It never changes: a move returns the next one."""

    number: int
    """Which of the room's games this is, counted from 1."""
    group: int
    """Counted from 1."""
    students: tuple[int | None, ...]
    """The id of the student in each seat, or None for a bot."""
    aps: tuple[Exact, ...]
    seed: int
    game: Game
    sealed: tuple[Bid | None, ...]
    """Each seat's bid in the round that is open, or None."""
    opened: tuple[tuple[Bid, ...], ...] = ()
    """The bids of each auction so far, including one whose winner has yet to choose."""
    chosen_by: tuple[Mover, ...] = ()
    """Who chose the items in each finished round."""
    stopped: bool = False
    """Whether the teacher stopped it before its end."""

    @classmethod
    def start(
        cls, number: int, group: int, students: Sequence[int | None], table: Instance, aps: Sequence[Exact], seed: int
    ) -> "GroupGame":
        no_bids = (None,) * len(students)
        return cls(number, group, tuple(students), tuple(aps), seed, game=Game.start(table), sealed=no_bids)

    @property
    def key(self) -> tuple[int, int]:
        return self.number, self.group

    @property
    def round(self) -> int:
        """The round that is open, counted from 1."""
        return len(self.game.history) + 1

    @property
    def turn(self) -> tuple[int, bool]:
        """The round, and whether its winner is choosing. Each turn has its own clock."""
        return self.round, self.game.pending is not None

    @property
    def running(self) -> bool:
        return not (self.game.over or self.stopped)

    def waiting_for(self) -> list[int]:
        """The seats that must move before the game can go on."""
        if not self.running:
            return []
        if self.game.pending:
            return [self.game.pending.winner]
        return [seat for seat, bid in enumerate(self.sealed) if bid is None]

    def fraction(self, seat: int) -> float | None:
        """What a seat holds, as a part of its APS. An APS of 0 has no parts."""
        if not self.aps[seat]:
            return None
        return float(self.game.value(seat) / self.aps[seat])

    def n_timeouts(self, seat: int) -> int:
        """The rounds in which the stand-in bid or chose for a seat, since its time ran out."""
        missed = {index for index, bids in enumerate(self.opened) if bids[seat].by is Mover.TIMEOUT}
        for index, (played, chooser) in enumerate(zip(self.game.history, self.chosen_by)):
            if played.winner == seat and chooser is Mover.TIMEOUT:
                missed.add(index)
        return len(missed)

    def after_student_bid(self, seat: int, in_round: int, text: str) -> "GroupGame":
        """Take the bid that a page sent for a round. The same bid again, as from a double tap, changes nothing."""
        earlier = self._bid_made(seat, in_round)
        if earlier is None:
            self._check_open(in_round)
            return self.with_bid(seat, Bid(read_bid(text, self.game.budgets[seat]), Mover.STUDENT))
        if earlier.by is Mover.TIMEOUT:
            raise ValueError(f"your time for round {in_round} ran out, and {show(earlier.amount)} was bid for you")
        if not self._says(text, earlier.amount, seat, in_round):
            raise ValueError(f"you have already bid {show(earlier.amount)} in round {in_round}")
        return self

    def after_student_choice(self, seat: int, in_round: int, items: Sequence[int]) -> "GroupGame":
        """Take the items that a page sent for a round. The same items again change nothing."""
        if 1 <= in_round < self.round:
            played = self.game.history[in_round - 1]
            if played.winner == seat and sorted(played.items) == sorted(items):
                return self
            raise ValueError(f"round {in_round} is over")
        self._check_open(in_round)

        auction = self.game.pending
        if auction is None or auction.winner != seat:
            raise ValueError("only the round's winner takes items")
        if not items:
            raise ValueError("take at least one item")
        if len(set(items)) < len(items) or not set(items) <= set(self.game.remaining):
            raise ValueError("take only items that are left, and each only once")
        most = self.game.affordable(seat, auction.price)
        if len(items) > most:
            raise ValueError(f"you can pay for {most} at {show(auction.price)} each, not for {len(items)}")
        return self.with_choice(items, Mover.STUDENT)

    def with_bid(self, seat: int, bid: Bid) -> "GroupGame":
        """Seal a seat's bid, and open the bids if it is the last."""
        sealed = list(self.sealed)
        sealed[seat] = replace(bid, amount=self.game.check_bid(seat, bid.amount))
        bids = tuple(each for each in sealed if each is not None)
        if len(bids) < len(sealed):
            return replace(self, sealed=tuple(sealed))

        lots = np.random.default_rng([self.seed, self.number, self.group, self.round])
        game = self.game.auction([each.amount for each in bids], lots)
        after = replace(self, game=game, sealed=(None,) * len(bids), opened=(*self.opened, bids))
        assert game.pending is not None
        winning = bids[game.pending.winner]
        if winning.items:
            return after.with_choice(winning.items, winning.by)
        if len(game.remaining) == 1:
            return after.with_choice(game.remaining, Mover.FORCED)
        return after

    def with_choice(self, items: Sequence[int], by: Mover) -> "GroupGame":
        """Give the winner her items, and open the next round."""
        return replace(self, game=self.game.select(items), chosen_by=(*self.chosen_by, by))

    def _check_open(self, in_round: int) -> None:
        if not self.running:
            raise ValueError("this game is over")
        if in_round != self.round:
            raise ValueError(f"this is round {self.round}, not round {in_round}")

    def _bid_made(self, seat: int, in_round: int) -> Bid | None:
        if 1 <= in_round <= len(self.opened):
            return self.opened[in_round - 1][seat]
        if in_round == self.round:
            return self.sealed[seat]
        return None

    def _says(self, text: str, amount: Fraction, seat: int, in_round: int) -> bool:
        """Whether the text meant this amount in that round, when her budget may have been larger."""
        position = list(self.game.positions())[in_round - 1]
        try:
            return read_bid(text, position.budgets[seat]) == amount
        except ValueError:
            return False
