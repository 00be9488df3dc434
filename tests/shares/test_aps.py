import json
from dataclasses import replace
from fractions import Fraction

import brute
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CHORES, GOODS, each_of, parts, rows

from bidding_env import shares
from bidding_env.shares import _bounds


def check(case):
    values, b = case["values"], case["entitlement"]
    cert = shares.aps_certificate(values, b)
    assert cert.exact and cert.value == shares.aps(values, b) == Fraction(case["aps"])
    assert shares.check_certificate(values, b, cert)
    if "tps" in case:
        assert shares.tps(values, b) == Fraction(case["tps"])
    if "mms" in case:
        assert shares.mms(values, int(1 / Fraction(b))) == case["mms"]
    if "pessimistic" in case:
        assert shares.pessimistic(values, b) == case["pessimistic"]


@each_of(GOODS + CHORES)
def test_known_shares(case):
    check(case)


def test_known_shares_of_real_users(real_data):
    for case in json.loads((real_data / "cases" / "goods.json").read_text()):
        check(case)


@given(st.one_of(rows(6), rows(6, -20, 20), rows(6, -20, 0)), parts)
def test_aps_agrees_with_the_definition(values, b):
    cert = shares.aps_certificate(values, b)
    assert cert.value == brute.additive_aps(values, b)
    assert shares.check_certificate(values, b, cert)


@given(rows(10), parts)
def test_the_chain_of_shares(values, b):
    aps = shares.aps(values, b)
    assert shares.proportional(values, b) >= shares.tps(values, b) >= aps >= shares.pessimistic(values, b) >= aps / 2


@given(rows(12), parts)
def test_tps_is_the_largest_fixed_point(values, b):
    z = shares.tps(values, b)
    assert b * sum(min(value, z) for value in values) == z
    assert b * sum(min(value, z + Fraction(1, 1000)) for value in values) < z + Fraction(1, 1000)


@given(rows(9), parts, st.sampled_from([1_000_003, Fraction(1, 100), 10**20]), st.randoms())
def test_order_zeros_and_scale_change_only_the_scale(values, b, scale, random):
    changed = [value * scale for value in random.sample([*values, 0, 0], len(values) + 2)]
    for share in (shares.aps, shares.tps, shares.pessimistic, lambda values, b: shares.mms(values, b.denominator)):
        assert share(changed, b) == scale * share(values, b)


def test_floats_mean_what_was_typed():
    assert [shares.aps([1, 1, 1], b) for b in (1 / 3, np.float32(1 / 3), 0.333)] == [1, 1, 0]
    assert shares.aps([0.1, 0.2, 0.3], 0.5) == Fraction(3, 10)


def test_tps_has_no_factor_before_its_recursion():
    assert shares.tps([10, 1, 1], "1/3") == 1


def test_millions_are_exact():
    values = np.random.default_rng(0).integers(10**6, 10**7, 16).tolist()
    cert = shares.aps_certificate(values, "2/7")
    assert cert.exact and shares.check_certificate(values, "2/7", cert)


def test_a_hard_aps_stops_or_gives_a_certified_interval(monkeypatch):
    values = np.random.default_rng(0).integers(10**11, 10**12, 60).tolist()
    cert = shares.aps_certificate(values, "1/7", tolerance=0.01)
    assert 0.99 * cert.upper <= cert.value <= cert.upper
    assert shares.check_certificate(values, "1/7", cert)
    monkeypatch.setattr(_bounds, "TIME_LIMIT", 0.5)
    with pytest.raises(shares.TooHardError, match="tolerance"):
        shares.aps(values, "1/7")


@pytest.mark.parametrize(
    ("change", "flaw"),
    [
        ({"value": 3}, "worth less"),
        ({"upper": 1}, "can afford more"),
        ({"bundles": (((0,), Fraction(1)),)}, "has weight"),
        ({"bundles": (((0,), Fraction(2, 5)),)}, "do not sum"),
        ({"prices": (0, 0, 0, 0, 1)}, "can afford more"),
        ({"prices": (1, 1, 1, 1, 1)}, "do not sum"),
    ],
)
def test_the_checker_refuses_a_forged_certificate(change, flaw):
    cert = shares.aps_certificate([2, 1, 1, 1, 0], "2/5")
    with pytest.raises(ValueError, match=flaw):
        shares.check_certificate([2, 1, 1, 1, 0], "2/5", replace(cert, **change))


@given(rows(6), parts)
def test_unit_demand_and_set_functions_agree_with_the_definition(values, b):
    def best(bundle):
        return max((values[item] for item in bundle), default=0)

    def capped(bundle):
        return min(40, sum(values[item] for item in bundle))

    assert shares.aps_unit_demand(values, b) == brute.aps(best, len(values), b)
    cert = shares.aps_set_function(capped, len(values), b)
    assert cert.value == brute.aps(capped, len(values), b)
    assert shares.check_certificate(capped, b, cert)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: shares.aps([1, float("nan")], 0.5), "item 1"),
        (lambda: shares.aps([1, 2], 0), "entitlement"),
        (lambda: shares.aps([1, 2], 1.5), "entitlement"),
        (lambda: shares.aps([1] * 2001, 0.5), "limit"),
        (lambda: shares.tps([1, -2], 0.5), "negative"),
        (lambda: shares.aps([1, 2], 0.5, tolerance=1), "tolerance"),
        (lambda: shares.aps_set_function(lambda bundle: len(bundle) % 2, 3, 0.5), "monotone"),
        (lambda: shares.aps_set_function(len, 17, 0.5), "n_items"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
