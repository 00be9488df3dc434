"""The shield in a batch. It corrects moves that have been written, before the auction."""

from fractions import Fraction
from functools import partial

import numpy as np

from agents.batch._seat_table import SeatTable
from agents.solver import float_unit, floor_value, secures, shield_move
from bidding_env.batch import CHOSEN, BatchContext, BatchPlayer, Games, Rows, affordable, in_threads
from bidding_env.compiler import compiled
from bidding_env.exact import Exact

_COLUMNS = [("floor", float), ("unit", float)]


class BatchShield:
    """Keeps some rows above a floor: a part of the APS, or with None the game's value.

    `moves` counts the moves that it has seen, and `interventions` those that it changed.
    """

    def __init__(self, floor: Fraction | None, context: BatchContext) -> None:
        self._floors = SeatTable(context, _COLUMNS, partial(_floor_and_unit, floor))
        self._threads = context.threads
        self.moves = 0
        self.interventions = 0

    def correct(self, games: Games, rows: Rows) -> None:
        """Clip the bids and counts that would put a floor at risk."""
        changed = np.zeros(len(rows.game), bool)
        floors = self._floors.filled_for(games, rows)
        in_threads(self._threads, len(changed), _correct, games, rows, floors, changed)
        self.moves += int(np.count_nonzero(games.n_left[rows.game]))
        self.interventions += int(np.count_nonzero(changed))


class ShieldedPlayer:
    """A batch player behind a shield."""

    def __init__(self, player: BatchPlayer, shield: BatchShield) -> None:
        self.player = player
        self.shield = shield
        self.needs_history = player.needs_history
        self.memory = getattr(player, "memory", {})

    def move(self, games: Games, rows: Rows) -> None:
        self.player.move(games, rows)
        self.shield.correct(games, rows)


def _floor_and_unit(part: Fraction | None, values: tuple[Exact, ...], b: Fraction, aps: float) -> tuple[float, float]:
    if part is None or np.isnan(aps):
        floor = float(floor_value(values, b, part))
    else:  # Use the APS that is known, which may have been costly to find.
        floor = min(float(floor_value(values, b, None)), float(part) * aps)
    return floor, float_unit(values, b)


@compiled
def _correct(games: Games, rows: Rows, floors: np.ndarray, changed: np.ndarray, first: int, last: int) -> None:
    for row in range(first, last):
        game = rows.game[row]
        seat = rows.seat[row]
        if games.n_left[game] == 0:
            continue
        entry = floors[games.instance[game], seat]
        need = entry.floor - games.won[game, seat]
        if games.counts[game, seat] == CHOSEN:
            changed[row] = _correct_named_items(games, game, seat, need, entry.unit)
            continue

        # The usual move has no function of its own, since a call would count a reference to each array of the games.
        values = games.ranked_values[game, seat, : games.n_left[game]]
        budget = games.budgets[game, seat]
        wish = games.bids[game, seat]
        n_wished = games.counts[game, seat]
        bid, count, is_changed = shield_move(values, entry.unit, need, budget, games.money[game], wish, n_wished)
        games.bids[game, seat] = bid
        games.counts[game, seat] = count
        changed[row] = is_changed


@compiled
def _correct_named_items(games: Games, game: int, seat: int, need: float, unit: float) -> bool:
    """Make a move that names its items safe, and return whether that changed it.

    The items stand if they leave her safe at the corrected bid, or if nothing would.
    """
    values = games.ranked_values[game, seat, : games.n_left[game]]
    budget = games.budgets[game, seat]
    money = games.money[game]
    wish = games.bids[game, seat]
    items = games.ranked_items[game, seat, : games.n_left[game]]
    ranks = np.flatnonzero(games.chosen[game, seat][items])
    bid, count, _ = shield_move(values, unit, need, budget, money, wish, len(ranks))
    games.bids[game, seat] = bid

    ranks = ranks[: affordable(budget, bid, len(values))]
    cost = bid * len(ranks)
    is_safe = secures(np.delete(values, ranks), unit, need - values[ranks].sum(), budget - cost, money - cost)
    if is_safe or not secures(values, unit, need, budget, money):
        return bid != wish
    games.counts[game, seat] = count
    return True
