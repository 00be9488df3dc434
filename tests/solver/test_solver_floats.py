"""The compiled moves make the same choices as the exact agents."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import parts, rows

import agents
from agents import solver
from bidding_env import Game, Instance
from bidding_env.view import View


class Wishing:
    def __init__(self, bid, takes):
        self.wish = bid
        self.takes = takes

    def bid(self, view):
        return self.wish

    def select(self, view):
        return view.best[: min(self.takes, view.affordable)]


def in_floats(values, b):
    return np.array(sorted(values, reverse=True), float), solver.float_unit(tuple(values), b)


@given(rows(8, least=2), parts, st.integers(0, 12), st.integers(1, 4))
def test_both_shields_make_one_move(values, b, twelfths, takes):
    wish = b * Fraction(twelfths, 12)
    shielded = agents.shield(Wishing(wish, takes), "minimax")
    game = Game.start(Instance([values] * 2, [b, 1 - b]))
    exact_bid = shielded.bid(View(game, 0))
    exact_items = shielded.select(View(game.auction([exact_bid, 0]), 0))

    need = float(shielded.promise(values, b))
    bid, count, changed = solver.shield_move(*in_floats(values, b), need, float(b), 1.0, float(wish), takes)
    assert bid == pytest.approx(exact_bid, rel=1e-5)
    assert changed == bool(shielded.interventions)
    assert min(count, game.affordable(0, exact_bid)) == len(exact_items)


@given(rows(8, least=2), parts)
def test_compiled_bids_lie_between_the_exact_ends(values, b):
    floats = in_floats(values, b)
    position = solver.Position.of(View(Game.start(Instance([values] * 2, [b, 1 - b])), 0))
    most = position.most()
    one_more = most + position.scale.unit
    assert solver.secures(*floats, float(most), float(b), 1.0)
    assert not solver.secures(*floats, float(one_more), float(b), 1.0)

    found, bid, _ = solver.minimax_move(*floats, float(b), 1.0)
    assert found == (most > 0)
    if found:
        ends = position.ends(most)
        assert ends.low < bid < ends.high
        assert solver.safe_interval(*floats, float(most), float(b), 1.0)[1:] == pytest.approx((ends.low, ends.high))

    if ends := position.ends(one_more):
        bid, _ = solver.spoiler_move(*floats, float(b), float(1 - b), 1.0)
        assert ends.high - 1e-9 <= bid <= ends.low + 1e-9
