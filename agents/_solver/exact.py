"""Exact answers from the table: floats decide what is clear, and fractions settle near-equalities."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

import numpy as np

from agents._solver import table
from agents._solver.table import MET, OUT_OF_REACH, Nodes, crossing, highest_bid, lowest_bid

_DRIFT = 1e-13  # The most that a stored threshold gains on the true one per item: a step magnifies no error.
_MAX_WORK = 10**8  # Exact thresholds can double in length with each item. This is about two seconds' worth.


class Table:
    """The thresholds for positive whole-number sizes in falling order, and needs up to `cap`."""

    def __init__(self, sizes: tuple[int, ...], cap: int) -> None:
        floats = np.array(sizes, float)
        if sum(sizes) < 2**53:
            self.nodes: Nodes = table.solve(floats, float(cap))
        else:
            space = np.empty(int(table.room(floats, float(cap))) + len(sizes), object)
            linked = table.link.py_func(np.array(sizes, object), cap, space)
            self.nodes = linked._replace(needs=linked.needs.astype(float))
            table.fill(self.nodes)
            self.nodes = self.nodes._replace(needs=linked.needs)
        self._floats = self.nodes._replace(needs=self.nodes.thresholds)  # What compiled code is handed.
        self._known = {MET: Fraction(0), OUT_OF_REACH: Fraction(1)}
        self._sizes, self._near, self._work = sizes, _DRIFT * (len(sizes) + 1), 0
        self.settled = True
        """False once a near-equality took too long to settle, and was decided against her."""

    def find(self, row: int, need: int) -> int:
        return table.find(self.nodes, row, need)

    def secures(self, node: int, part: Fraction) -> bool:
        """Whether this part of all money is above the node's threshold."""
        if node <= OUT_OF_REACH:
            return node == MET
        margin = float(part) - self.nodes.thresholds[node]
        if abs(margin) > self._near:
            return margin > 0
        row = int(np.sum(self.nodes.rows > node)) - 1
        if 2 * part <= 1 and 2 * int(self.nodes.needs[node]) > sum(self._sizes[row:]):
            return False  # If she could secure over half with half the money, so could her opponent.
        return part > self.threshold(node)

    def most(self, row: int, part: Fraction) -> int:
        """The largest need that she secures."""
        low = max(table.last_below(self.nodes, row, float(part) - self._near), self.nodes.rows[row + 1] - 1)
        high = max(table.last_below(self.nodes, row, float(part) + self._near), low)
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self.secures(middle, part) else (low, middle - 1)
        return int(self.nodes.needs[low]) if low >= self.nodes.rows[row + 1] else 0

    def ends(self, node: int, part: Fraction, near: float = -1.0) -> tuple[Fraction, int, Fraction, int]:
        """The two ends of her safe bids, as parts of all money, each with the number of items taken at it.

        They are exact if they lie close to each other or to the bid `near`. Otherwise each is moved a hair
        toward the other, to cover its rounding.
        """
        low, q, loss = table.lower_end(self._floats, node, float(part))
        high, k, win = table.upper_end(self._floats, node, float(part))
        # An end divides by L or by 1 - W, which magnifies the error of a threshold.
        hair = math.copysign(self._near * (2 + float(part) / loss**2 + float(1 - part) / (1 - win) ** 2), high - low)
        if min(abs(high - low), abs(high - near), abs(low - near)) > 4 * abs(hair):
            return Fraction(low + hair), q, Fraction(high - hair), k
        wins, losses = self._contenders(node, float(part))
        lowest, q = max((lowest_bid(part, q, self.threshold(after)), q) for q, after in losses)
        highest, k = max((highest_bid(part, k, self.threshold(after)), k) for k, after in wins)
        return lowest, q, highest, k

    def threshold(self, root: int) -> Fraction:
        known, stack = self._known, [root]
        while stack:
            if (node := stack.pop()) in known:
                continue
            if self._work > _MAX_WORK:
                self.settled = False
                return Fraction(self.nodes.thresholds[root])
            wins, losses = self._contenders(node, self.nodes.thresholds[node])
            if missing := [after for _, after in wins + losses if after not in known]:
                stack += [node, *missing]
                continue
            words = max(known[after].denominator.bit_length() for _, after in wins + losses) // 32
            self._work += len(wins) * len(losses) * (32 + words) ** 2 + 100 * len(self._sizes)
            if self._work <= _MAX_WORK:
                known[node] = min(max(crossing(k, known[w], q, known[x]) for q, x in losses) for k, w in wins)
            else:
                stack.append(node)
        return known[root]

    def _contenders(self, node: int, part: float) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """The wins and the losses, as (count, node), that floats cannot rule out from setting an end."""
        thresholds = self.nodes.thresholds
        wins = {step: highest_bid(part, step[0], thresholds[step[1]]) for step in _chain(self.nodes.wins, node)}
        losses = {step: lowest_bid(part, step[0], thresholds[step[1]]) for step in _chain(self.nodes.losses, node)}
        return _near_the_top(wins), _near_the_top(losses)


def _chain(links: np.ndarray, node: int) -> Iterator[tuple[int, int]]:
    count = 0
    while node > OUT_OF_REACH:
        node, count = int(links[node]), count + 1
        yield count, node


def _near_the_top(bids: dict[tuple[int, int], float]) -> list[tuple[int, int]]:
    top = max(bids.values())
    return [step for step, bid in bids.items() if bid >= top - 1e-9]


small_table = lru_cache(maxsize=128)(Table)
large_table = lru_cache(maxsize=4)(Table)
