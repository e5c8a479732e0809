"""Dolan and Moré's performance profiles, of the result and of the time to target."""

from collections.abc import Mapping, Sequence
from math import inf
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from ...writing.tables import Table
from .canvas import legend_of, line, panels
from .comparison import ROUNDING, Comparison
from .marks import with_marked_names
from .statistics import Values
from .targets import time_to, unit_of

# By strategy, an array for each instance with a ratio for each run.
Ratios = dict[str, list[Values]]

_FACTORS = {"result": (1, 1.01, 1.05, 1.1, 2), "time to target": (1, 2, 10, 100)}
_LEAST_TIME = 1e-3, 1  # by unit; the clock says little about less, and 0 has no ratio
_LINEAR_UP_TO = 10  # a wider range of ratios gets a log scale
_MOST_STEPS = 400


def ratios_to_best(values: Mapping[str, Sequence[float]]) -> dict[str, Values]:
    """1 + (value - best) / |best| for each run on an instance, which is value / best above 0.

    If the best is 0, the least value above it is the divisor. A run without a value keeps its inf.
    """
    finite = [value for series in values.values() for value in series if value < inf]
    best = min(finite, default=0)
    unit = abs(best) or min((value for value in finite if value), default=1)
    return {name: 1 + (np.array(series) - best) / unit for name, series in values.items()}


def profiles(comparison: Comparison) -> dict[str, Ratios]:
    """The ratios of "result" and "time to target", on the instances where all have runs.

    It takes two strategies and two instances. Several objectives have no time to target.
    """
    names = comparison.strategies
    complete = [i for i, runs in comparison.runs.items() if len(runs) == len(names) > 1]
    times = []
    for instance in (name for name in complete if name not in comparison.indicators):
        target, unit = comparison.target(instance), unit_of(comparison.on(instance))
        times.append(
            {
                name: [max(time_to(target, run, unit), _LEAST_TIME[unit]) for run in runs]
                for name, runs in comparison.runs[instance].items()
            }
        )
    measured = {"result": [comparison.values[i] for i in complete], "time to target": times}
    found = {of: list(map(ratios_to_best, each)) for of, each in measured.items() if len(each) > 1}
    return {of: {name: [one[name] for one in each] for name in names} for of, each in found.items()}


def share_within(ratios: Sequence[Values], factors: Sequence[float] | Values) -> Values:
    """For each factor, the share of runs whose ratio is no higher. Each instance counts alike."""
    bounds = np.asarray(factors) * (1 + ROUNDING)
    shares = [np.searchsorted(np.sort(runs), bounds, side="right") / len(runs) for runs in ratios]
    return np.asarray(np.mean(shares, axis=0))


def profiles_table(comparison: Comparison, found: Mapping[str, Ratios]) -> Table:
    """The profiles at a few factors, and at their ends, in percent of the runs."""
    factors = sorted({factor for of in found for factor in _FACTORS[of]})
    rows = [
        [of, name, *(100 * share_within(ratios, [*factors, 1e300])).tolist()]
        for of, by_strategy in found.items()
        for name, ratios in by_strategy.items()
    ]
    header = ["profile", "strategy", *(f"within {f:g} (%)" for f in factors), "at all (%)"]
    return with_marked_names(Table("profiles", header, rows), comparison, "strategy")


def draw_profiles(
    comparison: Comparison, found: Mapping[str, Ratios], strategies: Sequence[str], stem: Path
) -> None:
    with panels(stem, len(found), legend_of(comparison, strategies)) as every:
        for axes, (of, ratios) in zip(every, found.items(), strict=True):
            _draw(axes, [ratios[name] for name in strategies])
            axes.set(title=of, xlabel="factor of the best run", ylabel="share of runs within it")


def _draw(axes: Axes, curves: Sequence[Sequence[Values]]) -> None:
    every = np.concatenate([[1], *(runs for curve in curves for runs in curve)])
    steps = np.unique(every[every < inf])
    if len(steps) > _MOST_STEPS:
        steps = np.quantile(steps, np.linspace(0, 1, _MOST_STEPS), method="nearest")
    steps = np.append(steps, steps[-1] ** 1.05 if steps[-1] > 1 else 1.01)  # the last level shows
    for place, curve in enumerate(curves):
        axes.step(steps, share_within(curve, steps), where="post", **line(place))
    axes.set(xscale="log" if steps[-1] > _LINEAR_UP_TO else "linear", ylim=(-0.03, 1.03))
    if steps[-1] <= _LINEAR_UP_TO:
        axes.ticklabel_format(axis="x", useOffset=False)
