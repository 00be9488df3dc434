from dataclasses import replace

import brute
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import parts, rows

from bidding_env import generate, shares


@given(rows(6), st.integers(1, 4), st.integers(0, 4))
def test_l_out_of_d_agrees_with_every_split(values, d, takes):
    found = shares.l_out_of_d_partition(values, min(takes, d), d)
    assert found.exact and found.value == brute.l_out_of_d(values, min(takes, d), d)
    assert len(found.parts) == d and shares.check_partition(values, found)


@settings(max_examples=30)
@given(rows(5), parts)
def test_pessimistic_is_the_best_l_out_of_d(values, b):
    found = shares.pessimistic_partition(values, b)
    assert found.value == max(brute.l_out_of_d(values, int(b * d), d) for d in range(1, 7))
    assert found.takes <= b * len(found.parts) and shares.check_partition(values, found)


@given(rows(6), st.lists(st.integers(1, 9), min_size=1, max_size=4))
def test_weighted_mms_agrees_with_every_split(values, weights):
    found = shares.wmms_partition(values, weights, 0)
    assert found.value == shares.wmms(values, weights, 0) == brute.wmms(values, weights, 0)
    assert shares.check_partition(values, found)


def test_repeats_zeros_and_more_agents_than_items():
    assert shares.mms([18, 12, 22, 22], 2) == 34
    assert shares.mms([0, 0, 0], 2) == shares.mms([5, 5], 3) == 0


def test_mms_agrees_with_prtpy():
    prtpy = pytest.importorskip("prtpy")
    for values in generate(4, 11, seed=0).values:
        options = {"objective": prtpy.obj.MaximizeSmallestSum, "outputtype": prtpy.out.SmallestSum}
        assert shares.mms(values, 4) == prtpy.partition(
            prtpy.partitioning.complete_greedy, 4, [v for v in values if v], **options
        )


def test_out_of_time_gives_bounds_that_say_so():
    values = np.random.default_rng(0).integers(10**11, 10**12, 60).tolist()
    found = shares.mms_partition(values, 7, time_limit=0.3)
    assert not found.exact and found.value < found.upper <= sum(values) / 7
    assert shares.check_partition(values, found)
    for bounds in (
        shares.pessimistic(values, "2/7", time_limit=0.2),
        shares.wmms(values, [3, 2, 2], 0, time_limit=0.2),
    ):
        assert not bounds.exact and " to " in str(bounds)


@pytest.mark.parametrize("change", [{"value": 35}, {"parts": ((0, 1), (1, 2, 3))}])
def test_the_checker_refuses_a_forged_partition(change):
    with pytest.raises(ValueError, match="wrong"):
        shares.check_partition([18, 12, 22, 22], replace(shares.mms_partition([18, 12, 22, 22], 2), **change))
