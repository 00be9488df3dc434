"""The depth-first search. Each fork asks whether one seat gets one item."""

from collections.abc import Mapping, Sequence

import numpy as np

from bidding_env.allocation.demands._branch import Branch
from bidding_env.allocation.demands._prices import mix_bundles
from bidding_env.allocation.demands._trading import round_and_trade
from bidding_env.allocation.demands._weights import split_items
from bidding_env.shares import Clock


def meet(values: Sequence[Sequence[int]], demands: Mapping[int, int], clock: Clock) -> dict[int, int] | None:
    """Find a division that gives each seat at least her demand.

    Args:
        values: Whole numbers of 0 or more, by seat and item.
        demands: A whole number for any of the seats.
        clock: When to give up.

    Returns:
        The seat of each item that is needed; the other items are spare. None if there is no such division.

    Raises:
        TooHardError: If the time runs out first.
    """
    stack = [Branch.root(values, demands)]
    while stack:
        clock.check()
        branch = stack.pop()
        if not branch.make_forced_moves():
            continue
        if not branch.needs:
            return branch.owners

        split = split_items(branch, clock)
        if split is None:
            continue
        if split.ruled_out:  # With fewer options more moves may be forced, so look at the branch again.
            for seat, item in split.ruled_out:
                branch.forbid(seat, item)
            stack.append(branch)
            continue

        owners = round_and_trade(branch, split.amounts, clock)
        if owners is not None:
            return branch.owners | owners

        amounts = mix_bundles(branch, split.prices, clock)
        if amounts is None:
            continue
        owners = round_and_trade(branch, amounts, clock)
        if owners is not None:
            return branch.owners | owners

        seat, item = _most_doubtful(branch, amounts, split.prices)
        without = branch.copy()
        without.forbid(seat, item)
        branch.give(seat, item)
        stack += [without, branch]
    return None


def _most_doubtful(branch: Branch, amounts: Mapping[tuple[int, int], float], prices: np.ndarray) -> tuple[int, int]:
    """The seat and item to fork on: a dear item of which she gets about half, so that both answers change much."""

    def doubt(pair: tuple[int, int]) -> tuple[float, float]:
        _, item = pair
        amount = amounts.get(pair, 0)
        # An item that she has whole still counts a little, so that there is a choice when none is split.
        distance_from_whole = min(amount, max(1 - amount, 1e-3))
        return distance_from_whole * prices[item], amount

    pairs = [(seat, item) for seat, values in branch.options.items() for item in values]
    return max(pairs, key=doubt)
