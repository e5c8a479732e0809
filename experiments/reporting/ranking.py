"""Over instances: mean ranks, with Friedman's test and Holm-corrected Wilcoxon tests."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from ...writing.tables import Table, shown
from .comparison import Comparison
from .marks import with_marked_names
from .statistics import (
    LEVEL,
    TOO_LITTLE,
    Values,
    compared,
    holm,
    instances_needed,
    is_ahead,
    relative_leads,
    wilcoxon,
)

LEAST_INSTANCES = instances_needed(1)


@dataclass(frozen=True)
class Ranking:
    """`order` has the strategies from best to worst; `verdict` says what the tests allow.

    `ranks` puts a strategy last where it crashed, or crashing would pay. A test must not take that
    for a poor result, so Friedman's and the diagram go by `tested_ranks`: the mean ranks, best
    first, on the `tested_instances`, where none crashed but those that never ran through.
    """

    order: list[str]
    instances: int  # on which all have runs
    ranks: Table
    pairs: Table
    verdict: str
    is_ahead: list[bool]  # by row of `pairs`: whether its signed ranks favour the first
    tested_ranks: dict[str, float]
    tested_instances: int


def rank(comparison: Comparison) -> Ranking:
    names = comparison.strategies
    complete = [i for i, runs in comparison.runs.items() if len(runs) == len(names)]
    shape = len(complete), len(names)
    values = np.reshape([[comparison.standing(i, s) for s in names] for i in complete], shape)
    crashed = np.reshape([[comparison.crashes(s, i) for s in names] for i in complete], shape) > 0
    order, table = _mean_ranks(values, crashed, names)
    ranked = [s for s in order if not complete or not crashed[:, s].all()]
    sound = stats.rankdata(values[~crashed[:, ranked].any(axis=1)][:, ranked], axis=1)
    baseline = names.index(comparison.baseline) if comparison.baseline else None
    pairs, family = compared(order, baseline)
    can_test = len(complete) >= LEAST_INSTANCES and len(names) > 1
    tests = pair_rows(values, names, order, baseline, crashed) if can_test else []
    header = ["strategy", "against", "wins", "ties", "losses", "p", "p (Holm)", "significant"]
    means = sound.mean(axis=0).tolist() if sound.size else []
    return Ranking(
        [names[s] for s in order],
        len(complete),
        with_marked_names(table, comparison, "strategy"),
        with_marked_names(Table("tests", header, tests), comparison, "strategy", "against"),
        _verdict(sound, shape, family),
        [is_ahead(_leads(values, crashed, pair)) for pair in pairs if tests],
        {names[s]: mean for mean, s in sorted(zip(means, ranked, strict=False))},
        len(sound),
    )


def _mean_ranks(
    values: Values, crashed: NDArray[np.bool_], names: list[str]
) -> tuple[list[int], Table]:
    """The order and its table. A strategy that crashed on every instance has no rank."""
    header = ["strategy", "mean rank", "first or tied", "crashed on"]
    if not len(values):
        return list(range(len(names))), Table("ranks", header[:-1], [])
    # Behind an infeasible run too, which has the same standing.
    ranks = stats.rankdata(stats.rankdata(values, axis=1) + len(names) * crashed, axis=1)
    firsts = ((ranks == ranks.min(axis=1, keepdims=True)) & ~crashed).sum(axis=0).tolist()
    means = np.where(crashed.all(axis=0), np.inf, ranks.mean(axis=0)).tolist()
    order, counts = sorted(range(len(names)), key=means.__getitem__), crashed.sum(axis=0).tolist()
    rows = [
        [names[s], *((means[s], firsts[s]) if means[s] < np.inf else (None, None)), counts[s]]
        for s in order
    ]
    table = Table("ranks", header, rows)
    return order, table if crashed.any() else table.without("crashed on")


def pair_rows(
    values: Values, names: list[str], order: list[int], baseline: int | None = None,
    crashed: NDArray[np.bool_] | None = None,
) -> list[list[Any]]:  # fmt: skip
    """`values` and `crashed` have a row for each instance, and a column for each strategy.

    A pair is tested on the instances where neither crashed.
    """
    pairs, family = compared(order, baseline)
    crashed = np.zeros(values.shape, np.bool_) if crashed is None else crashed
    leads = [_leads(values, crashed, pair) for pair in pairs]
    p_values, needed = list(map(wilcoxon, leads)), instances_needed(family)
    rows: list[list[Any]] = []
    for pair, lead, p, adjusted in zip(pairs, leads, p_values, holm(p_values, family), strict=True):
        counts = [int((np.sign(lead) == sign).sum()) for sign in (1, 0, -1)]
        if adjusted < LEVEL or len(lead) >= needed:
            verdict = "yes" if adjusted < LEVEL else "no"
        else:
            verdict = "crashed" if len(lead) < len(values) else TOO_LITTLE
        figures = (p, adjusted) if len(lead) else (None, None)
        rows.append([*(names[s] for s in pair), *counts, *figures, verdict])
    return rows


def _leads(values: Values, crashed: NDArray[np.bool_], pair: tuple[int, int]) -> Values:
    one, other = pair
    sound = ~(crashed[:, one] | crashed[:, other])
    return relative_leads(values[sound, one], values[sound, other])


def _verdict(ranks: Values, whole: tuple[int, int], family: int) -> str:
    """`ranks` is what crashes have left of a table of the shape `whole`."""
    (instances, strategies), needed = ranks.shape, instances_needed(family)
    if instances and not strategies:
        return f"Every strategy crashed on all {instances} instances."
    if instances < LEAST_INSTANCES or strategies < 2:
        verdict = (
            f"There is {TOO_LITTLE} for a test over instances: it takes 2 strategies on "
            f"{LEAST_INSTANCES} instances, and this study has {strategies} on {instances}."
        )
    else:
        verdict = _friedman(ranks)
        if instances < needed:
            verdict += f" Telling a pair apart among so many takes {needed} instances."
    if ranks.shape != whole:
        verdict += (
            f" What crashed is left out: that leaves {strategies} of {whole[1]} strategies, on "
            f"{instances} of {whole[0]} instances."
        )
    return verdict


def _friedman(ranks: Values) -> str:
    instances, strategies = ranks.shape
    if (ranks == ranks[:, :1]).all():
        return f"The strategies tie on all {instances} instances."
    if strategies < 3:
        return "Friedman's test takes three strategies; Wilcoxon's compares these two."
    test = stats.friedmanchisquare(*ranks.T)
    finding = "the ranks differ" if test.pvalue < LEVEL else "no difference is shown"
    return (
        f"Friedman's test on {instances} instances gives χ² = {shown(float(test.statistic))} and "
        f"p = {shown(float(test.pvalue))}: {finding} at the {LEVEL:.0%} level."
    )
