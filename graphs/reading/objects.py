"""An object of Python's, read with the options and the care that a file gets."""

from typing import Any

import numpy as np

from ...framework import CritnodeError
from ..conversion import converted, from_matrix
from ..graph import Graph
from .building import builder
from .format import reader_of
from .source import Source
from .tables.frames import columns_in, frame_table, has_own_index, is_frame
from .tables.names import INDEX_OF_IDS, find_ends, names_measure, names_neighbours
from .tables.words import names_ids

_WIDEST_PLAIN_FRAME = 3  # two ends and a weight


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
        frame.columns.name is None and labels == list(range(size)) and size <= _WIDEST_PLAIN_FRAME
    )
    if may_be_edges and (size == 2 or values.diagonal().any()):
        return None
    return values, labels


def _needs_index(frame: Any) -> bool:
    """Not where the columns alone are two ends and perhaps a weight."""
    names = list(map(str, frame.columns))
    if not has_own_index(frame) or ((ends := find_ends(names)) and ends.certain):
        return False
    if frame.index.nlevels > 1 or not 2 <= len(names) <= _WIDEST_PLAIN_FRAME:
        return str(frame.index.name) not in names
    is_an_end = find_ends([str(frame.index.name), *names]) and not find_ends(names)
    is_other = any(map(names_measure, names[:2])) or all(map(names_neighbours, names))
    return bool(is_an_end or is_other) and str(frame.index.name) not in names


def _is_indexed_by_ids(frame: Any) -> bool:
    """Whether its index names the links, as `set_index("id")` leaves it, and no column does."""
    names = list(map(str, frame.columns))
    if not has_own_index(frame) or not find_ends(names) or any(map(names_ids, names)):
        return False
    if frame.index.name is not None:
        return names_ids(str(frame.index.name)) and frame.index.is_unique
    return frame.index.is_unique and all(isinstance(label, str) for label in frame.index)


def _of_table(source: Source, frame: Any) -> Graph:
    columns, width = columns_in(frame, _needs_index(frame)), len(frame.columns)
    first = len(columns) - width + 1
    if first == 1 and _is_indexed_by_ids(frame):
        columns.append((INDEX_OF_IDS, frame.index.tolist()))
    if not len(frame) or not columns:
        raise CritnodeError("there are no edges to make a graph of")
    source.table = frame_table(source, columns)
    try:
        read = reader_of(source)[2]
    except CritnodeError as error:
        options = source.options
        if options.columns or options.format or not 2 <= width <= _WIDEST_PLAIN_FRAME:
            raise
        # So narrow a frame is two ends and a weight, unless something else is plain.
        source.note(f"edges join the first two columns, though {error}")
        source.options = options.model_copy(update={"columns": (str(first), str(first + 1))})
        read = reader_of(source)[2]
    return read()
