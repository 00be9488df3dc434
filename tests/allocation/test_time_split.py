"""How a minute is divided among many shares. The clock is simulated, so the machine's speed makes no difference."""

from fractions import Fraction

import pytest

from bidding_env import Instance, shares
from bidding_env.allocation import ShareFinder
from bidding_env.shares import Certificate


class SimulatedSolver:
    """An agent's only value is the milliseconds that her APS takes. With less time, it is an interval."""

    def __init__(self):
        self.now = 0.0

    def monotonic(self):
        return self.now

    def aps_certificate(self, values, b, *, tolerance, time_limit):
        seconds = values[0] / 1000
        self.now += min(seconds, time_limit)
        upper = 1 if seconds > time_limit else 0
        return Certificate(0, (((), Fraction(1)),), (Fraction(1),), upper)


@pytest.fixture
def solver(monkeypatch):
    simulated = SimulatedSolver()
    monkeypatch.setattr("bidding_env.shares._bounds.time", simulated)
    monkeypatch.setattr(shares, "aps_certificate", simulated.aps_certificate)
    return simulated


def are_exact(milliseconds):
    instance = Instance([[each] for each in milliseconds])
    return [own.bounds["aps"].exact for own in ShareFinder(instance, ["aps"]).easy_first()]


def test_slow_shares_get_the_time_that_quick_ones_leave(solver):
    """An even split would give each of the 448 agents 134 ms."""
    assert all(are_exact([300, 5000, *[1] * 446]))
    assert solver.now < 20


def test_hard_shares_do_not_crowd_out_easy_ones(solver):
    assert are_exact([10**9] * 20 + [1, 500] * 10) == [False] * 20 + [True] * 20
    assert solver.now == pytest.approx(60, abs=3) and solver.now < 60.01
