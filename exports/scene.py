"""What a picture shows of a network: a map, a layout, or a disc for each component."""

from typing import Literal, NamedTuple

import numpy as np

from ..engine.arrays import Counts, Reals
from ..framework import CritnodeError
from ..graphs import Graph
from ..graphs.items import Nodes
from .layout import Points, apart, gathered, laid_out
from .places import completed, coordinates_of, in_one_piece
from .removal import components_without

_MOST_NODES, _MOST_EDGES = 40_000, 400_000  # to lay out
_MOST_DISCS, _MOST_DELETED_BETWEEN = 150, 600
_GAP = 0.006  # round a disc, where the picture is about 1 wide
_SLACK = 0.05  # the pull of an edge that the deletion breaks, so that components draw apart
_BOW, _WIDEST_BOW = 0.18, 0.6
_RADIUS, _LARGEST_RADIUS = 0.22, 0.0135  # where a node has the area 1; and a share of the width


class Scene(NamedTuple):
    """A spot stands for a node, or in a scene of `discs` for a component or a deleted node."""

    kind: Literal["map", "layout", "discs"]
    places: Points
    radii: Reals  # on a map they only compare
    edges: Counts  # between spots
    spot_of: Counts  # for each node, or -1
    node_of: Counts  # for each spot, one of its nodes
    stretch: float = 1  # of the vertical axis

    def for_shades(self) -> "Scene":
        """A layout's dots are made smaller, or they would cover the shades of losses."""
        return self._replace(radii=self.radii / 2) if self.kind == "layout" else self

    def spots_of(self, items: Nodes, chosen: Counts) -> Counts:
        """The two ends of each edge or link, or twice the spot of each node."""
        if items.noun != "node":
            return np.sort(self.spot_of[items.nodes_of(chosen)], axis=1)
        return np.repeat(self.spot_of[chosen], 2).reshape(-1, 2)


def parallels(items: Nodes, chosen: Counts) -> tuple[Counts, Reals]:
    """For each chosen item, the number of links between its ends, and how far its line bows out.

    An edge is drawn straight, so its links bow to either side, by a share of their length.
    """
    if items.noun != "link":
        return np.ones(len(chosen), np.int64), np.zeros(len(chosen))
    edge = items.network.links.edge
    counts, order = np.bincount(edge), np.argsort(edge, kind="stable")
    place = np.argsort(order)[chosen] - (np.cumsum(counts) - counts)[edge[chosen]]
    count = counts[edge[chosen]]
    step = np.minimum(_BOW, 2 * _WIDEST_BOW / (count + 1))
    return count, (count > 1) * (1 - 2 * (place % 2)) * (place // 2 + 1) * step


def scene_of(items: Nodes, deleted: Counts, value: Reals) -> Scene:
    """`deleted` lists the items whose effect is to show, the weightiest first."""
    graph = items.network
    if not graph.node_count:
        raise CritnodeError("the graph has no nodes to draw")
    nodes, edges = np.arange(graph.node_count), graph.edges()
    sizes = np.sqrt(np.clip(value / (value.mean() or 1), 0.2, 8))
    if found := coordinates_of(graph):
        points = completed(graph, in_one_piece(graph, found))
        latitude = np.nanmin(points[:, 1]) / 2 + np.nanmax(points[:, 1]) / 2
        stretch = 1 / max(np.cos(np.radians(latitude)), 0.2) if found.are_degrees else 1
        return Scene("map", points @ np.array([1, 1j]), sizes, edges, nodes, nodes, stretch)
    component = components_without(items, deleted, value)
    if graph.node_count > _MOST_NODES or graph.edge_count > _MOST_EDGES:
        return _discs(items, deleted, component, value)
    one, other = component[edges].T
    places = laid_out(graph, np.where((one == other) & (one >= 0), 1, _SLACK))
    radii = sizes * min(_RADIUS, _LARGEST_RADIUS * (graph.node_count**0.5 + 1))
    return Scene("layout", apart(places, 1.25 * radii), radii, edges, nodes, nodes)


def _discs(items: Nodes, deleted: Counts, component: Counts, value: Reals) -> Scene:
    discs = min(int(component.max()) + 1, _MOST_DISCS)
    spot_of = np.where(component < discs, component, -1)
    between = deleted[: _MOST_DELETED_BETWEEN if items.noun == "node" else 0]
    spot_of[between] = discs + np.arange(len(between))
    count, shown = discs + len(between), np.flatnonzero(spot_of >= 0)
    node_of = np.empty(count, np.int64)
    node_of[spot_of[shown]] = shown
    ends = spot_of[items.network.edges()]
    one, other = ends[(ends.min(axis=1) >= 0) & (ends.min(axis=1) < discs)].T
    graph = Graph.from_arrays(one, other, range(count))
    amounts = np.bincount(spot_of[shown], value[shown], count)[:discs]
    radii = np.full(count, 0.007)
    radii[:discs] = np.maximum(0.3 * np.sqrt(amounts / (amounts.sum() or 1)), 0.004)
    places = laid_out(graph, np.ones(graph.edge_count))
    places = apart(gathered(places, radii + _GAP), radii + _GAP)
    return Scene("discs", places, radii, graph.edges(), spot_of, node_of)


def hues(component: Counts, edges: Counts, count: int) -> Counts:
    """One of `count` hues for each component, such that large ones that were joined differ."""
    hue = np.arange(component.max(initial=-1) + 1) % count
    near = component.copy()  # a deleted node counts with a component that it touches
    for here, there in (edges.T, edges.T[::-1]):
        is_gap = (component[here] < 0) & (component[there] >= 0)
        near[here[is_gap]] = component[there[is_gap]]
    pairs = np.sort(near[edges], axis=1)
    pairs = pairs[(pairs[:, 0] != pairs[:, 1]) & (pairs[:, 0] >= 0) & (pairs[:, 1] < _MOST_DISCS)]
    for later in np.unique(pairs[:, 1]):
        taken = set(hue[pairs[pairs[:, 1] == later, 0]].tolist())
        turns = ((later + turn) % count for turn in range(count))
        hue[later] = next((turn for turn in turns if turn not in taken), hue[later])
    return hue
