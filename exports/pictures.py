"""The network before and after."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import FuncFormatter

from ..engine.arrays import Counts, Reals
from ..writing.tables import shown
from .layout import positions
from .removal import Removal, components
from .style import ALONE, COLOURS, DELETED, EDGE, new_figure, what_counts

_MOST_NODES_DRAWN, _MOST_EDGES_DRAWN, _MOST_NODES_NAMED = 600, 10_000, 20
_LONGEST_NAME = 30
_NUMBER: dict[str, Any] = {"size": 7, "weight": "bold", "ha": "center", "va": "center"}


def draw_removal(removal: Removal, file: Path) -> None:
    """Two networks side by side; for a graph too large to read, the sizes of its components."""
    graph, facts = removal.network, removal.result.details
    before = components(graph, np.zeros(graph.node_count, dtype=np.bool_), removal.value)
    is_drawn = graph.node_count <= _MOST_NODES_DRAWN and graph.edge_count <= _MOST_EDGES_DRAWN
    with new_figure(file, (11, 6 if is_drawn else 4.5)) as figure:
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
        figure.supxlabel(_key(removal, is_drawn), fontsize=9, color=DELETED)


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
        axes.add_collection(LineCollection(list(cut), colors=DELETED, zorder=1.5, **style))
        spots = cut.mean(axis=1)
    else:
        marked[removal.ranked], spots = True, places[removal.ranked]
    axes.add_collection(
        LineCollection(list(places[edges[is_drawn]]), colors=EDGE, lw=0.6, alpha=0.55)
    )
    area = float(np.clip(4500 / len(places), 9, 80))
    areas = area * np.clip(removal.value / (removal.value.mean() or 1), 0.2, 8)
    sizes = np.bincount(component[component >= 0])
    colours = [COLOURS[c % len(COLOURS)] if sizes[c] > 1 else ALONE for c in component[~marked]]
    x, y = places[~marked].T
    axes.scatter(x, y, areas[~marked], colours, edgecolors="white", lw=0.5, zorder=2)
    if len(spots) <= _MOST_NODES_NAMED or not removal.is_of_edges:
        _mark(axes, spots, area, is_hollow=is_after)
    axes.set_aspect("equal")
    axes.set_axis_off()


def _mark(axes: Axes, spots: Reals, area: float, *, is_hollow: bool) -> None:
    """What is deleted, numbered by rank if it is few."""
    fill, ink = ("white", DELETED) if is_hollow else (DELETED, "white")
    is_numbered = len(spots) <= _MOST_NODES_NAMED
    x, y = spots.T
    axes.scatter(x, y, 150 if is_numbered else 1.8 * area, fill, edgecolors=DELETED, zorder=3)
    for rank, (x, y) in enumerate(spots if is_numbered else (), 1):
        axes.text(x, y, str(rank), color=ink, **_NUMBER)


def _sizes(axes: Axes, component: Counts, value: Reals) -> None:
    sizes = np.bincount(component[component >= 0], value[component >= 0])
    sizes = sizes[sizes > 0]
    starts = np.flatnonzero(np.diff(sizes, prepend=0))  # one step for each run of equal sizes
    axes.stairs(sizes[starts], np.append(starts, len(sizes)) + 1, fill=True, color=COLOURS[0])
    axes.set(xscale="log", yscale="log", xlabel="components, largest first")
    least = value[value > 0].min() if value.any() else 1
    axes.set(xlim=(1, max(len(sizes) + 1, 10)), ylim=(0.7 * least, 1.5 * max(value.sum(), least)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda tick, _: shown(float(tick))))
        axis.set_minor_formatter("")


def _caption(measures: dict[str, Any], facts: dict[str, Any], objective: str) -> str:
    names = "objective", "pairs_within_hops", "pairs_by_value", "pairs"
    figure = shown(next(measures[name] for name in names if name in measures))
    what, largest = (
        what_counts(facts, objective),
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
