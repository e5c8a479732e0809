"""Whether two sets of runs of one study have the same results."""

from collections.abc import Iterable, Sequence
from math import isclose, isfinite
from statistics import fmean, variance
from typing import Any, NamedTuple

import numpy as np

from ..writing.tables import Table
from .records import Record

LEVEL = 0.05  # the chance of any false alarm among all the timed comparisons of a study
_ROUNDING = 1e-9
_MARGIN = 0.1  # of the fronts' range, from their worst point to the hypervolume's reference


class Finding(NamedTuple):
    """Of one strategy on one instance. `stored` and `rerun` are means of the feasible runs."""

    instance: str
    strategy: str
    is_timed: bool
    runs: int
    stored: float | None
    rerun: float | None
    difference: str | None  # None if they agree


def compare(stored: Iterable[Record], rerun: Iterable[Record], tolerance: float) -> list[Finding]:
    """Each stored run against the new one with its instance, strategy and seed."""
    again = {(run.instance, run.strategy, run.seed): run for run in rerun}
    series: dict[tuple[str, str], list[Record]] = {}
    for run in stored:
        series.setdefault((run.instance, run.strategy), []).append(run)
    new = {
        labels: [again[key] for run in old if (key := (*labels, run.seed)) in again]
        for labels, old in series.items()
    }
    timed = {labels for labels, old in series.items() if is_timed([*old, *new[labels]])}
    findings = []
    for labels, old in series.items():
        before, after = _values(old, new[labels])
        difference = _in_status(old, new[labels])
        if not difference and labels in timed:
            difference = _in_means(before, after, tolerance, LEVEL / len(timed))
        elif not difference:
            difference = next(filter(None, map(_in_run, old, new[labels])), None)
        then, now = (fmean(values) if values else None for values in (before, after))
        findings.append(Finding(*labels, labels in timed, len(old), then, now, difference))
    return findings


def as_table(findings: Sequence[Finding]) -> Table:
    header = ["instance", "strategy", "compared", "runs", "stored", "rerun", "agrees", "difference"]
    rows = [
        [*f[:2], "by means" if f.is_timed else "exactly", *f[3:6], not f.difference, f.difference]
        for f in findings
    ]
    return Table("agreement", header, rows)


def is_timed(runs: Iterable[Record]) -> bool:
    """Whether the clock may have steered one. A search spreads its work over its time limit."""
    for run in runs:
        rules = run.configuration.get("stop", {})
        is_counted = rules.get("max_evaluations") or rules.get("stagnation")
        if _has_time_limit(run.configuration) or run.stopped_by == "time_limit":
            return True
        if not is_counted and run.stopped_by in ("optimal", "target"):  # within a default limit
            return True
    return False


def _has_time_limit(value: Any) -> bool:
    if isinstance(value, dict):
        return bool(value.get("time_limit")) or _has_time_limit(list(value.values()))
    return isinstance(value, list) and any(map(_has_time_limit, value))


def _in_status(old: list[Record], new: list[Record]) -> str | None:
    if len(new) < len(old):
        return f"{len(old) - len(new)} of the stored runs are no part of the rerun"
    for before, after in zip(old, new, strict=True):
        if after.status != before.status:
            side, error = ("now", after.error) if after.error else ("then", before.error)
            return f"seed {before.seed} failed only {side}: {error}"
    return None


def _in_run(before: Record, after: Record) -> str | None:
    for name in "objective", "feasible", "evaluations":
        if not _is_close(old := getattr(before, name), new := getattr(after, name)):
            return f"seed {before.seed}: {name} was {old}, and is {new}"
    if before.details.get("removed") != after.details.get("removed"):
        return f"seed {before.seed}: the objective is the same, but not what is removed"
    return None if _is_close(before.front, after.front) else f"seed {before.seed}: another front"


def _is_close(one: Any, other: Any) -> bool:
    if isinstance(one, list):
        return len(one) == len(other) and all(map(_is_close, one, other))
    return one == other or (None not in (one, other) and isclose(one, other, rel_tol=_ROUNDING))


def _in_means(old: list[float], new: list[float], tolerance: float, level: float) -> str | None:
    """They differ if they are further apart than the tolerance, and than the seeds explain."""
    if not old or not new:
        return f"{len(old)} runs were feasible, and {len(new)} are" if old or new else None
    before, after = fmean(old), fmean(new)
    if abs(after - before) <= (tolerance + _ROUNDING) * abs(before):
        return None
    if min(len(old), len(new)) > 1 and _welch(old, new) >= level:
        return None
    return f"the mean was {before:.6g}, and is {after:.6g}"


def _welch(old: list[float], new: list[float]) -> float:
    """The two-sided p-value of Welch's t-test, for means that are not equal."""
    from scipy.special import stdtr

    one, other = (variance(side) / len(side) for side in (old, new))
    if not one + other:
        return 0
    freedom = (one + other) ** 2 / (one**2 / (len(old) - 1) + other**2 / (len(new) - 1))
    return float(2 * stdtr(freedom, -abs(fmean(old) - fmean(new)) / (one + other) ** 0.5))


def _values(old: list[Record], new: list[Record]) -> tuple[list[float], list[float]]:
    """Of the feasible runs: objectives, or with several the hypervolumes from one reference."""
    old, new = (
        [r for r in side if r.feasible and r.objective is not None and isfinite(r.objective)]
        for side in (old, new)
    )
    points = np.array([point for run in (*old, *new) for point in run.front], float)
    if points.ndim < 2 or points.shape[1] < 2:
        return [run.objective or 0 for run in old], [run.objective or 0 for run in new]
    from pymoo.indicators.hv import HV

    spread = np.ptp(points, axis=0)
    volume = HV(ref_point=points.max(axis=0) + _MARGIN * np.where(spread > 0, spread, 1))
    before, after = ([float(volume(np.array(r.front, float))) for r in side] for side in (old, new))
    return before, after
