"""On each instance: tests over the seeds, and the wins, ties and losses that they add up to."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from ...writing.tables import Table
from .ranking import TOO_LITTLE
from .statistics import LEVEL, compared, holm, least_p, mann_whitney
from .summary import Comparison

_VERDICTS = "better", "no difference shown", "worse", TOO_LITTLE


def duels(comparison: Comparison, order: list[str]) -> tuple[Table, Table]:
    """The tables `seeds` and `wins`. Each instance is a family of tests, and all are one more."""
    baseline = order.index(comparison.baseline) if comparison.baseline else None
    pairs, family = compared(range(len(order)), baseline)
    rows: list[list[Any]] = []
    for instance, runs in comparison.runs.items():
        named = [(order[a], order[b]) for a, b in pairs if {order[a], order[b]} <= runs.keys()]
        samples = [[np.array(comparison.values[instance][name]) for name in two] for two in named]
        tests = [mann_whitney(*two) for two in samples]
        adjusted = holm([p for p, _ in tests], family)
        for names, two, (p, chance), own in zip(named, samples, tests, adjusted, strict=True):
            if own < LEVEL:
                verdict = "better" if chance > 0.5 else "worse"
            else:
                verdict = _VERDICTS[3 if least_p(*map(len, two)) * family >= LEVEL else 1]
            rows.append([instance, *names, verdict, chance, p, own])
    overall = holm([row[-2] for row in rows], family * len(comparison.runs))
    header = ["instance", "strategy", "against", "verdict", "A", "p", "p (Holm)", "p (Holm, study)"]
    seeds = Table("seeds", header, [[*row, p] for row, p in zip(rows, overall, strict=True)])
    return seeds, _wins(rows)


def _wins(rows: list[list[Any]]) -> Table:
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for _, one, other, verdict, *_ in rows:
        counts[one, other][verdict] += 1
    header = ["strategy", "against", "wins", "ties", "losses", TOO_LITTLE]
    table = Table(
        "wins", header, [[*k, *(each[v] for v in _VERDICTS)] for k, each in counts.items()]
    )
    return table if any(row[-1] for row in table.rows) else table.without(TOO_LITTLE)
