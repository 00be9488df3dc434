"""Every agent against a full search of an opponent's replies, with all ties lost."""

import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example as also
from hypothesis import given, settings
from support import GOODS, instances, parts, rows

import agents
from agents.strategies import STRATEGIES
from agents.strategies.guaranteed import good_share
from bidding_env import Game, View, example, shares

PROMISING = ["max-value", "tps", "aps", "aps-8-15", "ranked-item", "guaranteed", "minimax"]
each_agent = pytest.mark.parametrize("name", PROMISING)


def theorem(name, values, b):
    aps, tps = shares.aps(values, b), shares.tps(values, b)
    ranked = [*sorted(values, reverse=True), *[0] * int(1 / b)][int(1 / b) - 1]
    bounds = {"aps": Fraction(3, 5) * aps, "tps": tps / (2 - b), "ranked-item": ranked}
    return (bounds | {"max-value": Fraction(tps, 2), "aps-8-15": Fraction(8, 15) * aps}).get(name, max(bounds.values()))


def holds(name, values, b, **replies):
    audit = agents.worst_case(name, values, b, **replies)
    assert audit.exact and audit.game_value >= audit.value >= audit.promise >= theorem(name, values, b)


@each_agent
@settings(max_examples=120)
@given(values=rows(14, least=3), b=parts)
@also(values=[4] * 5 + [3] * 6, b=Fraction(1, 2))
@also(values=[3] * 3 + [1] * 9, b=Fraction(2, 3))
@also(values=[6] * 5 + [5] * 6, b=Fraction(1, 2))
def test_no_reply_breaks_a_promise(name, values, b):
    holds(name, values, b)


@each_agent
@settings(max_examples=25)
@given(values=rows(5, least=3), b=parts)
def test_nor_does_overpaying_or_any_selection(name, values, b):
    holds(name, values, b, overpay=True, any_selection=True)


@each_agent
def test_promises_hold_on_the_known_cases(name):
    for case in GOODS:
        holds(name, case["values"], Fraction(case["entitlement"]))


@pytest.mark.parametrize("name", [name for name in STRATEGIES if name not in [*PROMISING, "random", "spoiler"]])
@settings(max_examples=20)
@given(values=rows(7, least=3), b=parts)
def test_any_other_strategy_moves_legally_and_keeps_its_promise(name, values, b):
    audit = agents.worst_case(name, values, b)
    assert audit.value >= (audit.promise or 0)


@given(instances((3, 4), items=12))
def test_promises_hold_among_many_agents(instance):
    for shift in range(len(PROMISING)):
        players = [agents.make(name) for name in np.roll(PROMISING, shift)[: instance.n_agents].tolist()]
        game = agents.play(instance, players, seed=shift)
        for seat, player in enumerate(players):
            assert game.value(seat) >= player.promise(instance.values[seat], instance.entitlements[seat])


@settings(max_examples=300)
@given(rows(24), parts)
def test_the_polynomial_goal_is_at_least_the_aps(values, b):
    assert good_share(tuple(values), b) >= shares.aps(values, b)


@pytest.mark.parametrize("name", [*agents.NAMES, "naive+shield"])
def test_every_bid_has_one_sentence_with_its_numbers(name):
    for instance in map(example, ["estate", "five-items", "two-thirds"]):
        record = agents.record(instance, ["tps", name, "aps"][: instance.n_agents])
        assert all(re.fullmatch(r"[^{}\n]*\d[^{}\n]*\.", why[1]) and ". " not in why[1] for why in record.reasons)


def test_the_sentence_names_the_rule():
    wanted = "Piano (240) and Car (180) together reach my goal of 300, so I bid half my budget."
    assert agents.make("aps").explain(View(Game.start(example("estate")), 0)) == wanted
