"""The numbers that the paper claims for its examples."""

from fractions import Fraction
from itertools import product

import brute
import pytest

import agents
from bidding_env import allocation, example, shares


def first(name):
    instance = example(name)
    return instance.values[0], instance.entitlements[0]


def test_aps_is_twice_the_pessimistic_share():
    assert first("five-items") == ((2, 1, 1, 1, 0), Fraction(2, 5))
    assert (shares.aps(*first("five-items")), shares.pessimistic(*first("five-items"))) == (2, 1)


def test_aps_is_above_mms():
    values, b = first("aps-above-mms")
    assert (len(values), shares.aps(values, b), shares.mms(values, 3)) == (15, 97, 96)


@pytest.mark.parametrize("n", [2, 3, 6])
def test_no_allocation_beats_the_tps_bound(n):
    values, b = first(f"tight-tps:{n}")
    assert shares.mms(values, n) == shares.tps(values, b) / (2 - b) == 1


@pytest.mark.parametrize("k", [1, 2, 3])
def test_greedy_efx_can_give_two_thirds_of_the_mms(k):
    instance = example(f"tight-efx:{k}")
    assert instance.value(0, agents.allocate(instance, "greedy-efx").bundles[0]) == 1
    assert shares.mms(instance.values[0], instance.n_agents, time_limit=2).lower >= Fraction(3, 2) - Fraction(1, 2 * k)


@pytest.mark.parametrize("n", [2, 3, 5])
def test_greedy_efx_can_give_three_quarters_with_identical_values(n):
    instance = example(f"tight-efx-identical:{n}")
    assert min(instance.value(0, bundle) for bundle in agents.allocate(instance, "greedy-efx").bundles) == 6 * n - 1
    assert shares.mms(instance.values[0], n) == 8 * n - 3


def test_an_equilibrium_gives_the_aps_but_not_the_tps():
    instance = example("equilibrium")
    assert allocation.check_equilibrium(instance, [[0], [1, 2]], [0.4, 0.3, 0.3])
    assert shares.aps(*first("equilibrium")) == instance.value(0, [0]) < shares.tps(*first("equilibrium"))


def test_weighted_mms_can_be_zero():
    instance = example("wmms-zero")
    assert shares.wmms(instance.values[0], instance.entitlements, 0) == 0
    assert shares.aps(*first("wmms-zero")) == 99


def test_the_nash_optimum_can_be_unfair():
    instance = example("unfair-nash")
    assert agents.allocate(instance, "nash").bundles[2] == (2,)
    assert shares.aps(instance.values[2], instance.entitlements[2]) >= 1


@pytest.mark.parametrize(("by_size", "mms"), [([0, 2, 4, 5, 6, 6, 6], 5), ([0, 3, 3, 3, 6, 6, 6], 3)])
def test_submodular_and_subadditive_aps_above_mms(by_size, mms):
    def worth(bundle):
        return 6 if set(bundle) in ({0, 1, 2}, {0, 4, 5}, {1, 3, 5}, {2, 3, 4}) else by_size[len(bundle)]

    assert shares.aps_set_function(worth, 6, "1/2").value == 6
    assert max(min(worth(part), worth(set(range(6)) - set(part))) for part in brute.subsets(range(6))) == mms


@pytest.mark.parametrize("values", list(product([1, 4, 7], repeat=3)))
def test_two_equal_agents_have_aps_equal_to_mms(values):
    assert shares.aps([*values, 5, 3], "1/2") == shares.mms([*values, 5, 3], 2)


def test_no_strategy_secures_more_than_two_thirds():
    assert (shares.aps(*first("two-thirds")), agents.game_value(*first("two-thirds"))) == (24, 16)


@pytest.mark.parametrize("name", ["naive-trap", "heirloom"])
def test_the_teaching_examples_separate_naive_from_aps(name):
    naive, aps = (agents.worst_case(agent, *first(name)) for agent in ("naive", "aps"))
    assert naive.value < Fraction(3, 5) * aps.aps <= aps.value
