"""The move of a menu policy in an exact game.

One look at the round gives both her bid and her selection. She is asked for them apart, and an audit searches other
lines in between, so the latest moves are kept.
"""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from agents.learned import menu
from agents.learned._network import Network
from bidding_env.batch import as_fraction, games_of
from bidding_env.view import View


class MenuMove(NamedTuple):
    bid: Fraction
    n_items: int
    """How many of her best items she wants, if she can pay for them."""
    choice: menu.Bid
    """The entry of the menu that gave the bid."""


def menu_move(network: Network, view: View) -> MenuMove:
    """What the network chooses in the round of this view."""
    return _move(network, _SeatInRound(view))


class _SeatInRound:
    """A view, as a key that stays the same from the bids of a round to its selection.

    Those views share their tuples, which never change. To hash the tuples' fractions would take about as long as the
    move, so their identities stand for them. No other object can get one of those while the key holds the view.
    """

    def __init__(self, view: View) -> None:
        self.view = view
        seen = (view.values, view.public_values, view.entitlements, view.budgets, view.history)
        self._identities = (view.seat, *map(id, seen))

    def __hash__(self) -> int:
        return hash(self._identities)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _SeatInRound) and self._identities == other._identities


@lru_cache(maxsize=64)
def _move(network: Network, asked: _SeatInRound) -> MenuMove:
    view = asked.view
    games, rows = games_of(view)
    [[bid_index, _]] = menu.play(games, rows, network)
    return MenuMove(
        bid=as_fraction(float(games.bids[0, view.seat]), view.budget),
        n_items=int(games.counts[0, view.seat]),
        choice=menu.BIDS[bid_index],
    )
