"""The network before and after, and the front."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..engine.arrays import Counts, Reals
from ..strategies import Front
from ..writing.tables import shown
from .layout import positions
from .removal import Removal, components

_MOST_NODES_DRAWN, _MOST_EDGES_DRAWN, _MOST_NODES_NAMED = 600, 10_000, 20
_LONGEST_NAME = 30
_DELETED, _ALONE, _EDGE = "#c1121f", "#b8bec6", "#8d96a0"
# No red, which marks the deleted nodes.
_COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#8e6bbf", "#56b4e9",
    "#8c6d31", "#cc79a7", "#a6b81f", "#1b3a5c", "#5fd0c0",
)  # fmt: skip
_NUMBER: dict[str, Any] = {"size": 7, "weight": "bold", "ha": "center", "va": "center"}
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a label with dollar signs stays text
    "text.usetex": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
}


def draw_removal(removal: Removal, file: Path) -> None:
    """Two networks side by side; for a graph too large to read, the sizes of its components."""
    graph, facts = removal.network, removal.result.details
    before = components(graph, np.zeros(graph.node_count, dtype=np.bool_), removal.value)
    is_drawn = graph.node_count <= _MOST_NODES_DRAWN and graph.edge_count <= _MOST_EDGES_DRAWN
    with _figure(file, (11, 6 if is_drawn else 4.5)) as figure:
        left, right = figure.subplots(1, 2, sharey=True)
        if is_drawn:
            places = positions(graph)
            _network(left, removal, places, before, is_after=False)
            _network(right, removal, places, removal.component, is_after=True)
        else:
            _sizes(left, before, removal.value)
            _sizes(right, removal.component, removal.value)
            left.set_ylabel(
                "value of the component" if "pairs_by_value" in facts else "nodes in the component"
            )
        count, noun = len(removal.ranked), removal.problem.items.noun
        name = removal.problem.objective_names[0]
        left.set_title(f"Before\n{_caption(facts['before'], facts, name)}")
        right.set_title(
            f"Without {count:,} {noun}{'s' * (count != 1)}\n{_caption(facts, facts, name)}"
        )
        figure.supxlabel(_key(removal, is_drawn), fontsize=9, color=_DELETED)


def draw_front(front: Front, file: Path) -> None:
    budgets, pairs = [p.budget for p in front.points], [p.objective for p in front.points]
    knee, facts = front.knee, front.result.details
    with _figure(file, (7, 4.5)) as figure:
        axes = figure.subplots()
        axes.step(budgets, pairs, where="post", color=_COLOURS[0], linewidth=1, alpha=0.5)
        axes.plot(budgets, pairs, "o", color=_COLOURS[0], markersize=4)
        axes.plot(knee.budget, knee.objective, "o", color=_DELETED, markersize=9)
        axes.annotate(
            f"knee: {shown(knee.budget)} leaves {shown(knee.objective)}",
            (knee.budget, knee.objective),
            xytext=(10, 8),
            textcoords="offset points",
            color=_DELETED,
        )
        if "costs" in front.result.problem.variants:
            axes.set_xlabel(f"cost of the {facts.get('delete', 'nodes')} removed")
        else:
            axes.set_xlabel(f"{facts.get('delete', 'nodes')} removed")
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.set_ylabel(_what_counts(facts, front.result.problem.objective_names[0]))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: shown(float(value))))
        axes.grid(alpha=0.25)


@contextmanager
def _figure(file: Path, inches: tuple[float, float]) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=inches, layout="constrained")
        yield figure
        figure.savefig(file, dpi=140, facecolor="white", bbox_inches="tight")


def _network(
    axes: Axes, removal: Removal, places: Reals, component: Counts, *, is_after: bool
) -> None:
    """The nodes of a component share a colour, and a node's area shows its value."""
    edges, marked = removal.network.edges(), np.zeros(len(places), np.bool_)
    is_drawn = component[edges].min(axis=1) >= 0
    if removal.is_of_edges:
        is_drawn[removal.ranked] = False
        cut = places[edges[removal.ranked]]
        style: dict[str, Any] = {"lw": 1, "linestyles": "dotted"} if is_after else {"lw": 2}
        axes.add_collection(LineCollection(list(cut), colors=_DELETED, zorder=1.5, **style))
        spots = cut.mean(axis=1)
    else:
        marked[removal.ranked], spots = True, places[removal.ranked]
    axes.add_collection(
        LineCollection(list(places[edges[is_drawn]]), colors=_EDGE, lw=0.6, alpha=0.55)
    )
    area = float(np.clip(4500 / len(places), 9, 80))
    areas = area * np.clip(removal.value / (removal.value.mean() or 1), 0.2, 8)
    sizes = np.bincount(component[component >= 0])
    colours = [_COLOURS[c % len(_COLOURS)] if sizes[c] > 1 else _ALONE for c in component[~marked]]
    x, y = places[~marked].T
    axes.scatter(x, y, areas[~marked], colours, edgecolors="white", lw=0.5, zorder=2)
    if len(spots) <= _MOST_NODES_NAMED or not removal.is_of_edges:
        _mark(axes, spots, area, is_hollow=is_after)
    axes.set_aspect("equal")
    axes.set_axis_off()


def _mark(axes: Axes, spots: Reals, area: float, *, is_hollow: bool) -> None:
    """What is deleted, numbered by rank if it is few."""
    fill, ink = ("white", _DELETED) if is_hollow else (_DELETED, "white")
    is_numbered = len(spots) <= _MOST_NODES_NAMED
    x, y = spots.T
    axes.scatter(x, y, 150 if is_numbered else 1.8 * area, fill, edgecolors=_DELETED, zorder=3)
    for rank, (x, y) in enumerate(spots if is_numbered else (), 1):
        axes.text(x, y, str(rank), color=ink, **_NUMBER)


def _sizes(axes: Axes, component: Counts, value: Reals) -> None:
    sizes = np.bincount(component[component >= 0], value[component >= 0])
    sizes = sizes[sizes > 0]
    starts = np.flatnonzero(np.diff(sizes, prepend=0))  # one step for each run of equal sizes
    axes.stairs(sizes[starts], np.append(starts, len(sizes)) + 1, fill=True, color=_COLOURS[0])
    axes.set(xscale="log", yscale="log", xlabel="components, largest first")
    least = value[value > 0].min() if value.any() else 1
    axes.set(xlim=(1, max(len(sizes) + 1, 10)), ylim=(0.7 * least, 1.5 * max(value.sum(), least)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda tick, _: shown(float(tick))))
        axis.set_minor_formatter("")


def _what_counts(facts: dict[str, Any], objective: str) -> str:
    if "objective" in facts["before"]:
        return f"objective ({shown(objective)})"
    if "hops" in facts:
        return f"pairs within {facts['hops']} hops"
    return "connected pairs" + " by value" * ("pairs_by_value" in facts)


def _caption(measures: dict[str, Any], facts: dict[str, Any], objective: str) -> str:
    names = "objective", "pairs_within_hops", "pairs_by_value", "pairs"
    figure = shown(next(measures[name] for name in names if name in measures))
    what, largest = (
        _what_counts(facts, objective),
        measures.get("largest_by_value", measures["largest"]),
    )
    counted = f"{what} {figure}" if "objective" in facts["before"] else f"{figure} {what}"
    return f"{counted}, largest component {shown(largest)}"


def _key(removal: Removal, is_drawn: bool) -> str:
    """The deleted nodes by rank, with their numbers where the picture shows those."""
    names = [shown(removal.name_of(node)) for node in removal.ranked[:_MOST_NODES_NAMED]]
    names = [name[:_LONGEST_NAME] + "…" * (len(name) > _LONGEST_NAME) for name in names]
    more = len(removal.ranked) - len(names)
    if is_drawn and not more:
        unbroken = (f"{rank}: {name}".replace(" ", "\xa0") for rank, name in enumerate(names, 1))
        text = "    ".join(unbroken)
    else:
        text = "Removed: " * bool(names) + ", ".join(names) + f" and {more:,} more" * bool(more)
    return textwrap.fill(text, 160, break_on_hyphens=False)
