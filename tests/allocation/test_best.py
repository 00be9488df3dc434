"""The method "best", against every division of small instances and against HiGHS's own integer solver."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import instances

import agents
from bidding_env import Instance, example, generate, shares
from bidding_env.allocation import demands
from bidding_env.allocation.demands import _search
from bidding_env.allocation.demands._shopping import cheapest
from bidding_env.shares import Clock, TooHardError

NO_HURRY = 1e6


def every_outcome(values):
    """Everyone's values, in each division of the items."""
    outcomes = {(0,) * len(values)}
    for column in zip(*values):
        outcomes = {
            (*worths[:seat], worths[seat] + value, *worths[seat + 1 :])
            for worths in outcomes
            for seat, value in enumerate(column)
        }
    return outcomes


def worths_in(division):
    instance = division.instance
    assert sorted(sum(division.bundles, ())) == list(range(instance.n_items))
    return tuple(instance.value(seat, bundle) for seat, bundle in enumerate(division.bundles))


def promises_of(instance):
    guaranteed = agents.make("guaranteed")
    return [guaranteed.promise(values, b) for values, b in zip(instance.values, instance.entitlements)]


def aps_of(instance):
    return [shares.aps(values, b) for values, b in zip(instance.values, instance.entitlements)]


def is_at_least(worths, floors):
    return all(worth >= floor for worth, floor in zip(worths, floors))


def least_fraction(worths, aps):
    return min((Fraction(worth) / share for worth, share in zip(worths, aps) if share), default=None)


def assert_is_best(instance):
    division = agents.allocate(instance, "best", time_limit=NO_HURRY)
    worths = worths_in(division)
    promises = promises_of(instance)
    aps = aps_of(instance)
    outcomes = every_outcome(instance.values)

    assert is_at_least(worths, promises)
    assert [other for other in outcomes if is_at_least(other, worths)] == [worths]
    least = least_fraction(worths, aps)
    if any(aps):
        assert least == max(least_fraction(other, aps) for other in outcomes if is_at_least(other, promises))

    optimality = division.optimality
    assert optimality.optimal
    assert optimality.least_fraction == optimality.upper == least
    assert list(optimality.promises) == promises


@settings(max_examples=150)
@given(instances(agents=(1, 4), items=6))
def test_best_agrees_with_every_division(instance):
    assert_is_best(instance)


@pytest.mark.parametrize("size", [100, 10**7, 10**25])
def test_best_is_exact_where_large_values_differ_by_one(size):
    """A solver's tolerance of 1e-6 cannot tell these values apart, and at the largest size nor can a float."""
    rng = random.Random(size)
    for _ in range(12):
        common = [rng.randint(1, 4) * size for _ in range(7)]
        values = [[value + rng.randint(0, 2) for value in common] for _ in range(3)]
        assert_is_best(Instance(values, [rng.randint(1, 4) for _ in range(3)]))


def test_best_takes_fractions_and_a_unit_for_each_agent():
    rng = random.Random(0)
    for _ in range(10):
        values = [[Fraction(rng.randint(0, 50), unit) for _ in range(7)] for unit in (100, 7, Fraction(1, 10**6))]
        assert_is_best(Instance(values, [5, 3, 2]))


@settings(max_examples=100)
@given(instances(agents=(2, 3), items=7), st.data())
def test_the_search_alone_meets_demands_exactly(instance, data):
    """Trading settles most small cases. Without it, the bounds and the branches have to."""
    outcomes = sorted(every_outcome(instance.values))
    wanted = [worth + data.draw(st.integers(0, 1)) for worth in data.draw(st.sampled_from(outcomes))]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_search, "round_and_trade", lambda *_: None)
        owners = demands.meet(instance.values, dict(enumerate(wanted)), Clock(NO_HURRY))

    assert (owners is not None) == any(is_at_least(worths, wanted) for worths in outcomes)
    if owners is not None:
        for seat, demand in enumerate(wanted):
            assert instance.value(seat, [item for item in owners if owners[item] == seat]) >= demand


@given(st.lists(st.tuples(st.integers(1, 40), st.integers(0, 12)), min_size=1, max_size=8), st.data())
def test_the_cheapest_bundle_is_the_cheapest_of_all(offers, data):
    need = data.draw(st.integers(1, sum(value for value, _ in offers)))
    values = np.array([min(value, need) for value, _ in offers])
    prices = np.array([price for _, price in offers])
    found = cheapest(values.tolist(), prices, need)
    every = np.array(list(product([0, 1], repeat=len(offers))))
    assert found.cost == prices[found.bundles[0]].sum() == (every @ prices)[every @ values >= need].min()
    assert all(values[bundle].sum() >= need for bundle in found.bundles)


@pytest.mark.parametrize("distribution", ["uniform", "correlated"])
def test_best_agrees_with_an_integer_program(distribution):
    """At 5 × 16 there are too many divisions to try. The last variable is the least fraction."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    instance = generate(5, 16, distribution, [2, 2, 3, 3, 4], seed=1)
    worth = np.kron(np.eye(5), np.ones(16)) * np.ravel(instance.values)  # (agents, agents × items)
    constraints = [
        LinearConstraint(np.c_[np.tile(np.eye(16), 5), np.zeros(16)], 1, 1),
        LinearConstraint(np.c_[worth, np.zeros(5)], np.array(promises_of(instance), float)),
        LinearConstraint(np.c_[worth, -np.array(aps_of(instance), float)], 0),
    ]
    is_item = np.r_[np.ones(80), 0]
    bounds = Bounds(0, np.where(is_item, 1, np.inf))
    solved = milp(is_item - 1, constraints=constraints, integrality=is_item, bounds=bounds, options={"mip_rel_gap": 0})

    optimality = agents.allocate(instance, "best", time_limit=NO_HURRY).optimality
    assert optimality.optimal
    assert float(optimality.least_fraction) == pytest.approx(-solved.fun, abs=1e-5)


def test_everyone_gets_124_percent_of_the_estate():
    division = agents.allocate(example("estate"), "best", time_limit=NO_HURRY)
    assert division.optimality.least_fraction == Fraction(124, 100)


def test_real_divisions(real_data):
    paths = sorted((real_data / "data" / "spliddit").glob("*.instance"))
    assert paths
    for path in paths:
        optimality = agents.allocate(Instance.load(path), "best", time_limit=NO_HURRY).optimality
        assert optimality.optimal and optimality.least_fraction > 1


def test_an_agent_whose_aps_is_0_is_served_next():
    """The third agent gets the one item that she wants only if that does not lower the least fraction."""
    instance = Instance([[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 1, 1], [0, 0, 0, 0, 0, 1]], [1, 1, 1])
    assert aps_of(instance) == [0, 1, 0]
    assert worths_in(agents.allocate(instance, "best", time_limit=NO_HURRY)) == (2, 4, 0)

    instance = Instance([[1, 1, 1, 0, 0, 0, 0], [0, 0, 0, 1, 1, 1, 1], [0, 0, 0, 0, 0, 0, 1]], [1, 1, 1])
    assert aps_of(instance) == [1, 1, 0]
    assert worths_in(agents.allocate(instance, "best", time_limit=NO_HURRY)) == (3, 3, 1)


def test_where_every_aps_is_0_the_items_are_spread():
    division = agents.allocate(Instance([[5, 4, 3]] * 5), "best", time_limit=NO_HURRY)
    assert sorted(worths_in(division)) == [0, 0, 3, 4, 5]
    assert division.optimality.least_fraction is None and division.optimality.optimal


@pytest.mark.parametrize("n_ticks", [2, 10, 30, 100, 300, 1000])
def test_wherever_the_time_runs_out_the_claims_are_true(n_ticks, monkeypatch):
    """The clock ticks once each time that it is read, so the machine's speed makes no difference."""
    instance = generate(3, 8, "correlated", [5, 3, 2], seed=3)
    aps = aps_of(instance)
    promises = promises_of(instance)
    outcomes = every_outcome(instance.values)
    highest = max(least_fraction(other, aps) for other in outcomes if is_at_least(other, promises))

    class Ticks:
        now = 0

        def monotonic(self):
            self.now += 1
            return self.now

    monkeypatch.setattr("bidding_env.shares._bounds.time", Ticks())
    division = agents.allocate(instance, "best", time_limit=n_ticks)
    worths = worths_in(division)
    optimality = division.optimality

    assert is_at_least(worths, promises)
    assert optimality.least_fraction <= least_fraction(worths, aps) <= highest <= optimality.upper
    if optimality.pareto_optimal:
        assert [other for other in outcomes if is_at_least(other, worths)] == [worths]
    if n_ticks == 2:
        assert optimality.gap > 0 and not optimality.pareto_optimal and not optimality.optimal


def test_a_search_that_never_answers_leaves_the_bidding_games_division(monkeypatch):
    def give_up(*_):
        raise TooHardError("no time")

    monkeypatch.setattr(demands, "meet", give_up)
    estate = example("estate")
    division = agents.allocate(estate, "best", time_limit=0.2)
    assert is_at_least(worths_in(division), worths_in(agents.allocate(estate, "bidding")))
    assert not division.optimality.optimal


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ([1, -2], {"method": "best"}, "no negative value"),
        ([1, 2], {"method": "best", "time_limit": 0}, "positive number of seconds"),
        ([1, 2], {"method": "best", "time_limit": float("nan")}, "time_limit"),
        ([1, 2], {"time_limit": 5}, 'method="best"'),
        ([1, 2], {"method": "chores"}, "--chores positive"),
    ],
)
def test_refusals_name_the_cause(values, options, cause):
    with pytest.raises(ValueError, match=cause):
        agents.allocate(Instance([values] * 3), **options)
