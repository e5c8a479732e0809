"""Which of the listed pairs are edges, by their weights."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...framework import unknown
from ..graph import Columns, Graph
from .content import Content, counted
from .tables.names import names_tie, squashed

_WEIGHTS = (
    "weight", "value", "strength", "combinedscore", "score", "correlation", "corr", "cor",
    "similarity", "count", "freq", "frequency",
)  # fmt: skip
_FEWEST_NODES = 4  # three that are all joined are just a triangle
_NEARLY_ALL = 0.9


def built(source: Content, one: ArrayLike, other: ArrayLike, labels: Any, **parts: Any) -> Graph:
    """As `Graph.from_arrays`, from the pairs that `--min-weight` keeps before any are merged."""
    if source.options.min_weight is not None:
        one, other, columns = np.asarray(one), np.asarray(other), parts["edge_attributes"]
        kept = one != other
        if kept.any():
            kept[kept] = _are_heavy(source, {name: c[kept] for name, c in columns.items()})
        one, other = one[kept], other[kept]
        parts["edge_attributes"] = {name: column[kept] for name, column in columns.items()}
    return Graph.from_arrays(one, other, labels, **parts)


def thinned(source: Content, graph: Graph) -> Graph:
    """`--min-weight` for a graph that came whole, as from a user's format."""
    if source.options.min_weight is None or source._is_thinned or not graph.edge_count:
        return graph
    light = ~_are_heavy(source, graph.edge_attributes)
    return replace(graph.without(edges=light), notes=graph.notes)


def _are_heavy(source: Content, columns: Columns) -> NDArray[np.bool_]:
    assert source.options.min_weight is not None
    name, least = source.options.min_weight
    weights = columns[name := _chosen(source, columns, name)]
    kept = weights >= least
    pairs = counted(len(kept), "listed pair")
    note = f"{kept.sum():,} of {pairs} have a {name} of at least {least:g}"
    if lacking := np.isnan(weights).sum():
        note += f"; {lacking:,} of the others have none"
    if least > 0 and (opposed := (weights <= -least).sum()):
        note += f"; {opposed:,} of the others are as strong, but negative"
    source.note(note)
    source._is_thinned = True
    return kept


def rows_of_ties(source: Content, ends: NDArray[np.int32], columns: Columns) -> NDArray[np.bool_]:
    """A 0 is no edge, if it answers "is there a tie?" or if all pairs are listed."""
    kept = np.ones(len(ends) // 2, np.bool_)
    ties = [n for n, column in columns.items() if names_tie(n) and _is_binary(column)]
    name = next(iter(ties), None) or _weight_among(columns)
    if name is None or source.options.min_weight:
        return kept
    zeros = columns[name] == 0
    if not zeros.any():
        return kept
    rows = counted(int(zeros.sum()), "row")
    if ties or _are_all_pairs(ends):
        kept = ~zeros & ~np.isnan(columns[name])
        rows = counted(int((~kept).sum()), "row")
        source.note(f"{rows} with a {name} of 0 gave no edge; --min-weight 0 keeps them")
    elif zeros.mean() > 1 - _NEARLY_ALL and squashed(name) in _WEIGHTS:
        least = columns[name][columns[name] > 0].min(initial=1)
        source.note(f"{rows} with a {name} of 0 gave edges too; --min-weight {least:g} drops them")
    return kept


def note_if_complete(source: Content, graph: Graph) -> None:
    pairs = graph.node_count * (graph.node_count - 1) // 2
    is_full = graph.edge_count >= (pairs if graph.node_count < 10 else _NEARLY_ALL * pairs)
    is_weighted = is_full and any(len(np.unique(c)) > 1 for c in graph.edge_attributes.values())
    if graph.node_count >= _FEWEST_NODES and is_weighted:
        share = "every" if graph.edge_count == pairs else "nearly every"
        source.note(
            f"{share} pair is joined, as by correlations, and in a complete graph no node is "
            "more critical than another; give a threshold with --min-weight W"
        )


def _chosen(source: Content, columns: Columns, name: str) -> str:
    if not columns:
        raise source.error("--min-weight needs numbers on the edges, and there are none")
    if name and name not in columns:
        raise source.error(unknown("weight", name, columns))
    if name := name or _weight_among(columns) or "":
        return name
    names = ", ".join(map(repr, columns))
    raise source.error(f"the weight could be any of {names}; give --min-weight NAME=W")


def _weight_among(columns: Columns) -> str | None:
    keys = {squashed(name): name for name in reversed(list(columns))}
    named = (keys[key] for key in _WEIGHTS if key in keys)
    return next(named, next(iter(columns)) if len(columns) == 1 else None)


def _is_binary(column: NDArray[np.float64]) -> bool:
    return bool(((column == 0) | (column == 1) | np.isnan(column)).all())


def _are_all_pairs(ends: NDArray[np.int32]) -> bool:
    """Of one kind of node, or of two."""
    one, other = ends[::2].astype(np.int64), ends[1::2].astype(np.int64)
    left, right = (np.count_nonzero(np.bincount(side)) for side in (one, other))
    nodes = np.count_nonzero(np.bincount(ends))
    is_two_mode = left + right == nodes and min(left, right) > 1
    wanted = left * right if is_two_mode else nodes * (nodes - 1) // 2
    if len(one) < wanted or len(one) <= _FEWEST_NODES:
        return False
    keys = (np.minimum(one, other) << 32 | np.maximum(one, other))[one != other]
    return len(np.unique(keys)) == wanted
