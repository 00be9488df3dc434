import json
from fractions import Fraction

import brute
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from support import GOODS, Fixed, each_of, parts, rows

import agents
from bidding_env import Instance, shares


def check(case):
    values, b = case["values"], case["entitlement"]
    if "game_value" in case:
        assert agents.game_value(values, b) == case["game_value"] and agents.game_value(values, b).exact
    for name, printed in case.get("worst_case", {}).items():
        found = agents.worst_case(name, values, b)
        assert found.exact
        assert found.value == printed or (found.value > printed and shares.tps(values, b) == 0)  # She plays on.


@each_of(GOODS)
def test_known_values_and_worst_cases(case):
    check(case)


def test_known_values_of_real_users(real_data):
    for case in json.loads((real_data / "cases" / "goods.json").read_text()):
        check(case)


@settings(max_examples=40)
@given(rows(4, 1, 9, least=3), st.sampled_from([(1, 1), (1, 2), (2, 1), (2, 3)]))
def test_the_solver_agrees_with_whole_number_bids(values, weights):
    hers, his = (weight * (30 // sum(weights)) for weight in weights)
    assert agents.game_value(values, Fraction(hers, 30)) == brute.game_value(values, hers, his)


@given(rows(10, least=2), parts, st.sampled_from(["minimax", "tps", "aps", "random", "bidder"]))
def test_the_spoiler_holds_anyone_to_the_value(values, b, name):
    game = agents.play(Instance([values] * 2, [b, 1 - b]), [name, "spoiler"], ties="last")
    value = agents.game_value(values, b)
    assert game.value(0) == value if name == "minimax" else game.value(0) <= value


def test_the_spoiler_takes_any_target():
    values = [16, 16, 16, 16, 14, 10, 8, 8, 8, 8]
    game = agents.play(
        Instance([[1] * 10, values], [4, 1]), [agents.make("spoiler", target=1), "minimax"], ties="first"
    )
    assert game.value(1) == 16


def test_minimax_raises_her_goal():
    values = [5, 4, 3, 3, 2, 1]
    assert agents.play(Instance([values] * 2), ["minimax", Fixed(1)]).value(0) == 13 > agents.game_value(values, 0.5)


@given(rows(10), parts, st.sampled_from([Fraction(1, 100), 1_000_003]))
def test_decimals_and_millions_scale(values, b, scale):
    assert agents.game_value([value * scale for value in values], b) == scale * agents.game_value(values, b)


def test_a_hair_above_a_threshold_counts():
    assert [agents.game_value([1, 1], Fraction(1, 3) + extra) for extra in (0, Fraction(1, 10**25))] == [0, 1]


def test_a_table_too_large_gives_a_marked_bound():
    values = np.random.default_rng(0).integers(10**8, 10**9, 40).tolist()
    bound = agents.game_value(values, "1/3")
    assert not bound.exact and str(bound).startswith("at least")
    assert 0.9 * sum(values) / 3 < bound <= sum(values) / 3 + max(values)


def test_huge_values_that_are_equal_as_floats_are_told_apart():
    # In both games, more items always beat fewer, and the extras rank bundles of one size alike.
    extras = [32, 16, 8, 4, 2, 1]
    small = agents.game_value([1000 + extra for extra in extras], "2/5")
    huge = agents.game_value([10**20 + extra for extra in extras], "2/5")
    assert huge.exact
    assert divmod(huge, 10**20) == divmod(small, 1000)
