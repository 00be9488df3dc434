"""What it costs her to win a round, once she knows the highest of the other bids.

If the tie would be hers, she matches that bid. Otherwise no least winning bid exists, and she adds a small step.
"""

from collections.abc import Mapping
from fractions import Fraction

from agents.strategies import Amount, at_least
from bidding_env import Game
from bidding_env.compiler import formula

STEP = Fraction(1, 10**7)
"""Her step as a part of her entitlement: too small to matter as money, and far above the rounding of floats."""


@formula
def can_win(top: Amount, wins_tie: bool, budget: Amount, count: int) -> bool:
    """Whether she can beat the bid `top`, and pay for `count` items."""
    if wins_tie:
        return at_least(budget, count * top)
    return not at_least(count * top, budget)


@formula
def least_price(top: Amount, wins_tie: bool, budget: Amount, count: int, step: Amount) -> Amount:
    """Her bid, where `can_win` holds. The step shrinks if it would use more than half of her spare money."""
    if wins_tie:
        return top
    spare = budget / count - top
    return top + min(step, spare / 2)


@formula
def wins_tie_with(seat: int, other: int, first_wins: bool) -> bool:
    return (seat < other) == first_wins


def bid_to_take(count: int, game: Game, seat: int, others: Mapping[int, Fraction], ties: str) -> Fraction | None:
    """Her exact bid for `count` items against the `others`' bids, or None if she cannot pay. For no item it is 0."""
    if count == 0 or not others:
        return Fraction(0)
    top = max(others.values())
    leaders = [other for other, bid in others.items() if bid == top]
    wins_tie = all(wins_tie_with(seat, leader, ties == "first") for leader in leaders)
    budget = game.budgets[seat]
    if not can_win(top, wins_tie, budget, count):
        return None
    return least_price(top, wins_tie, budget, count, STEP * game.instance.entitlements[seat])


def auction(game: Game, seat: int, bid: Fraction, others: Mapping[int, Fraction], ties: str) -> Game:
    """Open her bid together with the others'."""
    bids = {**others, seat: bid}
    return game.auction([bids[bidder] for bidder in sorted(bids)], ties)
