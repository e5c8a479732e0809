"""Box plots, convergence curves and time-to-target plots."""

from collections.abc import Mapping, Sequence
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from ...writing.tables import shown
from ..records import Record
from .canvas import COLOURS, line, panels
from .summary import Comparison, objectives, reaches

_POINTS = 120
_SECONDS, _EVALUATIONS, _OBJECTIVE = range(3)  # the columns of a trace
_AXIS_NAMES = ("seconds", "evaluations")


def draw_instance(
    comparison: Comparison, instance: str, strategies: Sequence[str], stem: Path
) -> None:
    """How each strategy ends and converges, and how soon its runs reach the target."""
    runs = {name: comparison.runs[instance].get(name, []) for name in strategies}
    target = comparison.target(instance)
    with panels(stem, 3, strategies) as (boxes, left, right):
        _boxes(boxes, runs)
        _convergence(left, runs, target)
        times = {name: [time_to(target, run) for run in runs[name]] for name in strategies}
        _shares(right, times, f"share of runs at {shown(target)} or below")


def draw_overall(comparison: Comparison, strategies: Sequence[str], stem: Path) -> None:
    """Time to target over all instances together."""
    targets = {instance: comparison.target(instance) for instance in comparison.runs}
    times: dict[str, list[float]] = {name: [] for name in strategies}
    for run in comparison.records:
        if run.strategy in times:
            times[run.strategy].append(time_to(targets[run.instance], run))
    with panels(stem, 1, strategies) as (axes,):
        _shares(axes, times, "share of runs at their target")


def time_to(target: float | None, run: Record) -> float:
    """The seconds until a run had reached the target; infinite if it never did."""
    if target is None or not any(reaches(value, target) for value in objectives([run])):
        return inf
    reached = (point[_SECONDS] for point in run.trace if reaches(point[_OBJECTIVE], target))
    return next(reached, run.seconds or 0.0)


def quartiles(runs: Sequence[Record], column: int, grid: NDArray[Any]) -> NDArray[np.float64]:
    """Three rows: the quartiles of the best so far, infinite while too few runs have any."""
    best = np.full((len(runs), len(grid)), inf)
    for row, run in zip(best, runs, strict=True):
        trace = np.array(run.trace, dtype=float).reshape(-1, 3)
        found = np.searchsorted(trace[:, column], grid, side="right")
        row[:] = np.append(inf, trace[:, _OBJECTIVE])[found]
    return np.quantile(best, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")


def _convergence(axes: Axes, runs: Mapping[str, Sequence[Record]], target: float | None) -> None:
    traced = [run for series in runs.values() for run in series if run.trace]
    if not traced:
        return
    stop = traced[0].configuration["stop"]
    column = _EVALUATIONS if stop["max_evaluations"] and not stop["time_limit"] else _SECONDS
    first = max(min(run.trace[0][column] for run in traced), (1e-5, 1)[column])
    last = max(getattr(run, _AXIS_NAMES[column]) for run in traced)
    grid = np.geomspace(first, max(last, 2 * first), _POINTS)
    for place, series in enumerate(runs.values()):
        if series:
            low, median, high = quartiles(series, column, grid)
            axes.step(grid, median, where="post", **line(place))
            axes.fill_between(grid, low, high, step="post", color=COLOURS[place], alpha=0.15, lw=0)
    bottom, top = axes.get_ylim()
    if target is not None:
        axes.axhline(target, color="0.6", linewidth=0.6, zorder=0)
        # Random starts can be a hundred times worse than the ends, which are what is compared.
        ends = [run.trace[-1][_OBJECTIVE] for run in traced]
        best, worst = min(ends), max(ends)
        top = min(top, best + max(2 * (worst - best), 0.5 * abs(best), 1))
        if np.isfinite(top) and top > best:
            bottom = best - 0.04 * (top - best)
            axes.set_ylim(bottom, top)
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.set(xscale="log", xlabel=_AXIS_NAMES[column], ylabel="best objective")


def _shares(axes: Axes, times: Mapping[str, Sequence[float]], label: str) -> None:
    finite = [max(t, 1e-5) for series in times.values() for t in series if t < inf] or [1.0]
    last = 3 * max(finite)
    grid = np.geomspace(min(min(finite) / 2, last / 100), last, 3 * _POINTS)  # two ticks at least
    for place, series in enumerate(times.values()):
        if series:
            share = np.searchsorted(np.sort(series), grid, side="right") / len(series)
            axes.step(grid, share, where="post", **line(place))
    axes.set(xscale="log", xlabel="seconds", ylabel=label, ylim=(-0.03, 1.03))


def _boxes(axes: Axes, runs: Mapping[str, Sequence[Record]]) -> None:
    for place, series in enumerate(runs.values()):
        if values := objectives(series):
            ink = {"color": COLOURS[place]}
            axes.boxplot(
                values, positions=[place], widths=0.6, manage_ticks=False, patch_artist=True,
                boxprops={"edgecolor": COLOURS[place], "facecolor": (COLOURS[place], 0.2)},
                medianprops=ink | {"linewidth": 2}, whiskerprops=ink, capprops=ink,
                flierprops={"markersize": 3, "markeredgecolor": COLOURS[place]},
            )  # fmt: skip
    axes.set(xticks=[], xlim=(-0.6, len(runs) - 0.4), ylabel="objective", xlabel="over the seeds")
