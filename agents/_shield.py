"""The shield: any agent, with a floor under her result."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from agents._value import game_value
from bidding_env import shares
from bidding_env._exact import Exact, Number, Values, brief, entitlement, exact, plain, show, valuation
from bidding_env._view import Agent, View
from bidding_env.game import check_bid, check_items

INSET = Fraction(1, 16)
"""A clipped bid goes this far into the safe interval, whose ends are not safe themselves."""


def read_floor(floor: Number) -> Fraction | None:
    """A part of the APS, or None for the game's value."""
    if floor == "minimax":
        return None
    try:
        if (part := Fraction(exact(floor))) >= 0:
            return part
    except ValueError:
        pass
    raise ValueError(f'the floor must be a part of the APS, such as "3/5", or "minimax", not {brief(floor)}')


@lru_cache(maxsize=8192)
def floor_value(values: tuple[Exact, ...], b: Fraction, floor: Fraction | None) -> Exact:
    most = Fraction(game_value(values, b))
    return plain(most if floor is None else min(most, floor * shares.aps(values, b)))


class Shield:
    """Passes on the agent's moves, except those that would put the floor at risk.

    `moves` counts her bids and selections, and `interventions` those that the shield changed.
    """

    def __init__(self, agent: Agent, floor: Number) -> None:
        if getattr(agent, "sees_values", False):
            raise ValueError("a shield protects a bidder's own value, which an adversary does not play for")
        self.agent, self.floor = agent, read_floor(floor)
        self.name = f"{getattr(agent, 'name', type(agent).__name__)}+shield"
        self.memoryless = getattr(agent, "memoryless", False)
        self.moves = self.interventions = 0

    def promise(self, values: Values, b: Number) -> Exact:
        """The floor on these values, lowered to the game's value if it is above that."""
        return floor_value(valuation(values), entitlement(b), self.floor)

    def bid(self, view: View) -> Fraction:
        return self._count(*self._bids(view))

    def select(self, view: View) -> Iterable[int]:
        from agents._solver.position import Position, keeps_safe

        wish = check_items(self.agent.select(view), view.remaining, view.affordable, self.name)
        need, position = self._need(view), Position.of(view)
        if keeps_safe(view, wish, need) or not position.secures(need):
            return self._count(wish, wish)
        for count in sorted(range(1, view.affordable + 1), key=lambda count: abs(count - len(wish))):
            items = tuple(view.best[:count])
            if keeps_safe(view, items, need):
                break
        return self._count(wish, items)

    def explain(self, view: View) -> str:
        wish, bid = self._bids(view)
        if wish == bid:
            own = getattr(self.agent, "explain", None)
            return own(view) if own else f"My bid of {show(bid)} keeps my floor safe."
        risk = "let the others take too much" if wish < bid else "leave me too little money"
        floor = show(view.won + self._need(view))
        return f"A bid of {show(wish)} would {risk} to secure my floor of {floor}, so the shield bids {show(bid)}."

    def _need(self, view: View) -> Exact:
        return floor_value(view.values, view.entitlement, self.floor) - view.won

    def _bids(self, view: View) -> tuple[Fraction, Fraction]:
        from agents._solver.position import Position, simplest_between

        wish = check_bid(self.agent.bid(view), view.budget, len(view.remaining), self.name)
        need = self._need(view)
        safe = Position.of(view).safe_bids(need, wish)
        if safe is None or safe.holds(wish):
            return wish, wish
        step = (safe.high - safe.low) * INSET
        target = safe.low + step if wish <= safe.low else safe.high - step
        return wish, simplest_between(target - step / 2**20, target + step / 2**20)

    def _count(self, wish: Any, move: Any) -> Any:
        self.moves += 1
        self.interventions += wish != move
        return move
