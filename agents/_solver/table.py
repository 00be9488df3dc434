"""The table of thresholds, compiled.

Both sides take her best items, so a state is (j, need): j items gone from the top, and `need` still to win.
T(j, need) is the part of all money that she must exceed. With W(k) the threshold after she takes k items
and L(q) the one after she loses q,

    T = min over k of max over q of  L(q) (k (1 - W(k)) + q W(k)) / (q L(q) + k (1 - W(k))).

T only changes where `need` passes the sum of a subset, so row j has one node for each such sum, and each node
points to the nodes that follow a win and a loss of one item. Node 0 is "met" and node 1 "out of reach".
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

MET, OUT_OF_REACH = 0, 1
_ROUND_UP = 2e-14  # Above the rounding error of one step, so that every stored threshold is an upper bound.


class Nodes(NamedTuple):
    rows: np.ndarray
    """Row j is the nodes from rows[j + 1] up to rows[j], by rising need."""
    needs: np.ndarray
    wins: np.ndarray
    losses: np.ndarray
    thresholds: np.ndarray


@register_jitable
def crossing(k: int, win: Any, q: int, loss: Any) -> Any:
    """The part of the money at which one bid is both safe to win k items with, and safe to lose q with."""
    return loss * (k * (1 - win) + q * win) / (q * loss + k * (1 - win))


@register_jitable
def highest_bid(part: Any, k: int, win: Any) -> Any:
    return (part - win) / (k * (1 - win))


@register_jitable
def lowest_bid(part: Any, q: int, loss: Any) -> Any:
    return (1 - part / loss) / q


@njit(cache=True)
def link(sizes: np.ndarray, cap: Any, needs: np.ndarray) -> Nodes:
    """List each row's subset sums, up to the first one above `cap`. `needs` is the room to write them in."""
    wins, losses = np.empty(len(needs), np.int32), np.empty(len(needs), np.int32)
    rows, end = np.full(len(sizes) + 2, 2), 2
    needs[:2] = 0
    wins[MET], losses[MET], wins[OUT_OF_REACH], losses[OUT_OF_REACH] = MET, MET, OUT_OF_REACH, OUT_OF_REACH
    for j in range(len(sizes) - 1, -1, -1):
        start, stop = rows[j + 2], rows[j + 1]
        without, within = start, start - 1  # Two merged lists; the place before the row stands for the empty set.
        while within < stop:
            raised = sizes[j] + (needs[within] if within >= start else 0)
            need = min(raised, needs[without]) if without < stop else raised
            needs[end], wins[end] = need, within if within >= start else MET
            losses[end] = without if without < stop else OUT_OF_REACH
            end += 1
            if need > cap:
                break
            without += without < stop and needs[without] == need
            within += raised == need
        rows[j] = end
    return Nodes(rows, needs[:end], wins[:end], losses[:end], np.empty(end))


@njit(cache=True, error_model="numpy")
def upper_end(nodes: Nodes, node: int, part: float) -> tuple[float, int, float]:
    """The highest safe bid as a part of all money, how many items she takes at it, and W of that many."""
    bid, takes, after, k = -np.inf, 1, 1.0, 0
    while node > OUT_OF_REACH and part > bid * (k + 1):
        node, k = nodes.wins[node], k + 1
        win = nodes.thresholds[node]
        if win < 1 and part - win > bid * k * (1 - win):
            bid, takes, after = highest_bid(part, k, win), k, win
    return bid, takes, after


@njit(cache=True, error_model="numpy")
def lower_end(nodes: Nodes, node: int, part: float) -> tuple[float, int, float]:
    """The bid that she must exceed, how many items the opponent would take at it, and L of that many."""
    bid, takes, after, q = -np.inf, 1, 1.0, 0
    while node > OUT_OF_REACH and 1 - part > bid * (q + 1):
        node, q = nodes.losses[node], q + 1
        loss = nodes.thresholds[node]
        if loss - part > bid * q * loss:
            bid, takes, after = lowest_bid(part, q, loss), q, loss
    return bid, takes, after


@njit(cache=True, error_model="numpy")
def fill(nodes: Nodes) -> None:
    """Find each threshold as the point where the two ends meet, by improving k and q in turn."""
    thresholds = nodes.thresholds
    thresholds[MET], thresholds[OUT_OF_REACH] = 0.0, 1.0
    for node in range(2, len(thresholds)):
        _, q, loss = lower_end(nodes, node, thresholds[node - 1])
        best = 1.0
        _, k, win = upper_end(nodes, node, thresholds[node - 1])  # The neighbour's threshold is a close guess.
        while True:
            part = crossing(k, win, q, loss)
            while True:
                _, other, other_loss = lower_end(nodes, node, part)
                raised = crossing(k, win, other, other_loss)
                if raised <= part:
                    break
                part, q, loss = raised, other, other_loss
            if part >= best:
                break
            best, tried = part, k
            _, k, win = upper_end(nodes, node, part)
            if k == tried:
                break
        thresholds[node] = min(1.0, best + _ROUND_UP)


@njit(cache=True)
def room(sizes: np.ndarray, cap: float) -> float:
    """An upper bound on the number of nodes, for whole-number sizes in falling order."""
    total, subsets, run, count = 0.0, 1.0, 0, 2.0
    for j in range(len(sizes) - 1, -1, -1):
        run = run + 1 if j + 1 < len(sizes) and sizes[j] == sizes[j + 1] else 1
        total, subsets = total + sizes[j], min(1e18, subsets * (run + 1) / run)
        count += min(subsets, total, cap) + 1
    return count


@njit(cache=True)
def solve(sizes: np.ndarray, cap: float) -> Nodes:
    """The table for positive whole numbers in falling order, held exactly in floats."""
    nodes = link(sizes, cap, np.empty(int(room(sizes, cap)) + len(sizes)))
    fill(nodes)
    return nodes


@register_jitable
def find(nodes: Nodes, row: int, need: Any) -> int:
    if need <= 0:
        return MET
    start, stop = nodes.rows[row + 1], nodes.rows[row]
    node = start + np.searchsorted(nodes.needs[start:stop], need)
    return int(node) if node < stop else OUT_OF_REACH


@register_jitable
def last_below(nodes: Nodes, row: int, part: float) -> int:
    """The node with the largest need whose stored threshold is below `part`."""
    start, stop = nodes.rows[row + 1], nodes.rows[row]
    count = np.searchsorted(nodes.thresholds[start:stop], part)
    return int(start + count - 1) if count else MET
