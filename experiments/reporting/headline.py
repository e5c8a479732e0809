"""The answer of a study in a few sentences, which claim no more than its tests."""

from collections.abc import Sequence
from typing import Any

from ...writing.tables import Table, shown
from .comparison import Comparison
from .duels import CRASHES
from .marks import crash_sentence, overrun_sentence
from .ranking import Ranking
from .statistics import TOO_LITTLE

_MOST_NAMED = 4


def headline(comparison: Comparison, ranking: Ranking, seeds: Table) -> list[str]:
    """Who leads and what the tests show, and then who crashed or overran."""
    sentences = _answer(comparison, ranking, seeds)
    if comparison.indicators and len(comparison.indicators) < len(comparison.runs):
        sentences.append(
            f"The {len(comparison.indicators)} of {len(comparison.runs)} instances with several "
            "objectives are judged by hypervolume, and the others by their objective."
        )
    elif comparison.indicators:
        sentences.append("There are several objectives, so the fronts are judged by hypervolume.")
    if crashes := crash_sentence(comparison):
        rule = " Where a strategy crashed it is ranked last, and is not tested."
        sentences.append(crashes + rule * (len(ranking.order) > 1))
    return [*sentences, *filter(None, [overrun_sentence(comparison)])]


def _answer(comparison: Comparison, ranking: Ranking, seeds: Table) -> list[str]:
    if not ranking.instances or not comparison.measures(comparison.records):
        return ["There are too few results for a comparison."]
    if len(ranking.order) == 1:
        return [f"{ranking.order[0]} is the only strategy, so nothing is compared."]
    ranked = [row[0] for row in ranking.ranks.rows if row[1] is not None]
    if len(ranked) < 2:
        who = f"Every strategy but {ranked[0]}" if ranked else "Every strategy"
        return [f"{who} crashed, so nothing is compared."]
    first, subject = _first_place(comparison, ranking), comparison.baseline or ranked[0]
    rows = zip(ranking.pairs.rows, ranking.is_ahead, strict=True)
    if found := [
        (*row[:2], ("better" if is_ahead else "worse") if row[-1] == "yes" else "")
        for row, is_ahead in rows
        if row[-1] in ("yes", "no")
    ]:
        lead = "By Wilcoxon's test over the instances"
        if any(comparison.crashes(name) for pair in found for name in pair[:2]):
            lead += " on which neither of a pair crashed"
        return [first, *_findings(subject, found, lead)]
    tested = [row for row in seeds.rows if row[3] not in (TOO_LITTLE, *CRASHES)]
    if not tested and any(row[3] in CRASHES for row in seeds.rows):
        return [first, "Crashes leave too little to show that this is not chance."]
    if not tested:
        return [first, "There are too few instances and seeds to show that this is not chance."]
    if len(comparison.runs) == 1:
        return [first, *_findings(subject, [row[1:4] for row in tested], "Over the seeds")]
    return [
        first,
        "There are too few instances for a general claim; the wins below are on single ones.",
    ]


def _first_place(comparison: Comparison, ranking: Ranking) -> str:
    (leader, rank, firsts, *_), count = ranking.ranks.rows[0], ranking.instances
    level = [row[0] for row in ranking.ranks.rows if row[1] == rank]
    if len(level) > 1:
        return f"{listed(level)} share the first place."
    if count == 1:
        what = "mean hypervolume" if len(comparison.indicators) == len(comparison.runs) else "mean"
        among = " of those that did not crash" * (len(ranking.tested_ranks) < len(ranking.order))
        return f"{leader} has the best {what}{among}."
    return (
        f"{leader} ranks first, with a mean rank of {shown(rank)}; "
        f"it is best or tied on {firsts} of {count} instances."
    )


def _findings(subject: str, pairs: Sequence[Sequence[Any]], lead: str) -> list[str]:
    groups: dict[str, list[str]] = {
        "is significantly better than": [],
        "is significantly worse than": [],
    }
    better, worse = groups.values()
    undecided = groups["cannot be told apart from"] = []
    for one, other, verdict in pairs:
        if subject in (one, other):
            is_decided, wins = (
                verdict in ("better", "worse"),
                (verdict == "better") == (one == subject),
            )
            (undecided if not is_decided else better if wins else worse).append(
                other if one == subject else one
            )
    claims = [f"{claim} {listed(names)}" for claim, names in groups.items() if names]
    return [f"{lead}, {subject} {'; it '.join(claims)}."] if claims else []


def listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]
