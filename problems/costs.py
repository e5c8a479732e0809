"""A cost for each node, from the forms in which users have them."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from math import isfinite
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..engine.arrays import Reals
from ..framework import CritnodeError
from ..graphs import Graph

Costs: TypeAlias = str | Path | Mapping[Hashable, float] | Sequence[float]


def node_costs(graph: Graph, costs: Any) -> Reals:
    """Costs in node order, from `degree`, an attribute, a file, a mapping or a sequence."""
    if isinstance(costs, str) and costs in graph.attributes:
        values = [None if np.isnan(cost) else cost for cost in graph.attributes[costs].tolist()]
    elif isinstance(costs, str) and costs == "degree":
        values = graph.degrees.tolist()
    elif isinstance(costs, str | os.PathLike):
        return _from_file(graph, costs)
    elif hasattr(costs, "keys"):
        values = [None] * graph.node_count
        for node, (_, cost) in zip(graph.nodes_labelled(costs.keys()), costs.items(), strict=True):
            if values[node] is not None:
                raise CritnodeError(f"node {graph.labels[node]!r} is given two costs")
            values[node] = cost
    elif isinstance(costs, Set) or not isinstance(costs, Iterable):
        raise CritnodeError(
            "costs should be a file, an attribute, degree, a mapping or a list in node order, "
            f"but are {costs!r:.60}"
        )
    else:
        values = list(costs)
        if len(values) != graph.node_count:
            raise CritnodeError(f"{len(values)} costs were given for {graph.node_count} nodes")
    for label, cost in zip(graph.labels, values, strict=True):
        if cost is None:
            raise CritnodeError(f"node {label!r} has no numeric cost")
        if isinstance(cost, bool) or not isinstance(cost, Real) or not isfinite(cost) or cost < 0:
            raise CritnodeError(f"node {label!r} has the cost {cost!r}; expected a number from 0")
    return np.array(values, dtype=np.float64)


def _from_file(graph: Graph, source: Any) -> Reals:
    from ..graphs import read_costs

    try:
        return np.array(read_costs(source, graph))
    except CritnodeError as error:
        if Path(source).exists() or Path(source).suffix:
            raise
        others = ", ".join(map(repr, ["degree", *graph.attributes]))
        raise CritnodeError(f"{error}. Without a file, costs may be: {others}") from None
