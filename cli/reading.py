"""The GRAPH argument and the reader options, for every command that takes a graph."""

import functools
import inspect
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from .output import note

GraphArgument = Annotated[
    str,
    typer.Argument(metavar="GRAPH", help="A file, - for standard input, or a data set's name."),
]
PluginOption = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE", help="A Python file that registers parts of yours."),
]


def _option(kind: Any, flag: str, metavar: str | None, purpose: str) -> Any:
    return Annotated[kind | None, typer.Option(flag, metavar=metavar, help=purpose)]


_READER_OPTIONS = {
    "format": _option(str, "--format", "NAME", "The file's format; `critnode list` names them."),
    "columns": _option(str, "--columns", "A,B", "An edge's ends, or a node and its neighbours."),
    "header": _option(bool, "--header/--no-header", None, "Whether a table's first row is names."),
    "delimiter": _option(str, "--delimiter", "CHAR", "Between cells: a character, tab or space."),
    "comments": _option(str, "--comments", "CHARS", "What starts a comment in a table, or none."),
    "encoding": _option(str, "--encoding", "NAME", "The text's encoding, such as cp1251."),
    "sheet": _option(str, "--sheet", "NAME", "A sheet or an array: its name or number."),
    "missing": _option(str, "--missing", "A,B", "What stands for no node (NA, blank), or none."),
    "min_weight": _option(str, "--min-weight", "W", "Keep edges of at least W; NAME=W; sum:W."),
    "nodes": _option(str, "--nodes", "FILE", "A table of nodes: names, places and attributes."),
    "node_key": _option(str, "--node-key", "COLUMN", "Where that table has the nodes' labels."),
    "directed": _option(bool, "--directed/--undirected", None, "Whether links are one-way."),
    "leave_out": _option(str, "--leave-out", "KINDS", "Kinds to drop: zone, pump, closed."),
    "max_bytes": _option(int, "--max-bytes", "N", "Limit on the file's size once unpacked."),
    "max_nodes": _option(int, "--max-nodes", "N", "Limit on the nodes in the file."),
    "max_depth": _option(int, "--max-depth", "N", "Limit on nesting in XML, GML, DOT and JSON."),
}
_NOT_KEPT = ("plot", "save", "start")  # a search may go on from the file that it then replaces
_HANDED_OVER = ("graph", "inputs", "graph_format", "plugins", "graph_name")


def reads_graph(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command GRAPH, --plugin and the reader options, and hand it the `graph` read.

    The plug-ins are loaded first, as one may hold the reader, and the graph's notes are printed.
    A command with the parameter `inputs`, `graph_format`, `plugins` or `graph_name` gets that too.
    Where `graph` has a default, GRAPH may be left out.
    """
    own = inspect.signature(command).parameters

    @functools.wraps(command)
    def with_graph(graph: str | None, plugins: list[Path] | None = None, **given: Any) -> None:
        from ..framework import load_plugin
        from ..graphs.reading.files import read_with_format
        from ..graphs.reading.options import ReadOptions

        for plugin in plugins or ():
            load_plugin(plugin)
        inputs = files_in({"graph": graph, **given})
        options = ReadOptions.checked(**{key: given.pop(key, None) for key in _READER_OPTIONS})
        read, graph_format = (None, None) if graph is None else read_with_format(graph, options)
        for message in read.notes if read else ():
            note(message)
        called = "standard input" if graph == "-" else graph and Path(graph).name
        ready = zip(_HANDED_OVER, (read, inputs, graph_format, plugins or [], called), strict=True)
        command(**given, **{name: value for name, value in ready if name in own})

    keyword = inspect.Parameter.KEYWORD_ONLY
    added = {"plugins": PluginOption, **_READER_OPTIONS}
    parameters = [
        own["graph"].replace(kind=keyword, annotation=GraphArgument),
        *(p.replace(kind=keyword) for p in own.values() if p.name not in _HANDED_OVER),
        *(inspect.Parameter(n, keyword, default=None, annotation=a) for n, a in added.items()),
    ]
    vars(with_graph)["__signature__"] = inspect.Signature(parameters)
    with_graph.__annotations__ = {p.name: p.annotation for p in parameters}
    return with_graph


@contextmanager
def telling_what_is_read() -> Iterator[None]:
    """Print the line in which a reader says what it took from a table, once for each table."""
    told: set[str] = set()

    def tell(record: logging.LogRecord) -> bool:
        if (message := record.getMessage()) not in told:
            told.add(message)
            note(message)
        return False  # so that no handler prints it again

    logger = logging.getLogger("critnode.reading")
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addFilter(tell)
    try:
        yield
    finally:
        logger.removeFilter(tell)
        logger.setLevel(level)


def files_in(options: dict[str, Any]) -> list[Path]:
    """The files that a command reads, and must not write over."""
    given = (value for name, value in options.items() if name not in _NOT_KEPT)
    values = (each for value in given for each in (value if isinstance(value, list) else [value]))
    texts = [value for value in values if isinstance(value, str)]
    names = map(os.path.expanduser, texts + [text[1:] for text in texts if text.startswith("@")])
    return [Path(name) for name in names if os.path.isfile(name)]  # noqa: PTH113
