"""Tables and figures for the instances that have several objectives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ...writing.tables import Table
from .canvas import COLOURS, legend_of, line, panels, shortened
from .comparison import Comparison, levelled, mean_of
from .figures import boxes
from .indicators import DECIMALS, REFERENCE, Indicators, Points, points_of
from .marks import with_marked_names
from .summary import INDICATOR_DECIMALS, mean_igd_plus, wide_table

Names = Mapping[str, Sequence[str]]  # of the objectives, by instance

_MARKERS = "os^Dv<>P"
_MOST_IN_PAIRS = 3  # objectives; more are drawn as parallel coordinates
_MOST_POINTS = 500  # drawn of one front
_GREY = "0.8"


def front_tables(comparison: Comparison, whole: Comparison, names: Names) -> list[Table]:
    """The mean indicators of `comparison`, and those of each run of the `whole` study."""
    several = list(comparison.indicators)
    volumes = wide_table(
        "hypervolume", comparison, several, lambda runs: mean_of(comparison.measures(runs))
    )
    distances = wide_table(
        "igd-plus", comparison, several, lambda runs: mean_igd_plus(comparison, runs)
    )
    winners = frozenset(
        (row, column)
        for row, instance in enumerate(several)
        for column, name in enumerate(comparison.strategies, 1)
        if name in comparison.winners(instance)
    )
    nearest, decimals = _nearest(comparison, distances), dict.fromkeys(volumes.header, DECIMALS)
    return [
        replace(
            volumes, bold=winners, decimals=decimals, note="Mean hypervolume; higher is better."
        ),
        replace(distances, bold=nearest, decimals=decimals, note="Mean IGD+; lower is better."),
        _each_run(whole),
        _scales(whole, names),
    ]


def _nearest(comparison: Comparison, table: Table) -> frozenset[tuple[int, int]]:
    """The least cells of each row, among the strategies whose every run has a front."""
    bold = set()
    for r, (instance, *cells) in enumerate(table.rows):
        sound = {
            c: cell
            for c, (name, cell) in enumerate(zip(comparison.strategies, cells, strict=True), 1)
            if comparison.standing(instance, name) < np.inf
        }
        same = levelled(sound.values())
        bold |= {(r, c) for c, cell in sound.items() if same[cell] == min(same)}
    return frozenset(bold)


def _each_run(comparison: Comparison) -> Table:
    rows = [
        [
            *(run.instance, run.strategy, run.seed),
            0 if (front := points_of(run)) is None else len(front),
            mean_of(comparison.measures([run])),
            mean_igd_plus(comparison, [run]),
        ]
        for run in comparison.records
        if run.instance in comparison.indicators
    ]
    header = ["instance", "strategy", "seed", "points", "hypervolume", "IGD+"]
    table = Table("indicators", header, rows, decimals=INDICATOR_DECIMALS)
    return with_marked_names(table, comparison, "strategy")


def _scales(comparison: Comparison, names: Names) -> Table:
    """What it takes to compute the indicators again, in the objectives' own units."""
    rows = [
        [instance, name, low, high, low + REFERENCE * (high - low or 1), len(one.reference_front)]
        for instance, one in comparison.indicators.items()
        if one
        for name, low, high in zip(
            _names(names, instance, one), one.low.tolist(), one.high.tolist(), strict=True
        )
    ]
    header = ["instance", "objective", "becomes 0", "becomes 1", "reference point"]
    return Table("scales", [*header, "points of the reference front"], rows)


def _names(names: Names, instance: str, indicators: Indicators) -> Sequence[str]:
    return names.get(instance) or [f"objective {n + 1}" for n in range(len(indicators.low))]


def draw_fronts(
    comparison: Comparison, instance: str, strategies: Sequence[str], names: Names, stem: Path
) -> None:
    """Each strategy's front of median hypervolume, and box plots of both indicators."""
    indicators = comparison.indicators[instance]
    assert indicators
    titles = [shortened(name, 30) for name in _names(names, instance, indicators)]
    fronts, volumes, distances = {}, [], []
    for place, name in enumerate(strategies):
        runs = [run for run in comparison.of(name, instance) if comparison.measures([run])]
        volumes.append(comparison.measures(runs))
        found = [front for run in runs if (front := points_of(run)) is not None]
        distances.append(list(map(indicators.igd_plus, found)))
        if found:
            fronts[place] = _thinned(found[np.argsort(volumes[-1])[(len(found) - 1) // 2]])
    pairs = list(combinations(range(len(titles)), 2)) if len(titles) <= _MOST_IN_PAIRS else []
    with panels(stem, (len(pairs) or 1) + 2, legend_of(comparison, strategies, instance)) as every:
        for axes, (y, x) in zip(every, pairs, strict=False):
            _project(axes, _thinned(indicators.reference_front), fronts, x, y)
            axes.set(xlabel=titles[x], ylabel=titles[y])
        if not pairs:
            _parallel_coordinates(every[0], indicators, fronts, titles)
        boxes(every[-2], volumes, "hypervolume (higher is better)")
        boxes(every[-1], distances, "IGD+ (lower is better)")


def _thinned(front: Points) -> Points:
    """By falling first objective, with both ends."""
    kept = np.linspace(0, len(front) - 1, min(len(front), _MOST_POINTS)).round().astype(int)
    points: Points = front[np.argsort(-front[:, 0], kind="stable")[kept]]
    return points


def _project(axes: Axes, reference: Points, fronts: Mapping[int, Points], x: int, y: int) -> None:
    """With two objectives, steps join the points: a slope would show points that nobody found."""
    axes.plot(reference[:, x], reference[:, y], "o", color=_GREY, markersize=7, markeredgewidth=0)
    for place, front in fronts.items():
        style: dict[str, Any] = line(place) | {"linewidth": float(front.shape[1] == 2)}
        style |= {"marker": _MARKERS[place], "markersize": 3.5, "markerfacecolor": "none"}
        axes.step(front[:, x], front[:, y], where="post", **style)


def _parallel_coordinates(
    axes: Axes, indicators: Indicators, fronts: Mapping[int, Points], titles: Sequence[str]
) -> None:
    layers = [(_GREY, _thinned(indicators.reference_front))]
    for colour, front in layers + [(COLOURS[place], front) for place, front in fronts.items()]:
        lines = [list(enumerate(point)) for point in indicators.scaled(front)]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.6, alpha=0.5))
    axes.set_xticks(range(len(titles)), titles, rotation=25, ha="right", fontsize=7)
    axes.set(xlim=(0, len(titles) - 1), ylim=(-0.03, 1.03), ylabel="scaled objective")
