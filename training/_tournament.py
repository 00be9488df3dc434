"""Tournaments in the exact game: every agent, in every seat of the same instances, against every opponent."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

import agents
from agents._audit.search import pooled
from agents._play import fresh, listed
from agents._registry import AgentLike, name_of
from bidding_env import Game, Instance
from bidding_env._exact import Exact, Number, dump, exact, one_of, undump, whole
from bidding_env._view import aimed_at
from bidding_env.envs._rewards import aps_within
from bidding_env.game import TIES
from bidding_env.instance._instance import numbered
from training._statistics import Estimate, estimate
from training._tasks import Progress, Runner, fingerprint, silent


class Result(NamedTuple):
    """One game, from the seat under test."""

    agent: str
    opponent: str
    instance: int
    seat: int
    value: Exact
    aps: Exact
    promise: Exact


class Standing(NamedTuple):
    """An agent's fractions of the APS. They are None if her APS was 0 in every game."""

    agent: str
    minimum: float | None
    percentile_5: float | None
    median: float | None
    mean: Estimate | None
    lead: Estimate | None
    """Over the baseline, in the same seats against the same opponents."""
    broken: int
    """Games in which she got less than she promised."""
    games: int
    zero_aps: int
    """Games left out of the fractions, because her APS is 0."""


@dataclass(frozen=True, repr=False)
class Tournament:
    agents: tuple[str, ...]
    opponents: tuple[str, ...]
    results: tuple[Result, ...]

    @property
    def baseline(self) -> str:
        return "tps" if "tps" in self.agents else self.agents[0]

    def fractions(self, agent: str, opponent: str | None = None) -> np.ndarray:
        """Her fraction of the APS in each game where that is above 0."""
        return np.array([float(Fraction(game.value) / game.aps) for game in self._games(agent, opponent) if game.aps])

    def standing(self, agent: str) -> Standing:
        games, fractions = self._games(agent), self.fractions(agent)
        counts = sum(game.value < game.promise for game in games), len(games), len(games) - len(fractions)
        if not len(fractions):
            return Standing(agent, None, None, None, None, None, *counts)
        groups = [game.instance for game in games if game.aps]
        lead = (
            None if agent == self.baseline else estimate((fractions - self.fractions(self.baseline)).tolist(), groups)
        )
        least, low, middle = np.percentile(fractions, [0, 5, 50]).tolist()
        return Standing(agent, least, low, middle, estimate(fractions.tolist(), groups), lead, *counts)

    def _games(self, agent: str, opponent: str | None = None) -> list[Result]:
        one_of(agent, "agent", self.agents)
        one_of(opponent, "opponent", [None, *self.opponents])
        return [game for game in self.results if game.agent == agent and opponent in (None, game.opponent)]

    def __repr__(self) -> str:
        lines = (
            f"{s.agent}: {s.mean} of the APS, {s.broken} broken guarantees" for s in map(self.standing, self.agents)
        )
        return "\n".join(lines)


def tournament(
    players: Sequence[AgentLike],
    instances: Sequence[Instance],
    *,
    opponents: AgentLike | Sequence[AgentLike] | None = None,
    seed: int = 0,
    ties: str = "random",
    tolerance: Number | None = None,
    workers: int = 1,
    ray: str | None = None,
    progress: Progress = silent,
) -> Tournament:
    """Seat each player in each seat of each instance, with copies of one opponent in all the other seats.

    The opponents are by default the players themselves. An adversary, such as "spoiler", plays only as an
    opponent: he holds all the other money and wins ties.
    """
    runner, named = Runner(workers, ray, progress), _by_name(players)
    rivals = named if opponents is None else _by_name(opponents)
    bidders = {name: agent for name, agent in named.items() if not getattr(agent, "sees_values", False)}
    instances = [instances] if isinstance(instances, Instance) else [Game.start(each).instance for each in instances]
    if not (bidders and rivals and instances):
        raise ValueError("a tournament needs an instance, an opponent, and a player that is not an adversary")
    one_of(ties, "ties", TIES)
    rules = whole(seed, "seed"), ties, tolerance
    tasks = [(bidders, rivals, instance, k, *rules) for k, instance in enumerate(instances)]
    known = [[(name, fingerprint(agent)) for name, agent in side.items()] for side in (bidders, rivals)]
    job = "tournament", known, [(each.values, each.entitlements) for each in instances], rules
    rows = (row for rows in runner.map(_play_instance, tasks, job) for row in rows)
    results = (Result(*row[:4], *(exact(undump(number)) for number in row[4:])) for row in rows)
    return Tournament(tuple(bidders), tuple(rivals), tuple(results))


def _by_name(players: AgentLike | Sequence[AgentLike]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for player in listed(players):
        named[numbered(name_of(player), named)] = agents.make(player)
    return named


def _play_instance(
    bidders: dict[str, Any], rivals: dict[str, Any], instance: Instance, k: int, seed: int, ties: str, tolerance: Any
) -> list[list[Any]]:
    rows = []
    for seat, (values, b) in enumerate(zip(instance.values, instance.entitlements)):
        aps, luck = aps_within(values, b, tolerance), int(np.random.SeedSequence([seed, k, seat]).generate_state(1)[0])
        for name, agent in bidders.items():
            promise = exact(agent.promise(values, b), f"{name}'s promise") if hasattr(agent, "promise") else 0
            for other, rival in rivals.items():
                try:
                    value = _value(agent, rival, instance, seat, luck, ties)
                except Exception as error:
                    raise ValueError(f"{name} in seat {seat} of instance {k}, against {other}: {error!r}") from error
                rows.append([name, other, k, seat, dump(value), dump(aps), dump(max(0, promise))])
    return rows


def _value(agent: Any, rival: Any, instance: Instance, seat: int, seed: int, ties: str) -> Exact:
    if getattr(rival, "sees_values", False):
        duel, rival = pooled(instance.values[seat], instance.entitlements[seat]), aimed_at(0, fresh(rival))
        return agents.play(duel, [fresh(agent), rival][: duel.n_agents], seed, "last").value(0)
    players = [fresh(agent if other == seat else rival) for other in range(instance.n_agents)]
    return agents.play(instance, players, seed, ties).value(seat)
