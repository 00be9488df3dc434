"""The 44 features that every compact observation starts with. Each lies in [0, 1], at every size of game.

Saved policies depend on their order and meaning, so neither may change. New features go in `_optional_features.py`.
"""

from typing import NamedTuple

import numpy as np

from bidding_env.compiler import inlined

N_BEST = 12
"""How many of her best items are described one by one."""
N_BUNDLES = 4
"""Her best item, her best two together, and so on."""
_TINY = float(np.finfo(float).tiny)


class Standing(NamedTuple):
    """Her money, and how far she has come. "a against b" is a / (a + b), and the unit is `value_unit`."""

    part_of_money: float
    budget_against_richest_rival: float
    budget_against_second_rival: float
    richest_against_other_rivals: float
    entitlement: float
    part_of_budget_kept: float
    money: float
    won_against_unit: float
    value_left_against_two_units: float
    share_against_unit: float
    """Her share is her part of the money, times the value that is left."""
    items_left_against_six: float
    undescribed_value_against_unit: float
    """What the items past her twelve best are worth."""


class SeenBid(NamedTuple):
    """Her bid, for an adversary who sees it. For everyone else these are 0."""

    bid_as_part_of_budget: float
    bid_against_eighth_of_money: float
    times_rivals_can_match_against_two: float
    bid_against_fair_price: float


# Where each group of features starts.
_VALUES_AGAINST_LEFT = 0
_VALUES_AGAINST_UNIT = _VALUES_AGAINST_LEFT + N_BEST
_BUNDLES = _VALUES_AGAINST_UNIT + N_BEST
_STANDING = _BUNDLES + N_BUNDLES
_SEEN_BID = _STANDING + len(Standing._fields)

NAMES = (
    *(f"item_{rank + 1}_against_eighth_of_value_left" for rank in range(N_BEST)),
    *(f"item_{rank + 1}_against_half_unit" for rank in range(N_BEST)),
    *(f"best_{count + 1}_against_share" for count in range(N_BUNDLES)),
    *Standing._fields,
    *SeenBid._fields,
)
SIZE = len(NAMES)


class Seat(NamedTuple):
    """All that the 44 features depend on."""

    values: np.ndarray
    """Her remaining values from best to worst, and then any number of zeros."""
    n_left: int
    value_left: float
    won: float
    unit: float
    entitlement: float
    budgets: np.ndarray
    """Everyone's."""
    seat: int
    money: float
    seen_bid: float


@inlined
def against(a: float, b: float) -> float:
    """The ratio a / b, squeezed into [0, 1]. It is 1/2 where they are equal."""
    a = max(a, 0.0)
    return a / max(a + b, _TINY)  # With no branch, the processor divides several features at once.


@inlined
def part_of(part: float, whole: float) -> float:
    """The ratio of a part to its whole, or 0 if there is no whole."""
    if whole > 0:
        return part / whole
    return 0.0


@inlined
def write(out: np.ndarray, first: int, features: tuple[float, ...]) -> None:
    """Copy a group of features into an observation, from the place `first` on."""
    for index in range(len(features)):
        out[first + index] = features[index]


@inlined
def describe(out: np.ndarray, her: Seat) -> None:
    """Write the 44 features to `out`, which has just that length."""
    budget = her.budgets[her.seat]
    part_of_money = part_of(budget, her.money)
    share = part_of_money * her.value_left
    described = _describe_items(out, her, share)
    richest, second_richest = _two_richest_rivals(her)

    standing = Standing(
        part_of_money=part_of_money,
        budget_against_richest_rival=against(budget, richest),
        budget_against_second_rival=against(budget, second_richest),
        richest_against_other_rivals=against(richest, max(0.0, her.money - budget - richest)),
        entitlement=her.entitlement,
        part_of_budget_kept=min(1.0, budget / her.entitlement),
        money=min(1.0, her.money),
        won_against_unit=against(her.won, her.unit),
        value_left_against_two_units=against(her.value_left, 2 * her.unit),
        share_against_unit=against(share, her.unit),
        items_left_against_six=against(her.n_left, 6),
        undescribed_value_against_unit=against(max(0.0, her.value_left - described), her.unit),
    )
    write(out, _STANDING, standing)
    write(out, _SEEN_BID, _seen_bid(her))


@inlined
def _describe_items(out: np.ndarray, her: Seat, share: float) -> float:
    """Write the features of her best items, and return what those are worth together."""
    # This is N_BEST. If the compiler knew that the loop is so short, it would not divide four numbers at a time.
    n_places = len(out) - (SIZE - N_BEST)
    n_described = min(n_places, len(her.values))
    for rank in range(n_described):
        out[_VALUES_AGAINST_LEFT + rank] = against(her.values[rank], her.value_left / 8)
        out[_VALUES_AGAINST_UNIT + rank] = against(her.values[rank], her.unit / 2)
    for rank in range(n_described, N_BEST):
        out[_VALUES_AGAINST_LEFT + rank] = 0.0
        out[_VALUES_AGAINST_UNIT + rank] = 0.0

    bundle = 0.0
    for rank in range(N_BUNDLES):
        out[_BUNDLES + rank] = 0.0
        if rank < her.n_left:
            bundle += her.values[rank]
            out[_BUNDLES + rank] = against(bundle, share)
    for rank in range(N_BUNDLES, n_described):
        bundle += her.values[rank]
    return bundle


@inlined
def _two_richest_rivals(her: Seat) -> tuple[float, float]:
    richest = 0.0
    second = 0.0
    for rival in range(len(her.budgets)):
        budget = her.budgets[rival] * (rival != her.seat)
        second = max(second, min(richest, budget))
        richest = max(richest, budget)
    return richest, second


@inlined
def _seen_bid(her: Seat) -> SeenBid:
    bid = her.seen_bid
    if bid <= 0 or her.n_left == 0:
        return SeenBid(0.0, 0.0, 0.0, 0.0)
    budget = her.budgets[her.seat]
    times_matched = np.floor((her.money - budget) / bid + 1e-9)  # A whole number of times may come out just below.
    return SeenBid(
        bid_as_part_of_budget=min(1.0, bid / budget),
        bid_against_eighth_of_money=against(bid, her.money / 8),
        times_rivals_can_match_against_two=against(times_matched, 2),
        bid_against_fair_price=against(bid * her.value_left, her.values[0] * her.money),
    )
