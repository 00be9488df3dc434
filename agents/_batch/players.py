"""The compiled form of each kind of built-in agent.

A player writes, for some games and seats, its bid and how many of its best items it would take.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from agents._batch import compact
from agents._policy import ROLES, LearnedAdversary, LearnedBidder
from agents._shield import Shield, floor_value
from agents._solver.position import scale
from agents.strategies import aps, aps_8_15, guaranteed, max_value, naive, ranked_item, tps
from agents.strategies.minimax import Minimax
from agents.strategies.random import Random
from agents.strategies.spoiler import Spoiler
from bidding_env import Instance
from bidding_env._exact import Exact
from bidding_env.batch import Batch

Player: TypeAlias = Callable[[np.ndarray, np.ndarray], None]
_AIM_AT_APS = {aps.Aps: aps.rule, aps_8_15.Aps815: aps_8_15.rule}
_PLANNED = (tps.Tps, max_value.MaxValue, naive.Naive, ranked_item.RankedItem, guaranteed.Guaranteed)


class Stage(NamedTuple):
    """What every player of one batch works on."""

    batch: Batch
    counts: np.ndarray
    instances: Sequence[Instance]
    aps: np.ndarray
    """By instance and seat; NaN where it is not known, as for the opponent in a duel."""
    rng: np.random.Generator

    def per_seat(self, of: Callable[[tuple[Exact, ...], Fraction], Any]) -> np.ndarray:
        """A number for each instance and seat."""
        rows = [list(map(of, instance.values, instance.entitlements)) for instance in self.instances]
        width = self.aps.shape[1]
        return np.array([row + row[:1] * (width - len(row)) for row in rows], float)


def compiled(agent: Any, stage: Stage) -> Player | None:
    """None for any other agent, a subclass of a built-in one included."""
    kind = type(agent)
    if kind in _AIM_AT_APS or kind in _PLANNED:
        return _follower(agent, stage)
    if kind is Random:
        return lambda games, seats: _at_random(stage, games, seats)
    if kind in (Minimax, Spoiler):
        return _optimal(stage, spoils=kind is Spoiler)
    if kind in (LearnedBidder, LearnedAdversary):
        return _learned(agent, stage)
    if kind is Shield and (inner := compiled(agent.agent, stage)):
        guard = Guard(agent.floor, stage)

        def shielded(games: np.ndarray, seats: np.ndarray) -> None:
            inner(games, seats)
            guard(games, seats)

        return shielded
    return None


def _follower(agent: Any, stage: Stage) -> Player:
    from agents._batch.rules import RULES, follow

    rules, shares = np.zeros(stage.aps.shape, np.int64), np.full(stage.aps.shape, np.nan)
    if type(agent) in _AIM_AT_APS:
        rules[:], shares[:] = RULES.index(_AIM_AT_APS[type(agent)]), stage.aps

    def play(games: np.ndarray, seats: np.ndarray) -> None:
        if follow(stage.batch, games, seats, stage.counts, rules, shares):
            return
        dealt = stage.batch.dealt[games]
        for new in np.flatnonzero(np.isnan(shares[dealt, seats])):
            k, seat = dealt[new], seats[new]
            plan = agent.plan(stage.instances[k].values[seat], stage.instances[k].entitlements[seat])
            rules[k, seat], shares[k, seat] = RULES.index(plan.rule), plan.share
        follow(stage.batch, games, seats, stage.counts, rules, shares)

    return play


def _at_random(stage: Stage, games: np.ndarray, seats: np.ndarray) -> None:
    part = stage.rng.integers(1001, size=len(games)) / 1000
    stage.batch.bids[games, seats] = stage.batch.budgets[games, seats] * part
    most = np.minimum(stage.batch.left[games], 1 / np.maximum(part, 1e-9)).astype(int)
    stage.counts[games, seats] = 1 + stage.rng.integers(most)


def _units(stage: Stage) -> np.ndarray:
    return stage.per_seat(lambda values, b: max(scale(values, b).unit, Fraction(sum(values), 2**40)))


def _optimal(stage: Stage, spoils: bool) -> Player:
    from agents._batch.solved import play_optimally

    units, fallback = _units(stage), _follower(tps.Tps(), stage)

    def play(games: np.ndarray, seats: np.ndarray) -> None:
        if spoils:
            stage.batch.bids[games, seats], stage.counts[games, seats] = 0, 1
        else:
            fallback(games, seats)
        play_optimally(stage.batch, games, seats, stage.counts, 0 * seats if spoils else seats, units)

    return play


def _learned(agent: Any, stage: Stage) -> Player:
    role = ROLES.index(agent.network.about["role"])

    def play(games: np.ndarray, seats: np.ndarray) -> None:
        subjects = seats if role == compact.BIDDER else 0 * seats
        actions = agent.network(compact.observe(stage.batch, games, subjects, role))
        compact.act(stage.batch, games, seats, stage.counts, subjects, role, actions)

    return play


class Guard:
    """The shield, applied to moves that are already written. It counts them, and those that it changes."""

    def __init__(self, floor: Fraction | None, stage: Stage) -> None:
        self._stage, self._units = stage, _units(stage)
        self._floors = stage.per_seat(lambda values, b: floor_value(values, b, None))
        if floor is not None:
            self._floors = np.fmin(self._floors, float(floor) * stage.aps)
        self.moves = self.interventions = 0

    def __call__(self, games: np.ndarray, seats: np.ndarray) -> None:
        from agents._batch.solved import guard

        self.moves += len(games)
        self.interventions += guard(self._stage.batch, games, seats, self._stage.counts, self._floors, self._units)
