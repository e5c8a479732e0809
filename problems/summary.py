"""The figures that describe a graph with nodes deleted."""

from typing import Any

from ..engine.arrays import Flags
from ..engine.connectivity import connectivity
from ..graphs import Graph


def summary(graph: Graph, deleted: Flags) -> dict[str, Any]:
    """`nodes` and `edges` are the whole graph's. Fragmentation is the share of its pairs apart."""
    found = connectivity(graph, deleted)
    possible = graph.node_count * (graph.node_count - 1) // 2
    return {
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "components": len(found.sizes),
        "largest": int(found.largest),
        "pairs": int(found.pairs),
        "fragmentation": 1 - found.pairs / possible if possible else 0.0,
    }
