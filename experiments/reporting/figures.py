"""Convergence curves and time-to-target plots."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator
from numpy.typing import NDArray

from ...writing.tables import shown
from ..store import Record
from .summary import Comparison

# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes serve in grey print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31")
_DASHES = ("-", "--", "-.", ":")
MOST_CURVES = len(_COLOURS)
_POINTS = 120
_LONGEST_LABEL = 60
_SECONDS, _EVALUATIONS, _OBJECTIVE = range(3)  # the columns of a trace
_AXIS_NAMES = ("seconds", "evaluations")
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "critnode",
    "pdf.fonttype": 42,
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def draw_instance(
    comparison: Comparison, instance: str, strategies: Sequence[str], stem: Path
) -> None:
    """How each strategy converges, and how soon its runs reach the target."""
    runs = {name: comparison.runs[instance].get(name, []) for name in strategies}
    target = comparison.target(instance)
    with _figure(stem, strategies, panels=2) as (left, right):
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
    with _figure(stem, strategies, panels=1) as (axes,):
        _shares(axes, times, "share of runs at their target")


def time_to(target: float | None, run: Record) -> float:
    """The seconds until a run had reached the target; infinite if it never did."""
    if target is None or not run.feasible or run.objective is None or run.objective > target:
        return inf
    reached = (point[_SECONDS] for point in run.trace if point[_OBJECTIVE] <= target)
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
            axes.step(grid, median, where="post", **_line(place))
            axes.fill_between(grid, low, high, step="post", color=_COLOURS[place], alpha=0.15, lw=0)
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
            axes.step(grid, share, where="post", **_line(place))
    axes.set(xscale="log", xlabel="seconds", ylabel=label, ylim=(-0.03, 1.03))


def _line(place: int) -> dict[str, Any]:
    return {"color": _COLOURS[place], "linestyle": _DASHES[place % len(_DASHES)], "linewidth": 1.5}


@contextmanager
def _figure(stem: Path, strategies: Sequence[str], panels: int) -> Iterator[list[Axes]]:
    """Axes side by side over a legend, saved as SVG and PDF. Fixed margins halve the time."""
    labels = [_shortened(shown(name)) for name in strategies]
    columns = max(1, min(4, 110 // (max(map(len, labels)) + 6)))
    legend_height = 0.2 * -(-len(labels) // columns)
    height = 3 + legend_height
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a browser has more fonts
        figure = Figure(figsize=(9, height))
        bottom = (legend_height + 0.6) / height
        figure.subplots_adjust(left=0.09, right=0.98, top=0.94, bottom=bottom, wspace=0.22)
        every = [figure.add_subplot(1, panels, place + 1) for place in range(panels)]
        handles = [Line2D([], [], **_line(place)) for place in range(len(labels))]
        legend = figure.legend(handles, labels, loc="lower center", ncols=columns, frameon=False)
        for text in legend.get_texts():
            text.set_parse_math(False)
        yield every
        for axes in every:
            axes.xaxis.set_minor_locator(NullLocator())
            axes.xaxis.set_major_formatter("{x:g}")
        figure.savefig(stem.with_suffix(".svg"), metadata={"Date": None})
        figure.savefig(stem.with_suffix(".pdf"), metadata={"CreationDate": None})


def _shortened(label: str) -> str:
    half = _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL else f"{label[:half]}…{label[-half:]}"
