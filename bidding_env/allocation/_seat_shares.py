"""The shares of the agents in an instance: which are defined, and how the time is divided among them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from bidding_env import shares
from bidding_env.exact import Exact, Number, one_of
from bidding_env.instance import Instance
from bidding_env.shares import Bounds, Certificate, Clock

LABELS = {
    "proportional": "proportional share",
    "tps": "TPS",
    "aps": "APS",
    "mms": "MMS",
    "pessimistic": "pessimistic share",
    "wmms": "weighted MMS",
}
"""Each share's name in arguments and JSON, and in words."""

SECONDS_IN_ALL = 60.0
MAX_SECONDS_EACH = 10.0
_FIRST_SECONDS_EACH = 0.1
# From one pass to the next, a share's time limit grows by a factor between these.
_LEAST_GROWTH = 2
_MOST_GROWTH = 8


@dataclass
class SeatShares:
    """What is known of one agent's shares."""

    bounds: dict[str, Bounds] = field(default_factory=dict)
    """By name. Shares that are not defined for her are left out."""
    certificate: Certificate | None = None
    """The proof of her APS, if that was asked for and her values add up."""

    def learn(self, name: str, found: Bounds | Certificate) -> None:
        """Keep the better end on each side."""
        if isinstance(found, Certificate):
            self.certificate = _tighter(self.certificate or found, found)
            found = Bounds(self.certificate.value, self.certificate.upper)
        known = self.bounds.get(name, found)
        lower = max(known.lower, found.lower)
        upper = min(known.upper, found.upper)
        self.bounds[name] = Bounds(lower, upper)


class _Task(NamedTuple):
    seat: int
    share: str


class ShareFinder:
    """Finds the named shares of every agent. A share that takes too long is an interval."""

    def __init__(
        self, instance: Instance, names: Iterable[str], tolerance: Number | None = None, unit_demand: bool = False
    ) -> None:
        self._instance = instance
        self._tolerance = tolerance
        self._unit_demand = unit_demand
        self._has_equal_entitlements = len(set(instance.entitlements)) == 1
        self._names = list(names)
        for name in self._names:
            one_of(name, "a share", LABELS)
        self.found = [SeatShares() for _ in range(instance.n_agents)]

    def know_aps(self, certificates: Sequence[Certificate]) -> None:
        """Take each seat's APS as it was found elsewhere."""
        for known, certificate in zip(self.found, certificates):
            known.learn("aps", certificate)

    def with_seconds_each(self, seconds: float, progress: Callable[[int, int], None] | None = None) -> list[SeatShares]:
        """Give every share the same time limit. Shares that `found` already has are not solved again."""
        tasks = self._new_tasks()
        for done, task in enumerate(tasks, 1):
            self._solve(task, seconds)
            if progress:
                progress(done, len(tasks))
        return self.found

    def easy_first(
        self,
        seconds_in_all: float = SECONDS_IN_ALL,
        most_each: float = MAX_SECONDS_EACH,
        progress: Callable[[int, int], None] | None = None,
    ) -> list[SeatShares]:
        """Try every share briefly, then pass over the unsolved ones again and again, with more time for each.

        An even split would hold a few slower shares to a moment each, while the time of all the quick ones went unused.
        """
        if not self._unit_demand and set(self._names) - {"proportional", "tps"}:
            shares.prepare()
        clock = Clock(seconds_in_all)
        tasks = self._new_tasks()
        # Even if every share is hard, the first pass takes less than half of the time.
        part_for_each = 1 / (2 * len(tasks) + 1)
        seconds = min(_FIRST_SECONDS_EACH, clock.part(part_for_each))
        self.with_seconds_each(seconds, progress)

        # If the time runs out in a pass, let the APS have had its turn: divisions are measured by it.
        tasks.sort(key=lambda task: task.share != "aps")
        while seconds < most_each:
            tasks = [task for task in tasks if not self._is_solved(task)]
            if not tasks:
                break
            # A share starts afresh in each pass. Growing limits keep the repeated work a small part of the whole.
            even_split = clock.left / len(tasks)
            earlier = seconds
            seconds = max(even_split, _LEAST_GROWTH * earlier)
            seconds = min(seconds, _MOST_GROWTH * earlier, most_each)
            for task in tasks:
                if clock.left <= earlier:  # It has failed with that much time already.
                    return self.found
                self._solve(task, min(seconds, clock.part(1)))
        return self.found

    def _new_tasks(self) -> list[_Task]:
        tasks = []
        for seat, known in enumerate(self.found):
            defined = self._defined_for(seat)
            for name in dict.fromkeys(self._names):
                if name in defined and name not in known.bounds:
                    tasks.append(_Task(seat, name))
        return tasks

    def _defined_for(self, seat: int) -> Sequence[str]:
        if self._unit_demand:
            return ["aps"]
        if min(self._instance.values[seat]) < 0:
            return ["proportional", "aps"]
        if not self._has_equal_entitlements:
            return [name for name in LABELS if name != "mms"]
        return list(LABELS)

    def _is_solved(self, task: _Task) -> bool:
        bounds = self.found[task.seat].bounds[task.share]
        if task.share == "aps" and self._tolerance is not None:
            return shares.is_within(bounds, self._tolerance)
        return bounds.exact

    def _solve(self, task: _Task, seconds: float) -> None:
        instance = self._instance
        values = instance.values[task.seat]
        b = instance.entitlements[task.seat]
        found: Exact | Bounds | Certificate
        match task.share:
            case "proportional":
                found = shares.proportional(values, b)
            case "tps":
                found = shares.tps(values, b)
            case "aps" if self._unit_demand:
                found = shares.aps_unit_demand(values, b)
            case "aps":
                found = shares.aps_certificate(values, b, tolerance=self._tolerance, time_limit=seconds)
            case "mms":
                found = shares.mms(values, instance.n_agents, time_limit=seconds)
            case "pessimistic":
                found = shares.pessimistic(values, b, time_limit=seconds)
            case "wmms":
                found = shares.wmms(values, instance.entitlements, task.seat, time_limit=seconds)
        if isinstance(found, int | Fraction):
            found = Bounds(found, found)
        self.found[task.seat].learn(task.share, found)


def _tighter(first: Certificate, second: Certificate) -> Certificate:
    """The two halves of a certificate stand alone, so take the better bundles and the better prices."""
    from_below = max(first, second, key=lambda certificate: certificate.value)
    from_above = min(first, second, key=lambda certificate: certificate.upper)
    return replace(from_above, value=from_below.value, bundles=from_below.bundles)
