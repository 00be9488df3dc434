"""One agent's position, in her own values and money: what she can secure, and with which bids."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from agents._solver import table
from agents._solver.exact import Table, large_table, small_table
from bidding_env._exact import Exact, integers, plain
from bidding_env._view import View

_MAX_NODES = 4_000_000
_MAX_WORK = 6 * 10**8  # Nodes times items.
_SMALL = 100_000  # Up to this many nodes, the table is rebuilt on the items that really remain.


class Scale(NamedTuple):
    """Her values as whole numbers of a unit. If the table would be too large, they are rounded down."""

    sizes: tuple[int, ...]
    unit: Fraction
    cap: int
    exact: bool


@lru_cache(maxsize=1024)
def scale(values: tuple[Exact, ...], b: Fraction) -> Scale:
    whole, unit = integers(values)
    step = max(1, sum(whole) >> 900)  # Keeps the sums within the range of floats.
    while True:
        sizes = tuple(size // step for size in whole)
        # An opponent who bids each item's part of her total holds her below this.
        cap = math.floor(b * sum(sizes)) + max(sizes, default=0)
        limit = min(_MAX_NODES if sum(sizes) < 2**53 else _MAX_NODES // 8, _MAX_WORK // max(1, len(sizes)))
        if _room(_falling(sizes), cap) <= limit:
            return Scale(sizes, unit * step, cap, step == 1)
        step = max(step + 1, step * 9 // 8, sum(whole) // (8 * _MAX_NODES))


def _falling(sizes: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted(filter(None, sizes), reverse=True))


def _room(sizes: tuple[int, ...], cap: int) -> float:
    return table.room(np.array(sizes, float), float(cap))


class Ends(NamedTuple):
    """Bids strictly between `low` and `high` are safe. If `high` is the lower, bids between them defeat her."""

    low: Fraction
    he_takes: int
    high: Fraction
    she_takes: int


class SafeBids(NamedTuple):
    low: Fraction
    high: Fraction
    closed: bool
    """Whether `high` is safe too, because the items that it buys meet her need."""

    def holds(self, bid: Fraction) -> bool:
        return self.low < bid < self.high or (self.closed and bid == self.high)


class Position:
    def __init__(
        self, values: tuple[Exact, ...], b: Fraction, remaining: Iterable[int], budget: Fraction, money: Fraction
    ) -> None:
        self.scale, self._money = scale(values, b), money
        self._part = budget / money if money else Fraction(0)
        start, left = _falling(self.scale.sizes), _falling(self.scale.sizes[item] for item in remaining)
        self.table: Table
        if _room(left, sum(left)) <= _SMALL:
            is_suffix = left == start[len(start) - len(left) :] and _room(start, sum(start)) <= _SMALL
            sizes = start if is_suffix else left
            self.table, self._row = small_table(sizes, sum(sizes)), len(sizes) - len(left)
        else:
            # She is no worse off than if as many items had gone from the top.
            self.table, self._row = large_table(start, self.scale.cap), len(start) - len(left)

    @classmethod
    def of(cls, view: View) -> "Position":
        return cls(view.values, view.entitlement, view.remaining, view.budget, view.money)

    def most(self) -> Exact:
        """The most that she can still secure, besides what she holds."""
        return plain(self.table.most(self._row, self._part) * self.scale.unit)

    def secures(self, need: Exact) -> bool:
        return self.table.secures(self._node(need), self._part)

    def ends(self, need: Exact) -> Ends | None:
        """None if she needs nothing, or more than is left."""
        if (node := self._node(need)) <= table.OUT_OF_REACH:
            return None
        low, q, high, k = self.table.ends(node, self._part)
        return Ends(low * self._money, q, high * self._money, k)

    def safe_bids(self, need: Exact, near: Fraction | None = None) -> SafeBids | None:
        """None if she needs nothing, or cannot secure it. `holds` is exact for the bid `near`."""
        if need <= 0 or not self.secures(need):
            return None
        node, seen = self._node(need), -1.0 if near is None else float(near / self._money)
        low, _, high, k = self.table.ends(node, self._part, seen)
        for _ in range(k):
            node = self.table.nodes.wins[node]
        closed = node == table.MET
        return SafeBids(low * self._money, (self._part / k if closed else high) * self._money, closed)

    def _node(self, need: Exact) -> int:
        return self.table.find(self._row, math.ceil(need / self.scale.unit))


def keeps_safe(view: View, items: Iterable[int], need: Exact) -> bool:
    """Whether she still secures her need once she has paid for these items."""
    taken = set(items)
    cost, left = view.price * len(taken), (item for item in view.remaining if item not in taken)
    after = Position(view.values, view.entitlement, left, view.budget - cost, view.money - cost)
    return after.secures(need - sum(view.values[item] for item in taken))


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the smallest denominator in a closed interval, which keeps budgets short and readable."""
    wholes = []
    while (whole := math.ceil(low)) > high:
        wholes.append(whole - 1)
        low, high = 1 / (high - wholes[-1]), 1 / (low - wholes[-1])
    result = Fraction(whole)
    for whole in reversed(wholes):
        result = whole + 1 / result
    return result


def middle(low: Fraction, high: Fraction) -> Fraction:
    return simplest_between((2 * low + high) / 3, (low + 2 * high) / 3)
