"""A quick try at meeting the needs: round a division of split items, then trade. It often saves a long search."""

import numpy as np

from bidding_env.allocation.demands._branch import Branch
from bidding_env.shares import Clock

_LEAST_GAIN = 1e-12


def round_and_trade(branch: Branch, amounts: dict[tuple[int, int], float], clock: Clock) -> dict[int, int] | None:
    """Owners for the remaining items that meet every need, or None if the trades do not get there."""
    seats = list(branch.needs)
    parts = np.zeros((len(seats), branch.n_items))  # The part of her need that each item meets.
    for row, seat in enumerate(seats):
        for item, value in branch.options[seat].items():
            parts[row, item] = value / branch.needs[seat]

    # Each item goes to whoever has most of it. One that nobody has goes where it does most good.
    claims = parts * 1e-6
    row_of_seat = {seat: row for row, seat in enumerate(seats)}
    for (seat, item), amount in amounts.items():
        claims[row_of_seat[seat], item] += amount
    holders = claims.argmax(axis=0)  # (items,)

    while _help_the_worst_off(parts, holders):
        clock.check()

    owners = {}
    for row, seat in enumerate(seats):
        bundle = [item for item in branch.options[seat] if holders[item] == row]
        if not branch.is_enough(seat, bundle):
            return None
        owners.update(dict.fromkeys(bundle, seat))
    return owners


def _help_the_worst_off(parts: np.ndarray, holders: np.ndarray) -> bool:
    """Make the trade that leaves the worse of its two sides best off. Return False if no trade helps.

    The worst-off seat takes an item, and gives its holder one of her own items or nothing.
    """
    n_seats, n_items = parts.shape
    held = parts[holders, np.arange(n_items)]  # (items,)
    levels = np.bincount(holders, weights=held, minlength=n_seats)  # (seats,)
    worst = levels.argmin()
    own = np.flatnonzero(holders == worst)

    # Row 0 gives nothing back, and row k + 1 gives own[k].
    returned = np.vstack([np.zeros(n_seats), parts[:, own].T])  # (returns, seats)
    her_level = levels[worst] + parts[worst] - returned[:, [worst]]  # (returns, items)
    their_level = levels[holders] - held + returned[:, holders]  # (returns, items)
    outcomes = np.minimum(her_level, their_level)
    outcomes[:, own] = -np.inf

    row, taken = np.unravel_index(outcomes.argmax(), outcomes.shape)
    if outcomes[row, taken] <= levels[worst] + _LEAST_GAIN:
        return False
    if row > 0:
        holders[own[row - 1]] = holders[taken]
    holders[taken] = worst
    return True
