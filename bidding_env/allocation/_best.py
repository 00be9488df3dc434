"""The best division: every promise kept, the least fraction of the APS as high as it can be, and nothing wasted.

Each agent has a floor, which starts at her promise and only rises.

1. Raise the least fraction of the APS as far as it goes, and lift the floors to it.
2. Set aside an agent who cannot get more while the others keep their floors. Raise the least fraction among the rest,
   and repeat. An agent whose APS is 0 joins here, with the fraction of her proportional share.
3. Show that nobody can get more unless another gets less. Step 2 has shown that already, unless it ran out of time.

Every step asks one question, which `demands.meet` answers exactly: can everyone get at least these values?
"""

import math
from collections.abc import Collection, Mapping, Sequence
from enum import Enum, auto
from fractions import Fraction

from bidding_env import shares
from bidding_env.allocation._allocation import Bundles, Optimality, by_owner
from bidding_env.allocation._seat_shares import ShareFinder
from bidding_env.exact import Exact, integers
from bidding_env.instance import Instance
from bidding_env.shares import Certificate, Clock, TooHardError

# The part of the remaining time that each step may use. What it leaves goes to the next.
_TIME_FOR_SHARES = 1 / 3
_TIME_FOR_LEAST_FRACTION = 2 / 3
_TIME_FOR_THE_REST = 2 / 3
_TIME_FOR_NEXT_FRACTION = 1 / 2
_TIME_FOR_FIRST_QUESTIONS = 1 / 8

_NARROW = Fraction(1, 200)
"""Once the bounds on a fraction are this close, the division in hand is often the best."""


def prepare_best() -> None:
    """Load and compile the solvers now, so that no time limit pays for that."""
    from bidding_env.allocation import demands

    shares.prepare()
    demands.prepare()


def best(instance: Instance, start: Bundles, promises: Sequence[Exact], clock: Clock) -> tuple[Bundles, Optimality]:
    """Improve a division of goods that keeps the promises, until it is the best or the time is up."""
    seconds = clock.part(_TIME_FOR_SHARES)
    found = ShareFinder(instance, ["aps"]).easy_first(seconds, most_each=seconds)
    certificates = tuple(own.certificate for own in found if own.certificate)
    division = _Division(instance, start, promises, certificates)

    with_aps = [seat for seat, certificate in enumerate(certificates) if certificate.upper > 0]
    upper = None
    if with_aps:
        upper = _raise_least_fraction(division, with_aps, Clock(clock.part(_TIME_FOR_LEAST_FRACTION)))
    _raise_the_rest(division, instance.entitlements, Clock(clock.part(_TIME_FOR_THE_REST)))
    pareto_optimal = _show_pareto_optimal(division, clock)

    least_fraction = None
    if upper is not None:
        least_fraction = division.least_fraction(with_aps)
        # The search measured by upper bounds. Against a true APS, a fraction may be higher by the ratio of its bounds.
        upper *= max(Fraction(certificates[seat].upper) / certificates[seat].value for seat in with_aps)
    bundles = by_owner(division.owners, instance.n_agents)
    _check_promises(instance, bundles, promises)
    return bundles, Optimality(least_fraction, upper, pareto_optimal, tuple(promises), certificates)


class _Answer(Enum):
    YES = auto()
    NO = auto()
    OUT_OF_TIME = auto()


class _Division:
    """The division in hand, which keeps every floor. Each seat's values are whole numbers, in a unit of her own.

    Attributes:
        owners: The seat of each item.
        worth: What each seat's bundle is worth to her.
        floors: What each seat keeps from now on.
        scales: What each seat's fraction is measured by. It is 0 only if she values nothing.
    """

    def __init__(
        self, instance: Instance, start: Bundles, promises: Sequence[Exact], certificates: Sequence[Certificate]
    ) -> None:
        self.values: list[list[int]] = []
        self.floors: list[int] = []
        self.scales: list[Fraction] = []
        for row, b, promise, certificate in zip(instance.values, instance.entitlements, promises, certificates):
            values, unit = integers(row)
            share = certificate.upper
            if share == 0:  # She has no fraction of her APS, so she is measured by her proportional share.
                share = b * sum(row)
            self.values.append(values)
            self.floors.append(math.ceil(promise / unit))
            self.scales.append(share / unit)

        self._impossible: list[dict[int, int]] = []

        # An item that is worth nothing to its owner is spare.
        owners = {}
        for seat, bundle in enumerate(start):
            for item in bundle:
                if self.values[seat][item] > 0:
                    owners[item] = seat
        self._adopt(owners)

    def fraction(self, seat: int) -> Fraction:
        return self.worth[seat] / self.scales[seat]

    def least_fraction(self, seats: Collection[int]) -> Fraction:
        return min(map(self.fraction, seats))

    def reach(self, wanted: Mapping[int, int], seconds: float) -> _Answer:
        """Change to a division that gives these seats these values, and everyone her floor, if there is one."""
        from bidding_env.allocation.demands import meet  # Here, so that importing the package does not load HiGHS.

        demands = [max(floor, wanted.get(seat, 0)) for seat, floor in enumerate(self.floors)]
        if self._meets(demands):
            return _Answer.YES
        # Demands that are at least as high as impossible ones need no search.
        for impossible in reversed(self._impossible):
            if all(demands[seat] >= demand for seat, demand in impossible.items()):
                return _Answer.NO

        positive = {seat: demand for seat, demand in enumerate(demands) if demand > 0}
        try:
            owners = meet(self.values, positive, Clock(seconds))
        except TooHardError:
            return _Answer.OUT_OF_TIME
        if owners is None:
            self._impossible.append(positive)
            return _Answer.NO
        self._adopt(owners)
        assert self._meets(demands)
        return _Answer.YES

    def _meets(self, demands: Sequence[int]) -> bool:
        return all(worth >= demand for worth, demand in zip(self.worth, demands))

    def _adopt(self, owners: Mapping[int, int]) -> None:
        """Take over these owners. Each spare item goes to the worst-off seat that has a use for it."""
        seats = range(len(self.values))
        self.worth = [0] * len(seats)
        for item, seat in owners.items():
            self.worth[seat] += self.values[seat][item]

        self.owners = []
        for item in range(len(self.values[0])):
            owner = owners.get(item)
            if owner is None:
                takers = [seat for seat in seats if self.values[seat][item]]
                owner = min(takers, key=self.fraction, default=0)
                self.worth[owner] += self.values[owner][item]
            self.owners.append(owner)


def _raise_least_fraction(division: _Division, seats: Collection[int], clock: Clock) -> Fraction:
    """Bisect on the least fraction among these seats, and lift their floors to it. Return a proved upper bound.

    Questions near the optimum are the hard ones. One that takes too long is put off, and the search closes in on it
    from both sides before it gives such questions more time.
    """
    lower = division.least_fraction(seats)
    # Nobody can get more than all items.
    upper = min(sum(division.values[seat]) / division.scales[seat] for seat in seats)
    seconds = clock.part(_TIME_FOR_FIRST_QUESTIONS)
    put_off: list[Fraction] = []
    level: Fraction | None = lower  # The first question is whether the division in hand can be bettered at all.
    while lower < upper and not clock.expired:
        if level is None:
            level = _next_level(lower, upper, put_off)
        if level is None:  # Only hard questions are left.
            put_off.clear()
            seconds *= 2
            continue

        # Can all of them get more than this fraction?
        at_level = {seat: math.floor(level * division.scales[seat]) for seat in seats}
        above_level = {seat: value + 1 for seat, value in at_level.items()}
        answer = division.reach(above_level, min(seconds, clock.part(1)))
        if answer is _Answer.YES:
            lower = division.least_fraction(seats)
        elif answer is _Answer.NO:  # In every division, one of them has at most her value at this level.
            upper = max(value / division.scales[seat] for seat, value in at_level.items())
        else:
            put_off.append(level)

        # Large values have many digits to bisect, where one question may show that nothing better exists.
        level = None
        if answer is _Answer.NO and not put_off and upper - lower < _NARROW * upper:
            level = lower

    for seat in seats:
        reached = math.ceil(lower * division.scales[seat])
        division.floors[seat] = max(division.floors[seat], reached)
    return upper


def _next_level(lower: Fraction, upper: Fraction, put_off: Sequence[Fraction]) -> Fraction | None:
    """The middle of the wider stretch beside the levels that were put off. None if both stretches are short."""
    undecided = [level for level in put_off if lower <= level < upper]
    if not undecided:
        return (lower + upper) / 2
    below = min(undecided) - lower
    above = upper - max(undecided)
    if max(below, above) < (upper - lower) / 4:
        return None
    if below >= above:
        return lower + below / 2
    return upper - above / 2


def _raise_the_rest(division: _Division, entitlements: Sequence[Fraction], clock: Clock) -> None:
    """Step 2. Where only one of two equally placed agents can get more, the larger entitlement does."""
    rising = [seat for seat, scale in enumerate(division.scales) if scale]
    rising.sort(key=entitlements.__getitem__, reverse=True)
    while rising and not clock.expired:
        upper = _raise_least_fraction(division, rising, Clock(clock.part(_TIME_FOR_NEXT_FRACTION)))
        level = division.least_fraction(rising)
        at_level = [seat for seat in rising if division.floors[seat] == level * division.scales[seat]]
        for seat in at_level:
            # If the bisection ran out of time, single seats would too, so they are set aside unasked.
            is_worth_asking = level == upper and not clock.expired
            rises = is_worth_asking and _lift_floor(division, seat, clock.part(_TIME_FOR_NEXT_FRACTION))
            if not rises:
                rising.remove(seat)


def _lift_floor(division: _Division, seat: int, seconds: float) -> bool:
    """Lift her floor by one unit if the others can keep theirs, and say whether they can."""
    more = division.floors[seat] + 1
    if division.reach({seat: more}, seconds) is not _Answer.YES:
        return False
    division.floors[seat] = more
    return True


def _show_pareto_optimal(division: _Division, clock: Clock) -> bool:
    """Step 3. An agent who cannot get more stays so when the others gain, so one pass over the seats is enough."""
    for seat in range(len(division.worth)):
        answer = _Answer.YES
        while answer is _Answer.YES:
            if clock.expired:
                return False
            division.floors = list(division.worth)
            answer = division.reach({seat: division.worth[seat] + 1}, clock.part(1))
        if answer is _Answer.OUT_OF_TIME:
            return False
    return True


def _check_promises(instance: Instance, bundles: Bundles, promises: Sequence[Exact]) -> None:
    """Once more, from the instance's own values."""
    for seat, promise in enumerate(promises):
        if instance.value(seat, bundles[seat]) < promise:
            raise RuntimeError(f"the division breaks the promise to {instance.agent_names[seat]}; please report this")
