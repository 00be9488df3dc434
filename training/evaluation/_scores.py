"""From the values that an agent wins in a task to her score."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from training.evaluation._statistics import Interval, interquartile_mean, resampled_means
from training.evaluation.tasks import Reference, Task

_ROUNDING = 1e-9  # The rule herself is level with the rule, in whatever order her fractions are added.


@dataclass(frozen=True)
class Score:
    """An agent's result in one task.

    Each mean is of her fractions of the APS, capped at 5; in `duel`, of the game's value. For several seeds of a
    method, `score` and `mean` are interquartile means over the seeds.

    Attributes:
        agent: Her name, or the method's.
        task: The task's name.
        task_version: Scores of different versions do not compare.
        score: (mean − rule) / (ceiling − rule). Where there is no ceiling, mean / rule.
        low: The lower end of the score's 95% bootstrap interval.
        high: Its upper end.
        mean: Her mean.
        minimum: Her lowest fraction in any game.
        rule: The tuned rule's mean in the same games.
        ceiling: A best response's mean in the same games. It is 1 in `duel`, and None in `large`.
        by_seed: The score of each seed. A single agent has one.
        split: "test" or "validation".
        n_instances: The instances played.
        official: Whether those were all the test instances.
        n_games: The games that count, which are those whose APS is above 0.
        inexact: Audits in `duel` that may have missed a worse play. If there are any, the score may be too high.
    """

    agent: str
    task: str
    task_version: int
    score: float
    low: float
    high: float
    mean: float
    minimum: float
    rule: float
    ceiling: float | None
    by_seed: tuple[float, ...]
    split: str
    n_instances: int
    official: bool
    n_games: int
    inexact: int

    @property
    def rule_score(self) -> int:
        """Where the tuned rule stands on this score's scale: at 0, or at 1 where the score is a ratio to her."""
        if self.ceiling is None:
            return 1
        return 0

    @property
    def verdict(self) -> str:
        """Her place beside the tuned rule: "above" or "below" if the whole interval is, and otherwise "level"."""
        if self.low > self.rule_score + _ROUNDING:
            return "above"
        if self.high < self.rule_score - _ROUNDING:
            return "below"
        return "level"

    def __str__(self) -> str:
        scale = "where the tuned rule is 0 and the ceiling 1"
        if self.ceiling is None:
            scale = "where the tuned rule is 1"
        line = f"{self.agent} on {self.task}: {Interval(self.score, self.low, self.high)}, {scale}"
        if not self.official:
            line += f" (on {self.n_instances:,} {self.split} instances, so not the official score)"
        return line


def score_of(agent: str, task: Task, split: str, won: Sequence[np.ndarray], inexact: int = 0) -> Score:
    """Score the values won in a split's first instances: an array of shape (instances, seats) for each seed."""
    reference = task.reference(split)
    n_instances = len(won[0])
    by_seed = [reference.fractions(values) for values in won]
    ends = _ends_of_scale(reference, n_instances)

    seed_means = np.mean(by_seed, axis=1)
    end_means = np.mean(ends, axis=1)
    mean = interquartile_mean(seed_means)
    resampled = _resampled_scores(by_seed, ends, reference.instance_numbers(n_instances))
    interval = Interval.around(_on_scale(mean, *end_means), resampled)

    ceiling = None
    if task.has_ceiling:
        ceiling = float(end_means[1])
    return Score(
        agent=agent,
        task=task.name,
        task_version=task.version,
        score=interval.value,
        low=interval.low,
        high=interval.high,
        mean=float(mean),
        minimum=float(np.min(by_seed)),
        rule=float(end_means[0]),
        ceiling=ceiling,
        by_seed=tuple(_on_scale(seed_means, *end_means).tolist()),
        split=split,
        n_instances=n_instances,
        official=split == "test" and n_instances == task.n_instances,
        n_games=len(by_seed[0]),
        inexact=inexact,
    )


def _ends_of_scale(reference: Reference, n_instances: int) -> list[np.ndarray]:
    """The rule's fraction in each game, and then the ceiling's if there is one."""
    ends = [reference.fractions(reference.rule[:n_instances])]
    if reference.ceiling is not None:
        ends.append(reference.fractions(reference.ceiling[:n_instances]))
    return ends


def _on_scale(mean: Any, rule: Any, ceiling: Any = None) -> Any:
    """The score of a mean. Each argument may be an array."""
    if ceiling is None:
        return mean / rule
    return (mean - rule) / (ceiling - rule)


def _resampled_scores(by_seed: list[np.ndarray], ends: list[np.ndarray], instances: np.ndarray) -> np.ndarray:
    """The score in each bootstrap resample, which draws both the instances and the seeds anew."""
    n_seeds = len(by_seed)
    means = resampled_means([*by_seed, *ends], instances)
    seed_means = means[:, :n_seeds]  # (resamples, seeds)
    end_means = means[:, n_seeds:].T  # (ends, resamples)

    drawn_seeds = np.random.default_rng(1).integers(n_seeds, size=seed_means.shape)
    method_means = interquartile_mean(np.take_along_axis(seed_means, drawn_seeds, axis=1))

    # A resample of very few instances may hold only ones in which the rule meets the ceiling. It has no score.
    with np.errstate(divide="ignore", invalid="ignore"):
        scores = _on_scale(method_means, *end_means)
    return scores[np.isfinite(scores)]
