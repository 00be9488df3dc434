"""Many audits at once: of several seats, of several hunts, and of several agents side by side."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

import agents
from agents._registry import name_of
from bidding_env import Instance, Record, shares
from bidding_env._exact import Exact, dump, exact, undump, whole
from training._tasks import Runner, fingerprint
from training._tournament import tournament

_HUNT = 150  # Tries per task. It does not depend on the workers, and so nor does the result.


class Finding(NamedTuple):
    """An audit's figures, in a form that can come back from a worker."""

    worst: Exact
    aps: shares.Bounds
    promise: Exact | None
    game_value: shares.Bounds
    exact: bool
    searched: str
    play: dict[str, Any]

    @property
    def record(self) -> Record:
        return Record.from_data(self.play)

    @property
    def of_aps(self) -> Fraction | None:
        return Fraction(self.worst) / self.aps.upper if self.aps.upper else None


def audit_seats(agent: Any, seats: Sequence[tuple[Instance, int]], runner: Runner, **options: Any) -> list[Finding]:
    places = [(each.values[seat], each.entitlements[seat], each.item_names) for each, seat in seats]
    job = "audit", fingerprint(agent), places, options
    return list(map(_read, runner.map(_audit, [(agent, *place, options) for place in places], job)))


def hunt(agent: Any, tries: int, seed: int, runner: Runner, **options: Any) -> Finding:
    starts = range(0, whole(tries, "tries", 1), _HUNT)
    seeds = np.random.SeedSequence(whole(seed, "seed")).generate_state(len(starts)).tolist()
    tasks = [(agent, options | {"tries": min(_HUNT, tries - start), "seed": own}) for start, own in zip(starts, seeds)]
    found = runner.map(_hunt, tasks, ("hunt", fingerprint(agent), tries, seed, options))
    return min(map(_read, found), key=lambda finding: finding.of_aps or 0)


def robustness(players: Sequence[Any], instances: Sequence[Instance], runner: Runner) -> list[dict[str, Any]]:
    """For each player, her mean fraction of the APS against ever harder opponents."""
    reference = ["tps", "max-value", "aps"]
    played = tournament(players, instances, opponents=[*reference, "adversary"], progress=runner.progress)
    seats, rows = [(instance, seat) for instance in instances for seat in range(instance.n_agents)], []
    for name, player in zip(played.agents, players):
        found = [finding for finding in audit_seats(agents.make(player), seats, runner) if finding.aps.upper]
        rows.append(
            {
                "agent": name_of(player),
                "reference": float(np.mean([played.fractions(name, opponent) for opponent in reference])),
                "adversary": float(played.fractions(name, "adversary").mean()),
                "worst_case": float(np.mean([float(finding.of_aps or 0) for finding in found])),
                "lowest": float(min(finding.of_aps or 0 for finding in found)),
                "game_value": float(np.mean([float(each.game_value.lower / each.aps.upper) for each in found])),
                "exact": all(finding.exact for finding in found),
            }
        )
    return rows


def _audit(agent: Any, values: Any, b: Fraction, names: Sequence[str], options: dict[str, Any]) -> list[Any]:
    return _written(agents.worst_case(agent, values, b, item_names=names, **options))


def _hunt(agent: Any, options: dict[str, Any]) -> list[Any]:
    return _written(agents.hunt(agent, **options))


def _written(audit: agents.Audit) -> list[Any]:
    instance, value = audit.game.instance, audit.game_value
    aps = shares.aps(instance.values[0], instance.entitlements[0], time_limit=30)
    numbers = audit.value, *aps, value, value if value.exact else sum(instance.values[0])
    promise = None if audit.promise is None else dump(max(0, audit.promise))
    return [list(map(dump, numbers)), promise, audit.exact, audit.searched, audit.record.to_data()]


def _read(data: list[Any]) -> Finding:
    worst, *ends = (exact(undump(number)) for number in data[0])
    promise = None if data[1] is None else exact(undump(data[1]))
    return Finding(worst, shares.Bounds(*ends[:2]), promise, shares.Bounds(*ends[2:]), *data[2:])
