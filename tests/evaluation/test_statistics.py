import numpy as np
import pytest
from scipy import stats

from training.evaluation import estimate, paired_ratio
from training.evaluation._statistics import interquartile_mean


def test_intervals_are_students_and_respect_groups():
    samples = [1.0, 2.5, 2.0, 4.0]
    low, high = stats.ttest_1samp(samples, 0).confidence_interval()
    assert estimate(samples).margin == pytest.approx((high - low) / 2)
    assert estimate(samples * 3, [0, 1, 2, 3] * 3) == pytest.approx(estimate(samples))


def test_the_paired_bootstrap_agrees_with_scipys():
    rng = np.random.default_rng(1)
    below = rng.exponential(size=300)
    above = 1.1 * below + rng.normal(0, 0.2, size=300)
    theirs = stats.bootstrap(
        (above, below), lambda a, b, axis: a.mean(axis) / b.mean(axis), paired=True, method="percentile", rng=rng
    ).confidence_interval

    ours = paired_ratio(above, below, range(300))
    assert ours.value == pytest.approx(above.mean() / below.mean())
    assert (ours.low, ours.high) == pytest.approx(theirs, abs=0.003)
    # Three copies of each game tell no more than one does.
    assert paired_ratio(np.tile(above, 3), np.tile(below, 3), [*range(300)] * 3) == pytest.approx(ours)


@pytest.mark.parametrize("count", range(1, 10))
def test_the_interquartile_mean_is_scipys_trimmed_mean(count):
    values = np.random.default_rng(count).normal(size=(3, count))
    assert interquartile_mean(values) == pytest.approx(stats.trim_mean(values, 0.25, axis=1))
