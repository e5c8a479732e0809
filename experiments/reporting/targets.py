"""Time to target, in the unit that an instance's budget is in."""

from collections.abc import Sequence
from math import inf
from statistics import median

from ...writing.tables import Table
from ..records import Record, limit_of
from .comparison import Comparison, objectives, reaches
from .marks import with_marked_names

SECONDS, EVALUATIONS, OBJECTIVE = range(3)  # the columns of a trace
UNITS = "seconds", "evaluations"


def unit_of(runs: Sequence[Record]) -> int:
    """EVALUATIONS if all runs have a limit in them and the clock ended none; else SECONDS."""
    is_counted = all(
        (limit_of(run, "max_evaluations") or limit_of(run, "stagnation"))
        and run.stopped_by != "time_limit"
        for run in runs
    )
    return EVALUATIONS if is_counted else SECONDS


def time_to(target: float | None, run: Record, unit: int = SECONDS) -> float:
    """The seconds or evaluations until a run had reached the target; infinite if it never did."""
    if target is None or not any(reaches(value, target) for value in objectives([run])):
        return inf
    reached = (point[unit] for point in run.trace if reaches(point[OBJECTIVE], target))
    return next(reached, _spent(run, unit))


def targets_table(comparison: Comparison) -> Table:
    """How many runs reached the target, the median time of all, and the expected running time.

    The last is what restarting until a run succeeds would take: all that the runs spent before
    they reached the target or ended, over the number that reached it.
    """
    rows = []
    for instance, by_strategy in comparison.runs.items():
        if (target := comparison.target(instance)) is None:
            continue
        unit = unit_of(comparison.on(instance))
        for strategy, runs in by_strategy.items():
            times = [time_to(target, run, unit) for run in runs]
            reached, middle = sum(time < inf for time in times), median(times)
            spent = sum(
                _spent(r, unit) if t == inf else t for r, t in zip(runs, times, strict=True)
            )
            is_known = reached and not comparison.crashes(strategy, instance)  # a crash has no time
            figures = middle if middle < inf else None, spent / reached if is_known else None
            rows.append([instance, strategy, target, len(runs), reached, UNITS[unit], *figures])
    header = ["instance", "strategy", "target", "runs", "reached", "unit", "median", "expected"]
    return with_marked_names(Table("targets", header, rows), comparison, "strategy")


def _spent(run: Record, unit: int) -> float:
    return (run.evaluations if unit == EVALUATIONS else run.seconds) or 0
