"""The round of `VectorCore.step` for the commonest case, with no Python between its steps.

The case is a bidder with the 44 features and no shield, against rule-following strategies or herself. The steps are
the same functions as in the general round, and the results are the same to the last bit.

If games restart late, it is known beforehand which will, and `whole_round` does everything. If they restart at once,
its two halves are called in turn, and the new games are drawn between them.
"""

from typing import NamedTuple

import numpy as np

from agents.batch import NOBODY, follow_plan
from bidding_env.batch import Games, act_as_bidder, hold_auction, observe_seat, settle_game
from bidding_env.compiler import inlined, kernel, unsigned
from training.vector._endings import Endings, note_ending
from training.vector._restart import Learner, restart
from training.vector._rewards import Rewards, pay_row
from training.vector._setups import Restarts

_BLOCK = 1024
"""So many games go through the round together, and stay in the processor's cache meanwhile.
Each block costs a copy of every array's description, so small blocks are slower."""


class Round(NamedTuple):
    """What decides a round and its pay, and where its results go. Those start as 0."""

    actions: np.ndarray
    """(row, 2)"""
    lots: np.ndarray
    """(game,): for random ties."""
    rule: Rewards
    aps: np.ndarray
    """(instance, seat)"""
    rewards: np.ndarray
    """(row,)"""
    endings: Endings


@kernel
def whole_round(
    games: Games,
    seated: np.ndarray,
    learner: Learner,
    this_round: Round,
    restarts: Restarts,
    plans: np.ndarray,
    observations: np.ndarray,
    first: int,
    last: int,
) -> None:
    """Both halves, for the games `range(first, last)`."""
    for start in range(first, last, _BLOCK):
        stop = min(start + _BLOCK, last)
        bid_settle_pay(games, learner, this_round, start, stop)
        restart_ask_observe(games, seated, learner, restarts, plans, observations, start, stop)


@kernel
def bid_settle_pay(games: Games, learner: Learner, this_round: Round, first: int, last: int) -> None:
    """Play the round in the games `range(first, last)`."""
    actions = this_round.actions
    # A loop for each step lets the processor overlap several games.
    block = _indices(first, last)
    for game in block:
        if games.n_left[game] > 0:
            for row in _rows_of(learner, game):
                seat = unsigned(learner.rows.seat[row])
                act_as_bidder(games, game, seat, actions[row, 0], actions[row, 1])
    for game in block:
        hold_auction(games, game, this_round.lots[game])
    for game in block:
        if games.n_left[game] > 0:
            settle_game(games, game)
            for row in _rows_of(learner, game):
                this_round.rewards[row] = pay_row(games, learner, this_round.rule, game, row)
                if games.n_left[game] == 0:
                    note_ending(games, learner, this_round.aps, game, row, this_round.endings)


@kernel
def restart_ask_observe(
    games: Games,
    seated: np.ndarray,
    learner: Learner,
    restarts: Restarts,
    plans: np.ndarray,
    observations: np.ndarray,
    first: int,
    last: int,
) -> None:
    """Prepare the next round of the games `range(first, last)`. `plans` is (opponent, instance, seat)."""
    restart(games, seated, learner, restarts, first, last)
    block = _indices(first, last)
    for game in block:
        for seat in _indices(0, seated.shape[1]):
            opponent = seated[game, seat]
            if opponent != NOBODY and games.n_left[game] > 0:
                plan = plans[unsigned(opponent), unsigned(games.instance[game]), seat]
                follow_plan(games, game, seat, plan)
    for game in block:
        for row in _rows_of(learner, game):
            observe_seat(games, game, unsigned(learner.rows.seat[row]), 0.0, observations[row])


@inlined
def _rows_of(learner: Learner, game: int) -> range:
    first = game * learner.rows_per_game
    return _indices(first, first + learner.rows_per_game)


@inlined
def _indices(first: int, last: int) -> range:
    return range(unsigned(first), unsigned(last))
