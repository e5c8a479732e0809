"""From a path or a data set's name to a graph."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...framework import CritnodeError
from ..conversion import converted
from ..datasets import from_networkx_collection, is_file, locate
from ..graph import Graph
from .format import format_of
from .options import ReadOptions
from .source import Source
from .unpacking import is_zip

_LAYOUT_OPTIONS = ("columns", "header", "delimiter", "comments", "sheet")


def read_graph(
    source: str | os.PathLike[str],
    *,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    max_bytes: int | None = None,
    max_nodes: int | None = None,
    max_depth: int | None = None,
) -> Graph:
    """Read a file, "-" for standard input, or a data set by name.

    The graph's `notes` say what was assumed, merged or dropped.
    """
    options = ReadOptions.checked(
        format=format, columns=columns, header=header, delimiter=delimiter, comments=comments,
        encoding=encoding, sheet=sheet, max_bytes=max_bytes, max_nodes=max_nodes,
        max_depth=max_depth,
    )  # fmt: skip
    return read_with_format(source, options)[0]


def as_graph(graph: Any) -> Graph:
    """A Graph from a networkx graph, a sparse matrix, edges, a path or a data set's name."""
    return read_graph(graph) if isinstance(graph, str | os.PathLike) else converted(graph)


def read_with_format(path: str | os.PathLike[str], options: ReadOptions) -> tuple[Graph, str]:
    """The graph, and the name of the format that it was read in."""
    name = os.fspath(path)
    if not is_file(name) and (bundled := from_networkx_collection(name)) is not None:
        _refuse_unused(options, (*_LAYOUT_OPTIONS, "format"), f"the data set {name!r}")
        return converted(bundled), "networkx"
    source = Source.open(locate(name), options)
    format_name, format = format_of(source)
    unused = [option for option in _LAYOUT_OPTIONS if option not in format.options]
    _refuse_unused(options, unused, f"{source.name}, whose format is {format_name}")
    if is_zip(source.data):
        _refuse_unused(options, ("delimiter", "comments", "encoding"), f"the workbook {name}")
    else:
        _refuse_unused(options, ("sheet",), f"{source.name}, which is no workbook")
    try:
        graph = format.read(source)
    except CritnodeError as error:
        if (
            options.format
            or "--" in error.reason
            or is_zip(source.data)
            or format.is_announced(source)
        ):
            raise
        raise CritnodeError(f"{error} (read as {format_name}; --format overrules that)") from None
    if not graph.node_count:
        raise source.error("holds no nodes")
    if not graph.edge_count:
        source.note("the graph has no edges")
    return replace(graph, notes=(*source.notes, *graph.notes)), format_name


def _refuse_unused(options: ReadOptions, unused: Sequence[str], what: str) -> None:
    for option in unused:
        if getattr(options, option) is not None:
            raise CritnodeError(f"the option {option!r} does not apply to {what}")
