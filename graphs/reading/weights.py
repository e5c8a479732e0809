"""Which of the listed pairs are edges, by their weights."""

import shlex

import numpy as np
from numpy.typing import NDArray

from ...framework import unknown
from ..graph import Columns, Graph
from ..listing import Listing, keys_of
from .choice import Fit, Reading, decide
from .content import Content, counted
from .options import SUM
from .tables.names import names_measure, names_tie, squashed
from .tables.times import CONTACTS, Clocks

_WEIGHTS = (
    "weight", "value", "strength", "combinedscore", "score", "correlation", "corr", "cor",
    "similarity", "count", "freq", "frequency",
)  # fmt: skip
_FEWEST_NODES = 4  # three that are all joined are just a triangle
_MOST, _NEARLY_ALL = 0.8, 0.9


def heavy_rows(
    source: Content, rows: Listing, unlimited: str = "", clocks: Clocks | None = None
) -> NDArray[np.bool_]:
    """Those that `--min-weight` keeps. In the column `unlimited`, NaN stands for no limit."""
    assert source.options.min_weight is not None
    name, least = source.options.min_weight
    is_summed, name = name.startswith(SUM), name.removeprefix(SUM)
    if clocks and not name:  # a clock is no weight
        others = clocks.others(rows.columns)
        name = _chosen(source, others, name) if others else CONTACTS
    if clocks and name == CONTACTS:  # which is a number of the pair, and not of one row
        is_summed = True
    if is_summed and name not in rows.columns and (name == "rows" or not (name or rows.columns)):
        name, weights = "count", np.ones(len(rows.one))
    else:
        weights = rows.columns[name := _chosen(source, rows.columns, name)]
    if name == unlimited:
        weights = np.where(np.isnan(weights), np.inf, weights)
    if is_summed:
        name, weights = f"summed {name}", _sums(rows, weights)
    kept = weights >= least
    pairs = counted(len(kept), "listed pair")
    note = f"{kept.sum():,} of {pairs} have a {name} of at least {least:g}"
    if lacking := np.isnan(weights).sum():
        note += f"; {lacking:,} of the others have none"
    if least > 0 and (opposed := (weights <= -least).sum()):
        note += f"; {opposed:,} of the others are as strong, but negative"
    source.note(note)
    return kept


def _sums(rows: Listing, weights: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each row, the sum over the rows of its pair, where a missing number adds nothing.

    Each direction has a sum of its own if it is one-way, or if all rows are listed both ways.
    """
    is_direction = rows.one_way | (not rows.is_inventory and rows.is_mirrored())
    keys = np.where(is_direction, keys_of(rows.one, rows.other), -rows.edge_keys())
    pair, is_known = np.unique(keys, return_inverse=True)[1], ~np.isnan(weights)
    sums = np.bincount(pair, np.where(is_known, weights, 0))
    return np.where(np.bincount(pair, is_known) > 0, sums, np.nan)[pair]


def rows_of_ties(source: Content, ends: NDArray[np.int32], columns: Columns) -> NDArray[np.bool_]:
    """A 0 is no edge, if it answers "is there a tie?" or if all pairs are listed."""
    kept = np.ones(len(ends) // 2, np.bool_)
    if source.options.min_weight or not (name := _tie_among(source, ends, columns)):
        return kept
    column, is_weight = columns[name], squashed(name) in _WEIGHTS
    is_void = (column == 0) | np.isnan(column)
    if _is_binary(column):
        is_tie = names_tie(name) or _share_of_pairs(ends) >= (
            _MOST if is_void.mean() > 1 / 3 else 1
        )
    else:
        is_tie = (is_weight or is_void.mean() > 1 / 2) and _share_of_pairs(ends) == 1
    rows = counted(int(is_void.sum()), "row")
    if is_tie:
        keeping = _threshold(columns, name, np.nanmin(np.append(column, 0)))
        source.note(f"{rows} with no {name}, or one of 0, gave no edge; {keeping} keeps a 0")
        return np.asarray(~is_void)
    if is_weight and (column == 0).mean() > 1 - _NEARLY_ALL:
        advice = "if they are none, remove them"  # any threshold would drop other rows as well
        if (column >= 0).all():
            advice = f"{_threshold(columns, name, column[column > 0].min(initial=1))} drops them"
        rows = counted(int((column == 0).sum()), "row")
        source.note(f"{rows} with a {name} of 0 gave edges too; {advice}")
    return kept


def _threshold(columns: Columns, name: str, least: float) -> str:
    """The option, as a shell takes it, and with every digit that counts."""
    number = repr(float(least)).removesuffix(".0")
    is_implied = _weight_among(columns) == name and least >= 0
    return f"--min-weight {number if is_implied else shlex.quote(f'{name}={number}')}"


def _tie_among(source: Content, ends: NDArray[np.int32], columns: Columns) -> str | None:
    """The column whose zeros, or whose blanks beside ones, may say that there is no edge."""
    binary = [n for n, column in columns.items() if _is_binary(column) and not (column == 1).all()]
    if named := next(filter(names_tie, binary), None):
        return named
    weight = _weight_among(columns)
    if weight and (columns[weight] == 0).any() and (squashed(weight) in _WEIGHTS or not binary):
        return weight
    binary = [name for name in binary if not names_measure(name)]
    if len(binary) < 2 or _share_of_pairs(ends) < 1:
        return next(iter(binary), None)
    why, claim = "all pairs are listed", "{!r} says which pairs are joined".format
    ways = (Reading(Fit.GOOD, claim(n), why, _threshold(columns, n, 1), n) for n in binary)
    return decide(source, ways)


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


def _share_of_pairs(ends: NDArray[np.int32]) -> float:
    """How many of all pairs are listed, of one kind of node or of two."""
    one, other = ends[::2].astype(np.int64), ends[1::2].astype(np.int64)
    left, right = (np.count_nonzero(np.bincount(side)) for side in (one, other))
    nodes = np.count_nonzero(np.bincount(ends))
    is_two_mode = left + right == nodes and min(left, right) > 1
    wanted = left * right if is_two_mode else nodes * (nodes - 1) // 2
    if len(one) < _MOST * wanted or len(one) <= _FEWEST_NODES:
        return 0
    keys = (np.minimum(one, other) << 32 | np.maximum(one, other))[one != other]
    return len(np.unique(keys)) / max(int(wanted), 1)
