"""Crashes and overruns, as footnotes to tables and as sentences."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

from ...writing.tables import Mark, Table, shown
from ..records import OVERRUN_SECONDS, OVERRUN_SHARE, limit_of
from .comparison import Comparison

_TOLERANCE = f"by more than {OVERRUN_SHARE:.0%} plus {OVERRUN_SECONDS} s"
OVERRAN = Mark("overran", "†", r"\dag", f"A run overran its time limit {_TOLERANCE}.")
CRASHED = Mark("crashed", "‡", r"\ddag", "A run crashed or hung, and has no result.")
_MOST_NAMED = 4


def marks_of(comparison: Comparison, strategy: str, instance: str | None = None) -> list[Mark]:
    """For a strategy's runs on one instance, or on all."""
    counts = comparison.overruns(strategy, instance), comparison.crashes(strategy, instance)
    return [mark for mark, count in zip((OVERRAN, CRASHED), counts, strict=True) if count]


def with_marked_names(table: Table, comparison: Comparison, *titles: str) -> Table:
    """Marks the strategies in these columns, by their runs on the row's `instance` or on all."""
    header, found = list(table.header), cache(lambda *key: marks_of(comparison, *key))
    marks = {
        (r, c): marks
        for r, row in enumerate(table.rows)
        for c in map(header.index, titles)
        if (marks := found(row[c], row[0] if header[0] == "instance" else None))
    }
    return replace(table, marks=marks)


def with_marked_columns(table: Table, comparison: Comparison, columns: Mapping[int, str]) -> Table:
    """Marks the cells of a table with a row for each instance. `columns` gives their strategies."""
    marks = {
        (r, c): marks
        for r, row in enumerate(table.rows)
        for c, strategy in columns.items()
        if (marks := marks_of(comparison, strategy, row[0]))
    }
    return replace(table, marks=marks)


def crash_sentence(comparison: Comparison) -> str:
    """Who crashed how often; empty if none did."""
    who = _counted(comparison, comparison.crashes, "crashed in")
    return who and f"{who}."


def overrun_sentence(comparison: Comparison) -> str:
    """Who overran how often, and the worst case; empty if none did."""
    late = [
        (run.seconds or 0, limit_of(run, "time_limit") or 1)
        for run in comparison.records
        if run.overran
    ]
    if not late:
        return ""
    seconds, limit = max(late, key=lambda times: times[0] / times[1])
    return (
        f"{_counted(comparison, comparison.overruns, 'overran the time limit in')}, "
        f"at worst with {shown(seconds)} s of {shown(limit)}. These runs count as they are, so the "
        "comparison is not at equal time."
    )


def _counted(comparison: Comparison, count: Callable[[str], int], verb: str) -> str:
    counts = {name: found for name in comparison.strategies if (found := count(name))}
    clauses = [
        f"{name} {verb} {found:,} of {(runs := len(comparison.of(name))):,} run{'s' * (runs > 1)}"
        for name, found in list(counts.items())[:_MOST_NAMED]
    ]
    if others := list(counts.values())[_MOST_NAMED:]:
        clauses.append(f"{len(others):,} more {verb} {sum(others):,}")
    return "; ".join(clauses)
