"""Mean ranks over instances, with Friedman's test and Holm-corrected Wilcoxon tests."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from ...writing.tables import Table, shown
from .summary import Comparison

LEVEL = 0.05
LEAST_INSTANCES = 6  # with five, even a clean sweep has a two-sided p of 1/16
MOST_FOR_ALL_PAIRS = 8  # beyond it the leader meets each of the others, to keep the tests' power


@dataclass(frozen=True)
class Ranking:
    """`order` has the strategies from best to worst; `verdict` says what the tests allow."""

    order: list[str]
    ranks: Table
    pairs: Table
    verdict: str


def rank(comparison: Comparison) -> Ranking:
    names = comparison.strategies
    complete = [i for i, runs in comparison.runs.items() if len(runs) == len(names)]
    values = np.array([[comparison.standing(i, name) for name in names] for i in complete])
    ranks = stats.rankdata(values, axis=1) if complete else np.ones((1, len(names)))
    order = np.argsort(ranks.mean(axis=0), kind="stable").tolist()
    firsts = (ranks == ranks.min(axis=1, keepdims=True)).sum(axis=0)
    rows = [[names[s], float(ranks[:, s].mean()), int(firsts[s])] for s in order if complete]
    enough = len(complete) >= LEAST_INSTANCES and len(names) > 1
    if enough:
        verdict = _friedman(ranks)
    else:
        verdict = (
            f"There is too little data for a test: it takes 2 strategies on {LEAST_INSTANCES} "
            f"instances, and this study has {len(names)} on {len(complete)}."
        )
    pairs_header = ["strategy", "against", "wins", "ties", "losses", "p", "p (Holm)", "significant"]
    return Ranking(
        [names[s] for s in order],
        Table("ranks", ["strategy", "mean rank", "first or tied"], rows),
        Table("tests", pairs_header, _pairs(values, names, order) if enough else []),
        verdict,
    )


def holm(p_values: list[float]) -> list[float]:
    """P-values adjusted so that the chance of any false finding stays within the level."""
    order = np.argsort(p_values, kind="stable")
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted = np.minimum(np.maximum.accumulate(scaled), 1)
    return [float(p) for p in adjusted[np.argsort(order)]]


def _friedman(ranks: NDArray[np.float64]) -> str:
    instances, strategies = ranks.shape
    if (ranks == ranks[:, :1]).all():
        return f"The strategies tie on all {instances} instances."
    if strategies < 3:
        return "Friedman's test takes three strategies; Wilcoxon's compares these two."
    test = stats.friedmanchisquare(*ranks.T)
    finding = "the ranks differ" if test.pvalue < LEVEL else "no difference is shown"
    return (
        f"Friedman's test over {instances} instances gives χ² = {shown(float(test.statistic))} and "
        f"p = {shown(float(test.pvalue))}: {finding} at the {LEVEL:.0%} level."
    )


def _pairs(values: NDArray[np.float64], names: list[str], order: list[int]) -> list[list[object]]:
    if len(names) <= MOST_FOR_ALL_PAIRS:
        pairs = list(combinations(order, 2))
    else:
        pairs = [(order[0], other) for other in order[1:]]
    rows: list[list[object]] = []
    p_values = []
    for one, other in pairs:
        leads = _relative_leads(values[:, one], values[:, other])
        counts = [int((np.sign(leads) == sign).sum()) for sign in (1, 0, -1)]
        rows.append([names[one], names[other], *counts])
        decided = leads[leads != 0]
        p_values.append(float(stats.wilcoxon(decided).pvalue) if len(decided) > 1 else 1.0)
    return [
        [*row, p, adjusted, "yes" if adjusted < LEVEL else "no"]
        for row, p, adjusted in zip(rows, p_values, holm(p_values), strict=True)
    ]


def _relative_leads(one: NDArray[np.float64], other: NDArray[np.float64]) -> NDArray[np.float64]:
    """How far `one` is ahead, as a share, so that large instances do not outvote small ones."""
    with np.errstate(invalid="ignore"):
        leads = (other - one) / np.maximum(np.abs(one), np.abs(other))
    return np.where(np.isnan(leads), (one < other) * 1.0 - (one > other), leads)
