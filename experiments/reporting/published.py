"""Our results beside the values of each paper."""

from collections import Counter
from collections.abc import Mapping
from statistics import fmean

from ...writing.tables import Table
from .comparison import Comparison, objectives, reaches
from .marks import with_marked_columns, with_marked_names

Published = Mapping[str, Mapping[str, float | None]]  # by instance, and then by paper

_OUTCOMES = "better", "equal", "worse", "crashed"


def published_tables(comparison: Comparison, published: Published) -> list[Table]:
    """`published` has the papers' columns and our best values, `against-published` the counts."""
    values = {}
    for instance in (name for name in comparison.runs if name not in comparison.indicators):
        named = published.get(instance) or {"published": comparison.on(instance)[0].published}
        if known := {paper: value for paper, value in named.items() if value is not None}:
            values[instance] = known
    if not published or not values:
        return []
    order = dict.fromkeys(
        paper for each in (*published.values(), *values.values()) for paper in each
    )
    papers = [paper for paper in order if any(paper in known for known in values.values())]
    return [_side_by_side(comparison, values, papers), _counts(comparison, values, papers)]


def _side_by_side(
    comparison: Comparison, values: Mapping[str, Mapping[str, float]], papers: list[str]
) -> Table:
    rows: list[list[object]] = []
    names, bold = comparison.strategies, set()
    for instance, known in values.items():
        ours = [min(objectives(comparison.of(name, instance)), default=None) for name in names]
        cells = [*map(known.get, papers), *ours]
        filled = {c: cell for c, cell in enumerate(cells, 1) if cell is not None}
        bold |= {(len(rows), c) for c, v in filled.items() if reaches(v, min(filled.values()))}
        rows.append([instance, *cells])
    titles = [f"{paper} (published)" if paper in names else paper for paper in papers]
    note = "A strategy's value is the best of its runs."
    table = Table("published", ["instance", *titles, *names], rows, frozenset(bold), note)
    return with_marked_columns(table, comparison, dict(enumerate(names, 1 + len(papers))))


def _counts(
    comparison: Comparison, values: Mapping[str, Mapping[str, float]], papers: list[str]
) -> Table:
    rows = []
    for strategy in comparison.strategies:
        for paper in papers:
            for of in "best", "mean":
                counts = Counter(
                    _outcome(comparison, strategy, instance, of, known[paper])
                    for instance, known in values.items()
                    if paper in known and comparison.of(strategy, instance)
                )
                rows.append([strategy, paper, of, *(counts[name] for name in _OUTCOMES)])
    table = Table("against-published", ["strategy", "against", "by its", *_OUTCOMES], rows)
    table = table if any(row[-1] for row in rows) else table.without("crashed")
    return with_marked_names(table, comparison, "strategy")


def _outcome(comparison: Comparison, strategy: str, instance: str, of: str, theirs: float) -> str:
    """A crash leaves the mean unknown, and the best too unless another run is good enough."""
    values = comparison.values[instance][strategy]
    ours = min(values) if of == "best" else fmean(values)
    if reaches(ours, theirs):
        return "equal" if reaches(theirs, ours) else "better"
    return "crashed" if comparison.crashes(strategy, instance) else "worse"
