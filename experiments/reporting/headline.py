"""The answer of a study in a few sentences, which claim no more than its tests."""

from collections.abc import Sequence
from typing import Any

from ...writing.tables import Table, shown
from .ranking import TOO_LITTLE, Ranking
from .summary import Comparison

_MOST_NAMED = 4


def headline(comparison: Comparison, ranking: Ranking, seeds: Table) -> list[str]:
    if not ranking.instances or all(comparison.target(name) is None for name in comparison.runs):
        return ["There are too few results for a comparison."]
    if len(ranking.order) == 1:
        return [f"{ranking.order[0]} is the only strategy, so nothing is compared."]
    (leader, rank, firsts), count = ranking.ranks.rows[0], ranking.instances
    level = [row[0] for row in ranking.ranks.rows if row[1] == rank]
    if len(level) > 1:
        first = f"{_listed(level)} share the first place."
    elif count == 1:
        first = f"{leader} has the best mean."
    else:
        first = (
            f"{leader} ranks first, with a mean rank of {shown(rank)}; "
            f"it is best or tied on {firsts} of {count} instances."
        )
    subject = comparison.baseline or leader
    if ranking.pairs.rows and ranking.pairs.rows[0][-1] != TOO_LITTLE:
        found = [
            (one, other, "better" if is_ahead else "worse")
            if row[-1] == "yes"
            else (one, other, "")
            for row, is_ahead in zip(ranking.pairs.rows, ranking.is_ahead, strict=True)
            for one, other in [row[:2]]
        ]
        return [first, *_findings(subject, found, "By Wilcoxon's test over the instances")]
    tested = [row for row in seeds.rows if row[3] != TOO_LITTLE]
    if not tested:
        return [first, "There are too few instances and seeds to show that this is not chance."]
    if len(comparison.runs) == 1:
        return [first, *_findings(subject, [row[1:4] for row in tested], "Over the seeds")]
    return [
        first,
        "There are too few instances for a general claim; the wins below are on single ones.",
    ]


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
    claims = [f"{claim} {_listed(names)}" for claim, names in groups.items() if names]
    return [f"{lead}, {subject} {'; it '.join(claims)}."] if claims else []


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]
