"""On each instance: tests over the seeds, and the wins, ties and losses that they add up to."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from ...writing.tables import Table
from .comparison import Comparison
from .marks import with_marked_names
from .statistics import LEVEL, TOO_LITTLE, compared, holm, least_p, mann_whitney

CRASHES = "crashed", "opponent crashed"
_VERDICTS = "better", "no difference shown", "worse", TOO_LITTLE, *CRASHES


def duels(comparison: Comparison, order: list[str]) -> tuple[Table, Table]:
    """The tables `seeds` and `wins`. Each instance is a family of tests, and all are one more."""
    baseline = order.index(comparison.baseline) if comparison.baseline else None
    pairs, family = compared(range(len(order)), baseline)
    rows: list[list[Any]] = []
    for instance, runs in comparison.runs.items():
        named = [(order[a], order[b]) for a, b in pairs if {order[a], order[b]} <= runs.keys()]
        rows += _rows_on(comparison, instance, named, family)
    overall = iter(
        holm([r[-2] for r in rows if r[3] not in CRASHES], family * len(comparison.runs))
    )
    rows = [[*row, None if row[3] in CRASHES else next(overall)] for row in rows]
    header = ["instance", "strategy", "against", "verdict", "A", "p", "p (Holm)", "p (Holm, study)"]
    seeds, wins = (
        with_marked_names(table, comparison, "strategy", "against")
        for table in (Table("seeds", header, rows), _wins(rows))
    )
    return seeds, wins


def _rows_on(
    comparison: Comparison, instance: str, pairs: list[tuple[str, str]], family: int
) -> list[list[Any]]:
    """A pair with a crash is not tested: the seeds that are left need not be a fair sample."""
    values = {name: np.array(series) for name, series in comparison.values[instance].items()}
    crashed = {name for name in values if comparison.crashes(name, instance)}
    tests = {(a, b): mann_whitney(values[a], values[b]) for a, b in pairs if not {a, b} & crashed}
    adjusted = dict(zip(tests, holm([p for p, _ in tests.values()], family), strict=True))
    rows: list[list[Any]] = []
    for one, other in pairs:
        if (one, other) not in tests:
            rows.append([instance, one, other, CRASHES[one not in crashed], None, None, None])
            continue
        (p, chance), own = tests[one, other], adjusted[one, other]
        if own < LEVEL:
            verdict = "better" if chance > 0.5 else "worse"
        elif least_p(len(values[one]), len(values[other])) * family >= LEVEL:
            verdict = TOO_LITTLE
        else:
            verdict = "no difference shown"
        rows.append([instance, one, other, verdict, chance, p, own])
    return rows


def _wins(rows: list[list[Any]]) -> Table:
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for _, one, other, verdict, *_ in rows:
        counts[one, other][verdict] += 1
    header = ["strategy", "against", "wins", "ties", "losses", TOO_LITTLE, *CRASHES]
    table = Table(
        "wins", header, [[*k, *(each[v] for v in _VERDICTS)] for k, each in counts.items()]
    )
    return table.without(*{TOO_LITTLE, *CRASHES} - {row[3] for row in rows})
