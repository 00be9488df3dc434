"""The work that a room gives to the solver process: shares, strategies' moves, and the review of a finished game."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

import agents
from agents.playing import reason
from bidding_app import judging
from bidding_app.classroom import limits
from bidding_app.classroom.opponents import built_in
from bidding_app.classroom.rooms._group import Bid, Mover
from bidding_app.classroom.rooms._room import Deal
from bidding_app.classroom.rooms._settings import Settings
from bidding_env import Game, Instance, View
from bidding_env.exact import Exact
from bidding_env.game import Round

COMPARED = ("aps", "minimax", "expert")
"""The strategies that play the students' seats in the debrief."""


@dataclass(frozen=True)
class SeatReview:
    """One seat of a finished game, set against its guarantee and against the strategies."""

    judgement: judging.Judgement
    compared: dict[str, Exact]
    """What the seat gets when one strategy of `COMPARED` plays every seat of the same table."""
    secured: Exact
    """The game's value: what perfect play is sure of in this seat, whatever the others do."""
    secured_is_exact: bool
    """With many items and large values, `secured` is a lower bound."""


def deal(settings: Settings, game_number: int, groups: range) -> list[Deal]:
    return [_solved(settings.deal(game_number, group)) for group in groups]


def bid(strategy: str, game: Game, seat: int, seed: int, by: Mover) -> Bid:
    """A strategy's bid, with the items that she takes if it wins."""
    player = built_in(strategy)
    amount = game.check_bid(seat, player.bid(View(game, seat, seed)))
    why = reason(player, game, seat, seed, {seat: amount})
    # The others' bids are sealed, so she decides as if they were 0.
    bids = [Fraction(0)] * len(game.budgets)
    bids[seat] = amount
    won = replace(game, pending=Round(tuple(bids), seat))
    return Bid(amount, by, why, _choice(player, won, seat, seed))


def choose(strategy: str, game: Game, seat: int, seed: int) -> tuple[int, ...]:
    """The items that a strategy takes, at a price that the student bid."""
    return _choice(built_in(strategy), game, seat, seed)


def review(game: Game, aps: tuple[Exact, ...]) -> tuple[SeatReview, ...]:
    instance = game.instance
    played = {strategy: _played_by(strategy, instance) for strategy in COMPARED}
    reviews = []
    for seat in range(instance.n_agents):
        judgement = judging.judge(game, seat, judging.guarantee_of(aps[seat]))
        compared = {strategy: played[strategy].value(seat) for strategy in COMPARED}
        secured = agents.game_value(instance.values[seat], instance.entitlements[seat])
        reviews.append(SeatReview(judgement, compared, Fraction(secured), secured.exact))
    return tuple(reviews)


def warm_up() -> None:
    """Load the compiled code and the policies, so that no class waits for that."""
    [(table, aps)] = deal(Settings(), 1, range(1, 2))
    review(_played_by("aps", table), aps)


def _choice(player: Any, game: Game, seat: int, seed: int) -> tuple[int, ...]:
    view = View(game, seat, seed)
    # A strategy counts on her own bid. At a student's higher one she may want more than the budget pays for.
    wanted = list(player.select(view))[: view.affordable]
    return game.check_items(seat, view.price, wanted or view.best[:1])


@lru_cache(maxsize=64)
def _solved(table: Instance) -> Deal:
    """With a fixed table, every group has the same one."""
    return Deal(table, tuple(certificate.value for certificate in limits.solve_shares(table)))


@lru_cache(maxsize=64)
def _played_by(strategy: str, table: Instance) -> Game:
    return agents.play(table, [built_in(strategy) for _ in range(table.n_agents)])
