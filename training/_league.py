"""A league: bidders and adversaries learn in turn, each against a Nash mixture of the other side so far."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import linprog

import agents
from agents._batch.lineup import Lineup
from agents._registry import name_of
from bidding_env import _storage
from bidding_env.batch import LAST
from training import _ppo
from training._arena import Arena
from training._pool import Pool
from training._run import Run, opened, write_log
from training._settings import Settings

REFERENCE = ("tps", "max-value", "aps", "ranked-item")
_NEWEST = 0.5  # The Nash mixture looks back, so this part of the games goes to the other side's newest member.
_SLOWING = 0.2  # The last generation learns at about this part of the first one's rate.
_PAYOFF_GAMES, _AUDITS, _AUDIT_BUDGET = 1024, 100, 20_000


def nash(payoffs: np.ndarray) -> np.ndarray:
    """The mixture of rows whose worst column is best."""
    rows, columns = payoffs.shape
    floor = np.c_[-payoffs.T, np.ones(columns)]
    bounds = [(0, 1)] * rows + [(None, None)]
    mixture = linprog([0] * rows + [-1], floor, np.zeros(columns), [[1] * rows + [0]], [1], bounds).x[:-1].clip(0)
    return mixture / mixture.sum()


def fit(
    folder: Path,
    settings: Settings,
    pool: Pool,
    opponents: list[Any],
    about: dict[str, Any],
    progress: Callable[[int, int], None],
) -> None:
    bidders = [agents.make(name) for name in REFERENCE]
    rivals = [*(agents.make(name) for name in ("spoiler", "tps", "max-value")), *opponents]
    rivals = list({name_of(rival): rival for rival in rivals}.values())
    payoffs, log = _Payoffs(pool), Run(folder).log
    steps = -(-settings.steps // (2 * settings.generations))
    latest: dict[str, Path] = {}

    def learn(generation: int, role: str, against: list[Any], mixture: np.ndarray) -> Any:
        """One side's turn: a run of its own, which starts from that side's last weights."""
        path, before = folder / f"generation-{generation}" / role, len(bidders) + len(rivals) - starters
        weights = (1 - _NEWEST) * mixture + _NEWEST * (np.arange(len(against)) == len(against) - 1)
        rate = settings.learning_rate * _SLOWING ** ((generation - 1) / settings.generations)
        own = replace(
            settings, role=role, steps=steps, opponents=against, learning_rate=rate, sees_bid=role != "bidder"
        )
        own = replace(own, seed=(settings.seed * 1000 + before) % 2**32)
        kind = "bidder" if role == "bidder" else "seeing"
        arena = Arena(pool, against, settings.n_games, kind, league=True, weights=weights if latest else mixture)
        turns = 2 * settings.generations
        with opened(path, own):
            report = lambda done, total: progress(before * total + done, turns * total)  # noqa: E731
            _ppo.fit(path, own, arena, about | {"role": kind}, report, latest.get(role))
        latest[role], agent = path, agents.make(path)
        agent.name = f"{role}-{generation}"
        return agent

    starters, baseline = len(bidders) + len(rivals), _audited("tps", settings)
    for generation in range(1, settings.generations + 1):
        bidders.append(learn(generation, "bidder", rivals, nash(-payoffs.matrix(bidders, rivals).T)))
        rivals.append(learn(generation, "adversary", bidders, nash(payoffs.matrix(bidders, rivals))))
        if generation > len(log):
            audited = _audited(bidders[-1], settings)
            log.append({"generation": generation, "worst_case": audited, "tps_worst_case": baseline})
            if audited == max(row["worst_case"] for row in log):
                bidders[-1].network.save(folder / "policy.npz")
            table = {"bidders": list(map(name_of, bidders)), "opponents": list(map(name_of, rivals))}
            _storage.write_json(folder / "payoffs.json", table | {"payoffs": payoffs.matrix(bidders, rivals).tolist()})
            write_log(folder, log)


class _Payoffs:
    """Each bidder's mean fraction of the APS in duels with each opponent."""

    def __init__(self, pool: Pool) -> None:
        duels = pool.duels()
        self._kept = np.flatnonzero(duels.aps[:, 0])[:_PAYOFF_GAMES]
        self._instances, self._aps = [duels.instances[k] for k in self._kept], duels.aps[self._kept, :2]
        self._known: dict[tuple[str, str], float] = {}

    def matrix(self, bidders: list[Any], rivals: list[Any]) -> np.ndarray:
        return np.array([[self._payoff(bidder, rival) for rival in rivals] for bidder in bidders])

    def _payoff(self, bidder: Any, rival: Any) -> float:
        if (pair := (name_of(bidder), name_of(rival))) not in self._known:
            games = np.arange(len(self._instances))
            lineup = Lineup(self._instances, self._aps, [bidder, rival], len(games))
            lineup.seed(0)
            lineup.deal(games, games, np.tile([0, 1], (len(games), 1)), LAST)
            lineup.play_out()
            self._known[pair] = float(np.mean(lineup.batch.won[:, 0] / self._aps[:, 0]))
        return self._known[pair]


def _audited(agent: Any, settings: Settings) -> float:
    """Her mean worst case as a part of the game's value, on instances outside the pool."""
    parts = []
    for instance in settings.unseen(_AUDITS, "league"):
        audit = agents.worst_case(agent, instance.values[0], instance.entitlements[0], budget=_AUDIT_BUDGET)
        parts += [float(audit.value / audit.game_value)] if audit.game_value else []
    return float(np.mean(parts)) if parts else 1.0
