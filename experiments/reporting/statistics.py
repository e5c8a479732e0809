"""Tests and corrections on plain numbers, of which lower is better and `inf` is a failed run."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from math import comb, floor, log2, sqrt

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

Values = NDArray[np.float64]

LEVEL = 0.05
MOST_FOR_ALL_PAIRS = 8
TOO_LITTLE = "too little data"
_MOST_FOR_EXACT = 8  # runs in the smaller sample, as in scipy
_DIGITS = 9  # of a relative difference; beyond them it is rounding


def compared(order: Sequence[int], baseline: int | None) -> tuple[list[tuple[int, int]], int]:
    """The pairs to show, and how many tests to correct for.

    A leader is chosen from the data, so that its rows stand for all the pairs.
    """
    if baseline is not None:
        return [(one, baseline) for one in order if one != baseline], len(order) - 1
    if len(order) <= MOST_FOR_ALL_PAIRS:
        return list(combinations(order, 2)), comb(len(order), 2)
    return [(order[0], other) for other in order[1:]], comb(len(order), 2)


def holm(p_values: Sequence[float], family: int | None = None) -> list[float]:
    """Adjusted so that the chance of any false finding in the family stays within the level."""
    order = np.argsort(p_values, kind="stable")
    scaled = np.array(p_values)[order] * ((family or len(order)) - np.arange(len(order)))
    adjusted = np.minimum(np.maximum.accumulate(scaled), 1)
    return [float(p) for p in adjusted[np.argsort(order)]]


def instances_needed(family: int) -> int:
    """For even a clean sweep to be significant in Wilcoxon's test."""
    return floor(log2(2 * max(family, 1) / LEVEL)) + 1


def least_p(one: int, other: int) -> float:
    """That Mann and Whitney's test can give for samples of these sizes."""
    return min(2 / comb(one + other, one), 1.0)


def relative_leads(one: Values, other: Values) -> Values:
    """How far `one` is ahead, as a share, so that large instances do not outvote small ones."""
    with np.errstate(invalid="ignore"):
        leads = (other - one) / np.maximum(np.abs(one), np.abs(other))
    return np.where(np.isnan(leads), (one < other) * 1.0 - (one > other), leads).round(_DIGITS)


def wilcoxon(leads: Values) -> float:
    """Two-sided, without the ties. With equal leads scipy would try every sign, which is slow."""
    decided = leads[leads != 0]
    if len(decided) < 2:
        return 1.0
    if len(decided) > 50:
        return float(stats.wilcoxon(decided).pvalue)
    ranks = _doubled_ranks(np.abs(decided))
    smaller = min(ranks[decided > 0].sum(), ranks[decided < 0].sum())
    return min(2 * float(_signed_rank_cdf(tuple(sorted(ranks.tolist())))[smaller]), 1.0)


def is_ahead(leads: Values) -> bool:
    """Whether the signed ranks, which Wilcoxon's test goes by, favour the positive leads."""
    decided = leads[leads != 0]
    return bool(np.sign(decided) @ _doubled_ranks(np.abs(decided)) > 0)


def _doubled_ranks(values: Values) -> NDArray[np.intp]:
    """Ties share their mean rank, so twice a rank is whole."""
    ordered = np.sort(values)
    return np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right") + 1


@lru_cache(maxsize=256)
def _signed_rank_cdf(ranks: tuple[int, ...]) -> Values:
    """For each sum, the chance that the ranks that a fair coin picks add up to no more."""
    chances = np.zeros(sum(ranks) + 1)
    chances[0] = 1
    for rank in ranks:
        chances = (chances + np.roll(chances, rank)) / 2
    return np.cumsum(chances)


def mann_whitney(one: Values, other: Values) -> tuple[float, float]:
    """The two-sided p, and Vargha and Delaney's A: the chance that a run of `one` is the better."""
    ranks, pairs = _doubled_ranks(np.concatenate([one, other])), len(one) * len(other)
    won = float(ranks[len(one) :].sum() - len(other) * (len(other) + 1)) / 2  # the statistic U
    ties, count = np.unique(ranks, return_counts=True)[1], len(ranks)
    if len(ties) == 1:
        return 1.0, 0.5
    if len(ties) == count and min(len(one), len(other)) <= _MOST_FOR_EXACT:
        p = _exact_p(tuple(sorted(ranks[: len(one)].tolist())), count)
    else:  # scipy's normal approximation, which there takes a millisecond for each pair
        variance = pairs / 12 * (count + 1 - (ties**3 - ties).sum() / (count * (count - 1)))
        p = min(2 * float(special.ndtr((0.5 - abs(won - pairs / 2)) / sqrt(variance))), 1.0)
    # With ties, the approximation may claim more than so few runs can show.
    return max(p, least_p(len(one), len(other))), won / pairs


@lru_cache(maxsize=4096)
def _exact_p(ranks: tuple[int, ...], count: int) -> float:
    """For a sample with these doubled ranks among `count` runs. Few seeds have few orders."""
    others = sorted(set(range(2, 2 * count + 1, 2)) - set(ranks))
    return float(stats.mannwhitneyu(others, ranks, method="exact").pvalue)


def margin_of_sum(*samples: Values) -> float:
    """Half the width of the interval for a sum or difference of independent samples' means.

    With one sample it is Student's, and with more Welch's. Each needs two values.
    """
    variances = np.array([sample.var(ddof=1) / len(sample) for sample in samples])
    if not (total := variances.sum()):
        return 0.0
    freedom = 1 / ((variances / total) ** 2 / [len(sample) - 1 for sample in samples]).sum()
    return float(special.stdtrit(freedom, 1 - LEVEL / 2) * sqrt(total))


def critical_difference(strategies: int, instances: int) -> float:
    """Nemenyi's, between two mean ranks."""
    width = stats.studentized_range.ppf(1 - LEVEL, strategies, np.inf) / sqrt(2)
    return float(width * sqrt(strategies * (strategies + 1) / (6 * instances)))
