"""Greedy-EFX on the ordered instance (thm:BK17), carried back to the real one by picking (thm:BL14)."""

import numpy as np

from bidding_env._exact import integers
from bidding_env.allocation._allocation import Bundles
from bidding_env.allocation._picking import pick_in_turn
from bidding_env.instance import Instance


def greedy_efx(instance: Instance) -> Bundles:
    rows = [sorted(integers(row)[0], reverse=True) for row in instance.values]
    ordered = np.array(rows, np.int64 if max(map(sum, rows)) < 2**62 else object)
    n, m = ordered.shape
    if m <= n:
        return pick_in_turn(instance, range(m))
    worth, holds, piles = ordered[:, :n].copy(), np.arange(n), list(range(n))  # Item k starts pile k.
    for item in range(n, m):
        while (envies := worth[:, holds] > worth[np.arange(n), holds][:, None]).any(axis=0).all():
            cycle = _cycle(envies)
            holds[cycle] = holds[np.roll(cycle, 1)]
        # Any unenvied agent will do. The last one gives the paper's own run on its tight examples.
        piles.append(holds[np.flatnonzero(~envies.any(axis=0))[-1]])
        worth[:, piles[-1]] += ordered[:, item]
    return pick_in_turn(instance, np.argsort(holds)[piles].tolist())


def _cycle(envies: np.ndarray) -> list[int]:
    """Agents who each envy the one before. Everyone is envied, so the walk must come round."""
    path = [0]
    while (envier := int(envies[:, path[-1]].argmax())) not in path:
        path.append(envier)
    return path[path.index(envier) :]
