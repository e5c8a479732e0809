"""The 95% confidence interval of a mean."""

from math import sqrt

from ...engine.arrays import Reals

_TAIL = 0.025


def interval_of_mean(outcomes: Reals) -> tuple[float, float]:
    """Student's interval, widened on the side to which the outcomes are skewed.

    Most outbreaks die out and a few are large. A sample that misses the large ones has both a low
    mean and a low variance, so the plain interval lies too low more often than it should. The
    widening is the first term of the Cornish-Fisher expansion of Student's statistic.
    """
    from scipy.special import stdtrit

    count, mean, deviation = len(outcomes), float(outcomes.mean()), float(outcomes.std(ddof=1))
    quantile, error = float(stdtrit(count - 1, 1 - _TAIL)), deviation / sqrt(count)
    skewness = float((((outcomes - mean) / deviation) ** 3).mean())
    shift = skewness * (2 * quantile**2 + 1) / (6 * sqrt(count))
    return mean - (quantile - min(shift, 0)) * error, mean + (quantile + max(shift, 0)) * error


def unseen_share(count: int) -> float:
    """The highest chance, at the same confidence, of something that `count` samples never met."""
    return float(1 - _TAIL ** (1 / count))
