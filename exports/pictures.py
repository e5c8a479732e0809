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
    graph, facts = removal.problem.graph, removal.result.details
    before = components(graph, np.zeros(graph.node_count, dtype=np.bool_))
    is_drawn = graph.node_count <= _MOST_NODES_DRAWN and graph.edge_count <= _MOST_EDGES_DRAWN
    with _figure(file, (11, 6 if is_drawn else 4.5)) as figure:
        left, right = figure.subplots(1, 2, sharey=True)
        if is_drawn:
            places = positions(graph)
            _network(left, removal, places, before)
            _network(right, removal, places, removal.component)
        else:
            _sizes(left, before)
            _sizes(right, removal.component)
            left.set_ylabel("nodes in the component")
        count = len(removal.ranked)
        left.set_title(f"Before\n{_caption(facts['before'], facts)}")
        right.set_title(f"Without {count:,} node{'s' * (count != 1)}\n{_caption(facts, facts)}")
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
            axes.set_xlabel("cost of the nodes removed")
        else:
            axes.set_xlabel("nodes removed")
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.set_ylabel(_what_counts(facts))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: shown(float(value))))
        axes.grid(alpha=0.25)


@contextmanager
def _figure(file: Path, inches: tuple[float, float]) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=inches, layout="constrained")
        yield figure
        figure.savefig(file, dpi=140, facecolor="white", bbox_inches="tight")


def _network(axes: Axes, removal: Removal, places: Reals, component: Counts) -> None:
    """The nodes of a component share a colour. Deleted nodes are hollow once they are gone."""
    edges, deleted = removal.problem.graph.edges(), removal.result.solution
    edges = edges[(component[edges] >= 0).all(axis=1)]
    axes.add_collection(LineCollection(list(places[edges]), colors=_EDGE, lw=0.6, alpha=0.55))
    area = float(np.clip(4500 / len(places), 9, 80))
    sizes = np.bincount(component[component >= 0])
    colours = [_COLOURS[c % len(_COLOURS)] if sizes[c] > 1 else _ALONE for c in component[~deleted]]
    x, y = places.T
    axes.scatter(x[~deleted], y[~deleted], area, colours, edgecolors="white", lw=0.5, zorder=2)
    fill, ink = ("white", _DELETED) if (component < 0).any() else (_DELETED, "white")
    is_numbered = len(removal.ranked) <= _MOST_NODES_NAMED
    mark = 150 if is_numbered else 1.8 * area
    axes.scatter(x[deleted], y[deleted], mark, fill, edgecolors=_DELETED, zorder=3)
    for rank, node in enumerate(removal.ranked if is_numbered else (), 1):
        axes.text(x[node], y[node], str(rank), color=ink, **_NUMBER)
    axes.set_aspect("equal")
    axes.set_axis_off()


def _sizes(axes: Axes, component: Counts) -> None:
    sizes = np.bincount(component[component >= 0])
    starts = np.flatnonzero(np.diff(sizes, prepend=0))  # one step for each run of equal sizes
    axes.stairs(sizes[starts], np.append(starts, len(sizes)) + 1, fill=True, color=_COLOURS[0])
    axes.set(xscale="log", yscale="log", xlabel="components, largest first")
    axes.set(xlim=(1, max(len(sizes) + 1, 10)), ylim=(0.7, 1.5 * len(component)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,.0f}")
        axis.set_minor_formatter("")


def _what_counts(facts: dict[str, Any]) -> str:
    return f"pairs within {facts['hops']} hops" if "hops" in facts else "connected pairs"


def _caption(measures: dict[str, Any], facts: dict[str, Any]) -> str:
    pairs = measures.get("pairs_within_hops", measures["pairs"])
    return f"{pairs:,} {_what_counts(facts)}, largest component {measures['largest']:,}"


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
