"""Where to draw each node."""

import networkx as nx
import numpy as np

from ..engine.arrays import Reals
from ..graphs import Graph
from .removal import components

_MARGIN = 0.7


def positions(graph: Graph) -> Reals:
    """Each component is laid out alone, with room for its size; they are then set in rows."""
    component = components(graph, np.zeros(graph.node_count, dtype=np.bool_))
    sides = np.sqrt(np.bincount(component)) + _MARGIN
    width = max(sides[0], np.sqrt((sides**2).sum()))
    places = np.empty((graph.node_count, 2))
    left = top = height = 0.0
    for number, side in enumerate(sides):
        if left + side > width * 1.05:
            left, top, height = 0.0, top - height, 0.0
        members = component == number
        centre = left + side / 2, top - side / 2
        places[members] = _spread_out(graph.subgraph(members)) * (side - _MARGIN) / 2 + centre
        left, height = left + side, max(height, side)
    return places


def _spread_out(graph: Graph) -> Reals:
    """A connected graph, within the square from -1 to 1."""
    network = graph.to_networkx()
    place = nx.kamada_kawai_layout(network)
    points = np.array([place[node] for node in network])
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    return np.asarray(points / (np.abs(points).max() or 1))
