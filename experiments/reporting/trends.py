"""Curves of the objective against a swept number, and of what the runs logged."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..records import Record
from ..spaces import as_text
from .canvas import COLOURS, MOST_CURVES, line, panels, put_legend, shortened
from .comparison import Comparison

Logs = dict[str, list[list[dict[str, Any]]]]  # by strategy, the rows of each seed

MOST_PANELS = 6
_MOST_FACTS, _MOST_SEEDS, _POINTS = 9, 10, 100
_WEIGHT = re.compile(r"weight_([^_]+)_(.+)")
_WIDE = 20  # a sweep over such a factor gets a log scale
_OF_EVERY_ROW = {"part", "seconds", "evaluations", "generation", "step", "progress"}


def swept_numbers(comparison: Comparison) -> list[str]:
    values = defaultdict(set)
    for record in comparison.records:
        for name, value in record.parameters.items():
            values[name].add(as_text(value))
    return [
        name
        for name, texts in values.items()
        if not name.endswith(".seed") and _kind_of_numbers(texts) is not None
    ]


def draw_sweep(comparison: Comparison, parameter: str, stem: Path) -> None:
    """A panel for each instance and a line for each strategy, apart from that parameter."""
    records = [r for r in comparison.records if parameter in r.parameters]
    unit = _kind_of_numbers({as_text(r.parameters[parameter]) for r in records}) or ""
    groups: dict[str, dict[str, dict[float, list[Record]]]] = defaultdict(dict)
    for record in records:
        if (x := _number(as_text(record.parameters[parameter]), unit)) is not None:
            instance, strategy = _labels_without(record, parameter)
            groups[instance].setdefault(strategy, defaultdict(list))[x].append(record)
    shown = list(groups)[:MOST_PANELS]
    names = list(dict.fromkeys(name for panel in shown for name in groups[panel]))[:MOST_CURVES]
    with panels(stem, len(shown), names) as every:
        for axes, panel in zip(every, shown, strict=True):
            for place, name in enumerate(names):
                runs = groups[panel].get(name, {})
                _mean_curve(axes, {x: comparison.measures(runs[x]) for x in sorted(runs)}, place)
            swept = sorted({x for curve in groups[panel].values() for x in curve})
            axes.set_xscale("log" if 0 < _WIDE * swept[0] <= swept[-1] else "linear")
            if len(swept) <= MOST_CURVES:
                axes.set_xticks(swept)
            title = parameter.partition(".")[2] + f" ({unit})" * bool(unit)
            drawn = (r for curve in groups[panel].values() for each in curve.values() for r in each)
            what = "hypervolume" if next(drawn).instance in comparison.indicators else "objective"
            axes.set(title=shortened(panel, 40), xlabel=title, ylabel=f"mean {what}")


def read_logs(comparison: Comparison, instance: str, strategies: Sequence[str]) -> Logs:
    """The logs of each strategy's first seeds on an instance."""
    return {
        name: [run.log for run in comparison.of(name, instance)[:_MOST_SEEDS]]
        for name in strategies
    }


def draw_logs(logs: Logs, stem: Path) -> bool:
    """A panel for each number that a part logged, with the median of the seeds. False if none."""
    facts: dict[tuple[str, str], dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for strategy, seeds in logs.items():
        for log in seeds:
            for key, points in _series_in(log).items():
                facts[key][strategy].append(np.array(points))
    # Those of the outermost parts come first, and what several strategies log before all.
    chosen = sorted(facts, key=lambda key: -len(facts[key]))[:_MOST_FACTS]
    if not chosen:
        return False
    with panels(stem, len(chosen), list(logs)) as every:
        for axes, key in zip(every, chosen, strict=True):
            for place, strategy in enumerate(logs):
                if curves := facts[key].get(strategy):
                    _curve_over_seeds(axes, curves, np.median, place)
            axes.set(title=shortened(": ".join(key), 40), xlabel="evaluations")
            axes.set_ylabel(f"median {shortened(key[-1], 26)}")
            axes.locator_params(axis="x", nbins=4)
    return True


def draw_weights(logs: Logs, stem: Path) -> bool:
    """A panel for each slot that selects among operators, with their chances. False if none."""
    slots: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for strategy, seeds in logs.items():
        for log in seeds:
            points = defaultdict(list)
            for row in (row for row in log if _is_number(row.get("evaluations"))):
                for fact, (slot, operator) in _weights_in(row).items():
                    title = f"{shortened(strategy, 20)}: {row.get('part')}, {slot}"
                    points[title, operator].append((row["evaluations"], row[fact]))
            for (title, operator), curve in points.items():
                slots[title][operator].append(np.array(curve))
    if not slots:
        return False
    with panels(stem, min(len(slots), MOST_PANELS)) as every:
        for axes, (title, operators) in zip(every, slots.items(), strict=False):
            names = list(operators)[:MOST_CURVES]
            for place, name in enumerate(names):
                _curve_over_seeds(axes, operators[name], np.mean, place)  # means add up to 1
            put_legend(axes, [shortened(name, 30) for name in names], fontsize=7, framealpha=0.6)
            axes.set(title=shortened(title, 44), xlabel="evaluations", ylabel="chance of a draw")
            axes.set_ylim(bottom=0)
            axes.locator_params(axis="x", nbins=4)
    return True


def _curve_over_seeds(axes: Axes, curves: Sequence[Any], average: Any, place: int) -> None:
    """Each of `curves` has a row of evaluations and value for each point."""
    first, last = min(curve[0, 0] for curve in curves), max(curve[-1, 0] for curve in curves)
    grid = np.linspace(first, last, _POINTS)
    middle = average([np.interp(grid, *curve.T) for curve in curves], axis=0)
    axes.plot(grid, middle, marker="o" if first == last else "", **line(place))


def _weights_in(row: dict[str, Any]) -> dict[str, tuple[str, str]]:
    """The slot and the operator of each fact of a row that is an operator's chance.

    They are the facts called `weight_SLOT_OPERATOR`. Those of a slot add up to 1, which tells them
    from a user's `weight_of_edges`.
    """
    named = {k: (m[1], m[2]) for k in row if (m := _WEIGHT.fullmatch(k)) and _is_number(row[k])}
    totals: dict[str, float] = defaultdict(float)
    for fact, (slot, _) in named.items():
        totals[slot] += row[fact]
    return {fact: names for fact, names in named.items() if abs(totals[names[0]] - 1) < 0.01}


def _series_in(log: Sequence[dict[str, Any]]) -> dict[tuple[str, str], list[tuple[float, float]]]:
    series = defaultdict(list)
    for row in (row for row in log if _is_number(row.get("evaluations"))):
        left_out = _OF_EVERY_ROW | _weights_in(row).keys()
        for name, value in row.items():
            if name not in left_out and _is_number(value):
                series[str(row.get("part")), name].append((row["evaluations"], value))
    return series


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e300


def _mean_curve(axes: Axes, values: dict[float, list[float]], place: int) -> None:
    if x := [at for at in values if values[at]]:
        low, high = np.transpose([np.quantile(values[at], [0.25, 0.75]) for at in x])
        axes.plot(x, [np.mean(values[at]) for at in x], marker="o", markersize=4, **line(place))
        axes.fill_between(x, low, high, color=COLOURS[place], alpha=0.15, lw=0)


def _labels_without(record: Record, parameter: str) -> tuple[str, str]:
    labels = [record.instance, record.strategy]
    side = int(parameter.startswith("strategy."))
    others = [
        as_text(value) if name.endswith(".name") else f"{name.partition('.')[2]}={as_text(value)}"
        for name, value in record.parameters.items()
        if name != parameter and name.startswith("strategy.") == side
    ]
    labels[side] = " ".join([record.stems[side], *others]).strip()
    return labels[0], labels[1]


def _kind_of_numbers(texts: set[str]) -> str | None:
    """The unit that two or more of them are numbers in."""
    units = ("", "%")
    return next((u for u in units if sum(_number(t, u) is not None for t in texts) > 1), None)


def _number(text: str, unit: str) -> float | None:
    with suppress(ValueError):
        if text.endswith(unit) and _is_number(number := float(text.removesuffix(unit))):
            return number
    return None
