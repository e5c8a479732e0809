"""Over instances: mean ranks, with Friedman's test and Holm-corrected Wilcoxon tests."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from ...writing.tables import Table, shown
from .statistics import LEVEL, Values, compared, holm, instances_needed, relative_leads, wilcoxon
from .summary import Comparison

LEAST_INSTANCES = instances_needed(1)
TOO_LITTLE = "too little data"


@dataclass(frozen=True)
class Ranking:
    """`order` has the strategies from best to worst; `verdict` says what the tests allow."""

    order: list[str]
    instances: int  # on which all have runs
    ranks: Table
    pairs: Table
    verdict: str
    is_ahead: list[bool]  # by row of `pairs`: whether its signed ranks favour the first


def rank(comparison: Comparison) -> Ranking:
    names = comparison.strategies
    complete = [i for i, runs in comparison.runs.items() if len(runs) == len(names)]
    values = np.array([[comparison.standing(i, name) for name in names] for i in complete])
    ranks = stats.rankdata(values, axis=1) if complete else np.ones((1, len(names)))
    order = np.argsort(ranks.mean(axis=0), kind="stable").tolist()
    firsts = (ranks == ranks.min(axis=1, keepdims=True)).sum(axis=0)
    rows = [[names[s], float(ranks[:, s].mean()), int(firsts[s])] for s in order if complete]
    baseline = names.index(comparison.baseline) if comparison.baseline else None
    pairs, family = compared(order, baseline)
    needed, tests = instances_needed(family), []
    if len(complete) >= LEAST_INSTANCES and len(names) > 1:
        verdict, tests = _friedman(ranks), pair_rows(values, names, order, baseline)
        if len(complete) < needed:
            verdict += f" Telling a pair apart among so many takes {needed} instances."
    else:
        verdict = (
            f"There is {TOO_LITTLE} for a test over instances: it takes 2 strategies on "
            f"{LEAST_INSTANCES} instances, and this study has {len(names)} on {len(complete)}."
        )
    header = ["strategy", "against", "wins", "ties", "losses", "p", "p (Holm)", "significant"]
    table = Table("ranks", ["strategy", "mean rank", "first or tied"], rows)
    leads = (relative_leads(*values.T[list(two)]) for two in pairs if tests)
    is_ahead = [bool(np.sign(x[x != 0]) @ stats.rankdata(np.abs(x[x != 0])) > 0) for x in leads]
    ranked = [names[s] for s in order]
    return Ranking(ranked, len(complete), table, Table("tests", header, tests), verdict, is_ahead)


def pair_rows(
    values: Values, names: list[str], order: list[int], baseline: int | None = None
) -> list[list[object]]:
    """`values` has a row for each instance, and a column for each strategy."""
    pairs, family = compared(order, baseline)
    leads = [relative_leads(values[:, one], values[:, other]) for one, other in pairs]
    p_values = list(map(wilcoxon, leads))
    no = "no" if len(values) >= instances_needed(family) else TOO_LITTLE
    rows: list[list[object]] = []
    for pair, lead, p, adjusted in zip(pairs, leads, p_values, holm(p_values, family), strict=True):
        counts = [int((np.sign(lead) == sign).sum()) for sign in (1, 0, -1)]
        rows.append(
            [*(names[s] for s in pair), *counts, p, adjusted, "yes" if adjusted < LEVEL else no]
        )
    return rows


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
