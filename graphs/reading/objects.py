"""An object of Python's, read with the options and the care that a file gets."""

from typing import Any

import numpy as np

from ...framework import CritnodeError
from ..conversion import converted, from_matrix
from ..graph import Graph
from .building import builder
from .format import reader_of
from .source import Source
from .tables.columns import columns_of
from .tables.evidence import Pairing
from .tables.frame_index import WIDEST_PLAIN_FRAME, edge_frame_table, holds_nodes
from .tables.frames import frame_of, is_frame
from .tables.header import find_header


def read_object(source: Source, given: Any) -> Graph:
    build = builder(source)
    if not is_frame(given):
        graph = converted(given, build)
    elif not source.options.columns and (square := _as_matrix(given)):
        graph = from_matrix(*square, build)
    else:
        graph = _of_table(source, given)
    source.check_nodes(graph.node_count)
    return graph


def _as_matrix(frame: Any) -> tuple[Any, list[Any]] | None:
    """The values and labels of a frame whose rows are labelled as its columns are."""
    if not hasattr(frame, "itertuples"):  # without an index, it is judged as any table is
        return None
    labels, size = list(frame.columns), len(frame)
    if None not in (frame.columns.name, frame.index.name) and frame.columns.nlevels == 1:
        labels = list(dict.fromkeys([*frame.index, *labels]))  # as crosstab and pivot leave it
        if frame.index.is_unique and frame.columns.is_unique:
            frame, size = frame.reindex(index=labels, columns=labels), len(labels)
    if not 2 <= size == len(labels) == len(set(labels)) or set(frame.index) != set(labels):
        return None
    try:
        values = frame.loc[labels].to_numpy(np.float64, na_value=np.nan)
    except (TypeError, ValueError):
        return None
    may_be_edges = (
        frame.columns.name is None and labels == list(range(size)) and size <= WIDEST_PLAIN_FRAME
    )
    if may_be_edges and (size == 2 or values.diagonal().any()):
        return None
    return values, labels


def _of_table(source: Source, given: Any) -> Graph:
    frame = frame_of(given)
    if not len(given) or not (frame.columns or frame.has_own_index):
        raise CritnodeError("there are no edges to make a graph of")
    source.table = table = edge_frame_table(source, frame)
    try:
        read = reader_of(source)[2]
    except CritnodeError:
        options, columns = source.options, columns_of(table, find_header(table))
        if options.columns or options.format or len(columns) != len(frame.columns):
            raise
        # So narrow a frame is two ends and a weight, even if no label recurs.
        is_narrow = 2 <= len(columns) <= WIDEST_PLAIN_FRAME
        if not is_narrow or not all(holds_nodes(c) and not c.is_aside for c in columns[:2]):
            raise
        if any(Pairing(column, columns[-1]).is_network for column in columns[:-1]):
            raise
        source.note("edges join the first two columns, though nothing shows that they are ends")
        source.options = options.model_copy(update={"columns": ("1", "2")})
        read = reader_of(source)[2]
    return read()
