"""Ranks, and how far chance could move them."""

from typing import NamedTuple

import numpy as np


class Rank(NamedTuple):
    rank: int
    """From 1. Equal means share a rank."""
    best: int
    """One more than the number of students who are clearly ahead of her."""
    worst: int
    """The number of students who are not clearly behind her, herself included."""


def ranks(fractions: np.ndarray, instances: np.ndarray) -> list[Rank]:
    """Rank the students by their means.

    One student is clearly ahead of another if the 95% interval of their difference, game by game, lies above 0. That
    is much narrower than their own intervals suggest, since both met the same easy and hard instances.

    Args:
        fractions: (students, games) fractions of the APS.
        instances: (games,) the instance of each game.
    """
    from scipy.special import stdtrit

    n_students, n_games = fractions.shape
    means = fractions.mean(axis=1)

    # As in `estimate`, games of one instance may depend on each other, so residuals are summed by instance. The
    # residuals of a difference are the differences of the residuals, which serves all pairs at once.
    in_instance = instances[:, None] == np.unique(instances)  # (games, instances)
    residuals = (fractions - means[:, None]) @ in_instance  # (students, instances)
    n_instances = residuals.shape[1]

    found = []
    for student in range(n_students):
        leads = means - means[student]  # Each other student's over her.
        margins = np.full(n_students, np.inf)
        if n_instances > 1:
            squares = ((residuals - residuals[student]) ** 2).sum(axis=1)
            errors = np.sqrt(n_instances / (n_instances - 1) * squares) / n_games
            margins = stdtrit(n_instances - 1, 0.975) * errors
        ahead = int((leads > 0).sum())
        clearly_ahead = int((leads > margins).sum())
        clearly_behind = int((-leads > margins).sum())
        found.append(Rank(rank=1 + ahead, best=1 + clearly_ahead, worst=n_students - clearly_behind))
    return found
