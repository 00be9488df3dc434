"""The quick bound, in which items may be split.

Take any weight w(i) ≥ 0 for each seat, and let top(j) be the greatest w(i) · value(i, j) among those who may get j.
A division that meets every need has Σ w(i) · need(i) ≤ Σ top(j). Call the difference the slack.

- If the slack is negative, there is no such division.
- Giving item j to seat i uses up top(j) − w(i) · value(i, j) of it. If that is more than the slack, she cannot get j.
"""

from typing import NamedTuple

import numpy as np

from bidding_env.allocation.demands._branch import Branch
from bidding_env.allocation.demands._program import Gift, Program
from bidding_env.shares import Clock

_FLOAT_BITS = 60
"""A weight keeps this many bits, which is all that a float has."""


class SplitDivision(NamedTuple):
    amounts: dict[tuple[int, int], float]
    """By (seat, item), how much of the item she gets. Few items are split."""
    prices: np.ndarray
    """Of shape (items,)."""
    ruled_out: list[tuple[int, int]]
    """The (seat, item) pairs that no division in this branch can have."""


def split_items(branch: Branch, clock: Clock) -> SplitDivision | None:
    """The best division of split items. None if it proves that the needs cannot be met."""
    pairs = []
    gifts = []
    for seat, values in branch.options.items():
        for item, value in values.items():
            pairs.append((seat, item))
            gifts.append(Gift(seat, (item,), value / branch.needs[seat]))
    program = Program(branch, clock)
    program.add(gifts)
    solution = program.solve()

    weights = _whole_weights(branch, solution.seat_weights)
    weighted = {}
    top = [0] * branch.n_items  # Each item's highest weighted value.
    for seat, item in pairs:
        weighted[seat, item] = weights[seat] * branch.options[seat][item]
        top[item] = max(top[item], weighted[seat, item])

    weighted_needs = sum(weights[seat] * need for seat, need in branch.needs.items())
    slack = sum(top) - weighted_needs
    if slack < 0:
        return None

    # She cannot have an item if that alone would lose more than the slack.
    ruled_out = []
    for seat, item in pairs:
        loss = top[item] - weighted[seat, item]
        if loss > slack:
            ruled_out.append((seat, item))
    amounts = {pair: amount for pair, amount in zip(pairs, solution.amounts) if amount > 0}
    return SplitDivision(amounts, solution.item_prices, ruled_out)


def _whole_weights(branch: Branch, duals: dict[int, float]) -> dict[int, int]:
    """The program counts in parts of her need, so her weight is her dual over her need. All are scaled alike."""
    scale = max(branch.needs.values())
    weights = {}
    for seat, need in branch.needs.items():
        weights[seat] = int(duals[seat] * 2**_FLOAT_BITS) * scale // need
    return weights
