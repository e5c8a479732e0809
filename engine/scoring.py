"""The figures that describe a graph with nodes deleted."""

from typing import Any

import numpy as np

from ..framework.compiled import kernel
from ..graphs import Graph
from .arrays import Counts, Flags
from .connectivity import connectivity
from .hops import HopState, pairs_through
from .state import State, restored


def summary(graph: Graph, deleted: Flags) -> dict[str, Any]:
    """`nodes` and `edges` are the whole graph's. Fragmentation is the share of its pairs apart."""
    found = connectivity(graph, deleted)
    possible = graph.node_count * (graph.node_count - 1) // 2
    return {
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "components": found.components,
        "largest": found.largest,
        "pairs": found.pairs,
        "fragmentation": 1 - found.pairs / possible if possible else 0.0,
    }


@kernel
def restore_costs(state: State) -> Counts:
    """The pairs that each deleted node would bring back, in node order."""
    costs = np.empty(len(state.deleted), np.int64)
    count = 0
    for node in range(len(state.deleted)):
        if state.deleted[node]:
            costs[count] = restored(state, node)[1]
            count += 1
    return costs[:count]


@kernel
def hop_restore_costs(state: HopState) -> Counts:
    """Likewise, for the pairs within the hop limit."""
    costs = np.flatnonzero(state.deleted)
    for at in range(len(costs)):
        costs[at] = pairs_through(state, costs[at])
    return costs
