"""Greedy-EFX on the ordered instance (thm:BK17), carried back to the real one by picking (thm:BL14).

In the ordered instance everyone's best item is item 0, her next item 1, and so on. Each item in turn joins a pile whose
holder nobody envies. If everyone is envied there is a cycle of envy, and passing the piles along it helps all on it.

Back in the real instance, whoever holds item k picks k-th. At most k items are gone by then, so her pick is worth at
least as much to her as item k.
"""

from typing import Any

import numpy as np

from bidding_env.allocation._allocation import Bundles
from bidding_env.allocation._picking import pick_in_turn
from bidding_env.exact import integers
from bidding_env.instance import Instance


def greedy_efx(instance: Instance) -> Bundles:
    n_agents = instance.n_agents
    n_items = instance.n_items
    if n_items <= n_agents:
        return pick_in_turn(instance, range(n_items))

    # Item k starts pile k, which seat k holds.
    values = _ordered_values(instance)  # (agents, items)
    pile_worth = values[:, :n_agents].copy()  # (agents, piles)
    pile_of_seat = np.arange(n_agents)
    pile_of_item = list(range(n_agents))

    for item in range(n_agents, n_items):
        envies = _envies(pile_worth, pile_of_seat)
        while envies.any(axis=0).all():
            cycle = _envy_cycle(envies)
            pile_of_seat[cycle] = pile_of_seat[np.roll(cycle, 1)]
            envies = _envies(pile_worth, pile_of_seat)

        # Any unenvied agent will do. The last one gives the paper's own run on its tight examples.
        unenvied = np.flatnonzero(~envies.any(axis=0))
        pile = pile_of_seat[unenvied[-1]]
        pile_of_item.append(pile)
        pile_worth[:, pile] += values[:, item]

    seat_of_pile = np.argsort(pile_of_seat)
    return pick_in_turn(instance, seat_of_pile[pile_of_item].tolist())


def _ordered_values(instance: Instance) -> np.ndarray:
    """Each agent's values as whole numbers, from her best down."""
    rows = []
    for values in instance.values:
        sizes, _ = integers(values)
        rows.append(sorted(sizes, reverse=True))
    dtype: Any = object
    if max(map(sum, rows)) < 2**62:
        dtype = np.int64
    return np.array(rows, dtype)


def _envies(pile_worth: np.ndarray, pile_of_seat: np.ndarray) -> np.ndarray:
    """Of shape (agents, agents): whether the agent of the row envies that of the column."""
    worth_by_holder = pile_worth[:, pile_of_seat]
    own_worth = worth_by_holder.diagonal()
    return worth_by_holder > own_worth[:, None]


def _envy_cycle(envies: np.ndarray) -> list[int]:
    """Agents who each envy the one before. Everyone is envied, so the walk must come round."""
    path = [0]
    while True:
        envier = int(envies[:, path[-1]].argmax())
        if envier in path:
            return path[path.index(envier) :]
        path.append(envier)
