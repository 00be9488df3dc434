"""Minimax, the spoiler and the shield in floats. Each solves the game afresh on the items that remain."""

import numpy as np
from numba import njit

from agents._shield import INSET
from agents._solver import table
from bidding_env.batch import CLOSE, Batch

_INSET = float(INSET)
_HAIR = 1e-9


@njit(cache=True)
def _sizes(batch: Batch, game: int, seat: int, unit: float) -> np.ndarray:
    sizes = np.floor(batch.ranked[game, seat, : batch.left[game]] / unit + _HAIR)
    return sizes[sizes > 0]


@njit(cache=True, error_model="numpy")
def play_optimally(
    batch: Batch, games: np.ndarray, seats: np.ndarray, counts: np.ndarray, subjects: np.ndarray, units: np.ndarray
) -> None:
    """Bid as minimax where the subject is her own seat, and as the spoiler where it is another."""
    for game, seat, subject in zip(games, seats, subjects):
        money, sizes = batch.budgets[game].sum(), _sizes(batch, game, subject, units[batch.dealt[game], subject])
        if money == 0 or len(sizes) == 0:
            continue
        part = batch.budgets[game, subject] / money
        nodes = table.solve(sizes, part * sizes.sum() + sizes[0])
        node = table.last_below(nodes, 0, part - CLOSE)
        if seat != subject:
            node = table.find(nodes, 0, nodes.needs[node] + 1)
        if node > table.OUT_OF_REACH:
            low, he_takes, _ = table.lower_end(nodes, node, part)
            high, she_takes, _ = table.upper_end(nodes, node, part)
            batch.bids[game, seat] = min(batch.budgets[game, seat], (low + max(0.0, high)) / 2 * money)
            counts[game, seat] = she_takes if seat == subject else he_takes


@njit(cache=True, error_model="numpy")
def guard(
    batch: Batch, games: np.ndarray, seats: np.ndarray, counts: np.ndarray, floors: np.ndarray, units: np.ndarray
) -> int:
    """Clip bids and counts that would put a floor at risk, and return how many moves were changed."""
    changed = 0
    for game, seat in zip(games, seats):
        k, money = batch.dealt[game], batch.budgets[game].sum()
        need = np.ceil((floors[k, seat] - batch.won[game, seat]) / units[k, seat] - _HAIR)
        if need <= 0 or money == 0:
            continue
        nodes, part = table.solve(_sizes(batch, game, seat, units[k, seat]), need), batch.budgets[game, seat] / money
        node = table.find(nodes, 0, need)
        if nodes.thresholds[node] >= part:
            continue
        low, (high, _, win) = table.lower_end(nodes, node, part)[0], table.upper_end(nodes, node, part)
        wish = bid = batch.bids[game, seat] / money
        if bid <= low + CLOSE:
            bid = low + (high - low) * _INSET
        elif bid > high + (CLOSE if win == 0 else -CLOSE):
            bid = high - (high - low) * _INSET
        most = min(batch.left[game], int(part / bid * (1 + CLOSE)))
        wanted, safest = min(counts[game, seat], most), 0
        for count in range(1, most + 1):
            node = nodes.wins[node]
            safe = node == table.MET or nodes.thresholds[node] * (1 - count * bid) < part - count * bid
            if safe and (safest == 0 or abs(count - wanted) < abs(safest - wanted)):
                safest = count
        if bid != wish:
            batch.bids[game, seat] = bid * money
        counts[game, seat] = max(1, safest)
        changed += bid != wish or safest != wanted
    return changed
