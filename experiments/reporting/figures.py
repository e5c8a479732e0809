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
from .canvas import COLOURS, legend_of, line, panels
from .comparison import Comparison, objectives
from .targets import OBJECTIVE, UNITS, time_to, unit_of

_POINTS = 120
_LEAST = 1e-5, 1  # by unit; a log scale cannot start at 0


def draw_instance(
    comparison: Comparison, instance: str, strategies: Sequence[str], stem: Path
) -> None:
    """How each strategy ends and converges, and how soon its runs reach the target."""
    runs = {name: comparison.of(name, instance) for name in strategies}
    target, unit = comparison.target(instance), unit_of(comparison.on(instance))
    with panels(stem, 3, legend_of(comparison, strategies, instance)) as (first, left, right):
        boxes(first, [objectives(series) for series in runs.values()], "objective")
        _convergence(left, runs, target, unit)
        times = {name: [time_to(target, run, unit) for run in runs[name]] for name in strategies}
        _shares(right, times, unit, f"share of runs at {shown(target)} or below")


def draw_overall(comparison: Comparison, strategies: Sequence[str], stem: Path) -> bool:
    """Time to target over all instances of one objective, a panel for each unit. False if none."""
    times: dict[int, dict[str, list[float]]] = {}
    for instance in (name for name in comparison.runs if name not in comparison.indicators):
        target, unit = comparison.target(instance), unit_of(comparison.on(instance))
        for name, series in times.setdefault(unit, {name: [] for name in strategies}).items():
            series += [time_to(target, run, unit) for run in comparison.of(name, instance)]
    if times:
        with panels(stem, len(times), legend_of(comparison, strategies)) as every:
            for axes, unit in zip(every, sorted(times), strict=True):
                _shares(axes, times[unit], unit, "share of runs at their target")
    return bool(times)


def quartiles(runs: Sequence[Record], column: int, grid: NDArray[Any]) -> NDArray[np.float64]:
    """Three rows: the quartiles of the best so far, infinite while too few runs have any."""
    best = np.full((len(runs), len(grid)), inf)
    for row, run in zip(best, runs, strict=True):
        trace = np.array(run.trace, dtype=float).reshape(-1, 3)
        found = np.searchsorted(trace[:, column], grid, side="right")
        row[:] = np.append(inf, trace[:, OBJECTIVE])[found]
    return np.quantile(best, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")


def _convergence(
    axes: Axes, runs: Mapping[str, Sequence[Record]], target: float | None, column: int
) -> None:
    traced = [run for series in runs.values() for run in series if run.trace]
    if not traced:
        return
    first = max(min(run.trace[0][column] for run in traced), _LEAST[column])
    last = max(getattr(run, UNITS[column]) for run in traced)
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
        ends = [run.trace[-1][OBJECTIVE] for run in traced]
        best, worst = min(ends), max(ends)
        top = min(top, best + max(2 * (worst - best), 0.5 * abs(best), 1))
        if np.isfinite(top) and top > best:
            bottom = best - 0.04 * (top - best)
            axes.set_ylim(bottom, top)
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.set(xscale="log", xlabel=UNITS[column], ylabel="best objective")


def _shares(axes: Axes, times: Mapping[str, Sequence[float]], unit: int, label: str) -> None:
    finite = [max(t, _LEAST[unit]) for series in times.values() for t in series if t < inf] or [1.0]
    first = max(min(min(finite) / 2, 0.03 * max(finite)), _LEAST[unit] / 2)
    grid = np.geomspace(first, max(3 * max(finite), 100 * first), 3 * _POINTS)  # two ticks at least
    for place, series in enumerate(times.values()):
        if series:
            share = np.searchsorted(np.sort(series), grid, side="right") / len(series)
            axes.step(grid, share, where="post", **line(place))
    axes.set(xscale="log", xlabel=UNITS[unit], ylabel=label, ylim=(-0.03, 1.03))


def boxes(axes: Axes, samples: Sequence[Sequence[float]], label: str) -> None:
    """A box for each strategy's sample, in the colours of the legend."""
    for place, values in enumerate(samples):
        if values:
            ink = {"color": COLOURS[place]}
            axes.boxplot(
                values, positions=[place], widths=0.6, manage_ticks=False, patch_artist=True,
                boxprops={"edgecolor": COLOURS[place], "facecolor": (COLOURS[place], 0.2)},
                medianprops=ink | {"linewidth": 2}, whiskerprops=ink, capprops=ink,
                flierprops={"markersize": 3, "markeredgecolor": COLOURS[place]},
            )  # fmt: skip
    axes.set(xticks=[], xlim=(-0.6, len(samples) - 0.4), ylabel=label, xlabel="over the seeds")
