"""A view as plain numbers, which is all of a game that is sent to a submission's process.

The fields are copied one by one. No object of the game travels, since one might hold the other agents' values.
"""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from bidding_env import Game, Instance, View
from bidding_env.exact import Exact
from bidding_env.game import Round


class PlainView(NamedTuple):
    seat: int
    values: tuple[Exact, ...]
    """Her own, by item."""
    item_names: tuple[str, ...]
    entitlements: tuple[Fraction, ...]
    budgets: tuple[Fraction, ...]
    remaining: tuple[int, ...]
    history: tuple[Round, ...]
    """The finished rounds, whose bids everyone has seen."""
    price: Fraction | None
    """Her winning bid, while she selects."""

    @classmethod
    def of(cls, view: View) -> "PlainView":
        return cls(
            seat=view.seat,
            values=view.values,
            item_names=view.item_names,
            entitlements=view.entitlements,
            budgets=view.budgets,
            remaining=view.remaining,
            history=view.history,
            price=view.price,
        )

    def game(self) -> Game:
        """A game that looks the same from her seat. In it the other agents value everything at 0."""
        instance = _instance(self.seat, self.values, self.entitlements, self.item_names)
        bundles: list[tuple[int, ...]] = [()] * instance.n_agents
        for played in self.history:
            bundles[played.winner] += played.items
        pending = None
        if self.price is not None:
            bids = [Fraction(0)] * instance.n_agents
            bids[self.seat] = self.price
            pending = Round(tuple(bids), self.seat)
        return Game(instance, self.budgets, self.remaining, tuple(bundles), self.history, pending)


@lru_cache(maxsize=4)
def _instance(
    seat: int, values: tuple[Exact, ...], entitlements: tuple[Fraction, ...], item_names: tuple[str, ...]
) -> Instance:
    rows: list[tuple[Exact, ...]] = [(0,) * len(values)] * len(entitlements)
    rows[seat] = values
    names = [f"seat {other}" for other in range(len(entitlements))]
    names[seat] = "the agent"  # The rules name her so when they refuse a move.
    return Instance(rows, entitlements, agent_names=names, item_names=item_names)
