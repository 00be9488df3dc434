from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from support import Fixed, instances

import agents
from bidding_env import Game, IllegalMoveError, Instance, Record, example

START = Game.start(Instance([[5, 3, 2], [1, 6, 3]], [2, 1]))


def test_the_winner_pays_her_bid_for_each_item():
    game = START.auction(["1/4", 0.2]).select([0, 2])
    assert (game.budgets, game.bundles, game.remaining) == ((Fraction(1, 6), Fraction(1, 3)), ((0, 2), ()), (1,))
    assert game.history[0].bids == (Fraction(1, 4), Fraction(1, 5)) and START.remaining == (0, 1, 2)


def test_ties():
    assert [START.auction([0.1, 0.1], ties).pending.winner for ties in ("first", "last")] == [0, 1]
    assert {START.auction([0, 0], np.random.default_rng(seed)).pending.winner for seed in range(9)} == {0, 1}


@pytest.mark.parametrize("kind", [float, np.float32, Fraction])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_budget_over_k_pays_for_k_items(kind, k):
    assert START.auction([kind(Fraction(2, 3) / k), 0]).select(range(k)).budgets[0] == 0


@pytest.mark.parametrize(
    ("move", "cause"),
    [
        (lambda: START.auction([0.7, 0]), "agent_0 bid 0.7"),
        (lambda: START.auction([0, -0.1]), "agent_1 bid"),
        (lambda: START.auction([float("nan"), 0]), "finite"),
        (lambda: START.auction([0]), "1 bids"),
        (lambda: START.select([0]), "bid first"),
        (lambda: START.auction([0.5, 0]).select([0, 1]), "can pay for 1"),
        (lambda: START.auction([0.1, 0]).select([]), "at least one"),
        (lambda: START.auction([0.1, 0]).select([0, 0]), "only once"),
        (lambda: START.auction([0.1, 0]).select([-1]), "remaining"),
        (lambda: START.auction([0, 0]).select([0, 1, 2]).auction([0, 0]), "over"),
    ],
)
def test_illegal_moves(move, cause):
    with pytest.raises(IllegalMoveError, match=cause):
        move()


def test_a_game_refuses_chores():
    with pytest.raises(ValueError, match="agent_0 has a negative value for item_1"):
        Game.start(Instance([[1, -1]]))


@pytest.mark.parametrize("part", [0, 1])
def test_a_game_ends_with_no_bids_or_no_money(part):
    game = agents.play(example("estate"), [Fixed(part)] * 3)
    assert game.over and len(game.history) == 8


@given(instances())
def test_a_record_round_trips(instance):
    record = agents.record(instance, ["random", "tps", "aps", "bidder"][: instance.n_agents], seed=1)
    record.save("game.json")
    assert Record.load("game.json") == record


def test_a_record_of_an_illegal_game_is_refused():
    data = agents.record(example("estate"), ["tps"] * 3).to_data()
    data["rounds"][1]["bids"][0] = 2
    with pytest.raises(ValueError, match="round 2"):
        Record.from_data(data)
