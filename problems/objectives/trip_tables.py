"""An origin-destination table, from the forms in which users have one."""

import os
import re
from collections.abc import Iterator, Mapping
from math import inf
from numbers import Real
from typing import Any

import numpy as np

from ...framework import CritnodeError
from ...graphs import Graph
from ...graphs.datasets import is_file, locate, published
from ...graphs.links import Trips
from ...graphs.reading.content import quoted
from ...graphs.reading.labels import is_number
from ...graphs.reading.options import ReadOptions
from ...graphs.reading.source import Given, Source, is_text
from ...graphs.reading.tables.cells import tidy
from ...graphs.reading.tables.frames import columns_in, frame_table, has_own_index, is_frame
from ...graphs.reading.tables.names import squashed
from ...graphs.reading.tables.numbers import decimal_mark, number_with
from ...graphs.reading.tables.table import Row, Table
from ...graphs.reading.trips import read_trips

_HEADINGS = (
    re.compile(r"(origin|orig|from|source|start|o)(id|node|zone|taz)*"),
    re.compile(r"(destination|dest|to|target|end|d)(id|node|zone|taz)*"),
    re.compile(r"trips?|demand|flow|volume|count|weight|value"),
)
_TNTP = re.compile(r"(?i)<\s*(NUMBER OF ZONES|TOTAL OD FLOW)|origin\s*\d+\s*($|\d+\s*:)")
_MOST_TRIPS = 1e100  # so that sums stay finite
_EXPECTED = "expected the columns origin, destination and trips, or a matrix with labels"

_Cell = tuple[int, str, str, str]  # a line, with the texts of an origin, a destination and trips


def trips_of(table: Any, graph: Graph) -> Trips:
    """From a file, a frame, or a mapping of pairs or of mappings. A pair may be listed again."""
    if hasattr(table, "to_frame") and getattr(getattr(table, "index", None), "nlevels", 1) == 2:
        table = table.to_frame("trips")  # the names of its levels may say which is the origin
    if is_frame(table):
        return _from_table(_frame_table(table, graph), graph)
    if hasattr(table, "keys"):
        return _from_mapping(table, graph)
    if not isinstance(table, str | os.PathLike):
        raise CritnodeError(f"should be a file, a mapping or a data frame, but is {table!r:.60}")
    name = os.fspath(table)
    if not is_file(name) and name not in published():
        raise CritnodeError(f"there is no file {name!r}")
    file = Source.open(locate(name), ReadOptions())
    if is_text(file) and any(map(_TNTP.match, file.opening)):
        trips = read_trips(file, graph)
        for doubt in (note for note in file.notes if "cut short" in note):
            raise CritnodeError(doubt)
        return trips
    return _from_table(file.table, graph)


def _from_mapping(table: Any, graph: Graph) -> Trips:
    rows = []
    for key, held in table.items():
        if isinstance(held, Mapping):
            rows += [(key, destination, count) for destination, count in held.items()]
        elif isinstance(key, tuple) and len(key) == 2:
            rows.append((*key, held))
        else:
            raise CritnodeError(f"expected an origin and a destination, but found {key!r:.60}")
    for origin, destination, count in rows:
        is_amount = isinstance(count, Real) and not isinstance(count, bool)
        if not (is_amount and 0 <= float(count) <= _MOST_TRIPS):
            raise CritnodeError(_refusal(origin, destination, f"{count!r:.60}"))
    origins, destinations = (graph.nodes_labelled(row[end] for row in rows) for end in (0, 1))
    return Trips(origins, destinations, np.array([row[2] for row in rows], np.float64))


def _frame_table(frame: Any, graph: Graph) -> Table:
    """An index that only counts the rows is left out, unless it labels those of a matrix."""
    source, columns = Given("the data frame", b"", ReadOptions()), columns_in(frame, False)
    names = [name for name, _ in columns]
    if None not in _headed(list(map(str, names))):
        return frame_table(source, columns)
    index = columns_in(frame, True)[: -len(columns) or None]
    rows = index[0][1] if len(index) == 1 else []
    is_square = bool(rows) and set(rows) == set(names)
    if is_square or (_are_nodes(names, graph) and (names != [0, 1, 2] or frame.columns.name)):
        if not (is_square or has_own_index(frame)) and rows == list(range(len(rows))):
            raise source.error("its columns are destinations, but no index names the origins")
        index = [(None, labels) for _, labels in index]
    elif len(index) == 2:
        roles = zip(("origin", "destination"), index, strict=True)
        index = [(name or role, labels) for role, (name, labels) in roles]
    elif not has_own_index(frame):
        index = []
    return frame_table(source, [*index, *columns])


def _from_table(table: Table, graph: Graph) -> Trips:
    file = table.source
    if not table.sample:
        raise file.error("holds no trips")
    nodes: dict[str, int] = {}

    def node(text: str, line: int) -> int:
        if text not in nodes:
            try:
                nodes[text] = int(graph.nodes_labelled([_label(table, text)])[0])
            except CritnodeError as error:
                raise file.error(str(error), line) from None
        return nodes[text]

    cells = list(_cells(table, graph))
    mark = decimal_mark(table, (Row(line, [text]) for line, _, _, text in cells))
    ends, counts = np.empty((2, len(cells)), np.int64), np.empty(len(cells))
    for at, (line, origin, destination, text) in enumerate(cells):
        ends[:, at] = node(origin, line), node(destination, line)
        count = number_with(mark, text)
        counts[at] = inf if count is None else count
        if not 0 <= counts[at] <= _MOST_TRIPS:
            raise file.error(
                _refusal(origin, destination, quoted(text) if text else "missing"), line
            )
    return Trips(ends[0], ends[1], counts)


def _cells(table: Table, graph: Graph) -> Iterator[_Cell]:
    """A matrix has an empty corner, or else a word there and nodes along its top."""
    head, *rows = table.rows_from(table.sample[0].line)
    names, columns = head.cells, _headed(head.cells)
    if len(names) == table.width - 1 and None in columns:
        names = ["", *names]  # R gives its row names no heading
    is_square = len(names) > 2 and sorted(names[1:]) == sorted(row.cells[0] for row in rows)
    corner, *top = (_label(table, name) for name in names)
    is_named = not table.is_written or not _are_nodes([corner], graph)
    is_wide = is_square or (not is_number(names[0]) and _are_nodes(top, graph))
    is_matrix = None in columns and len(names) > 1 and (not names[0] or (is_wide and is_named))
    if None in columns and not is_matrix:
        # Where a heading is known, the order of the columns must bear it out.
        if len(names) != 3 or any(at not in (None, place) for place, at in enumerate(columns)):
            raise table.source.error(_EXPECTED, head.line)
        columns = [0, 1, 2]
        if table.is_written and (is_number(names[2]) or not is_named):
            rows.insert(0, head)
    for line, cells in rows:
        if any(cells[len(names) :]) or (is_matrix and len(cells) < len(names)):
            raise table.source.error(f"has {len(cells)} cells, but should have {len(names)}", line)
        if is_matrix:
            filled = (pair for pair in zip(names[1:], cells[1:], strict=False) if pair[1])
            yield from ((line, cells[0], destination, text) for destination, text in filled)
        else:
            origin, destination, text = ([*cells, *[""] * len(names)][at or 0] for at in columns)
            yield line, origin, destination, text


def _headed(names: list[str]) -> list[int | None]:
    """The columns of the origins, the destinations and the trips, where just one is so headed."""
    keys = list(map(squashed, names))
    columns: list[int | None] = []
    for word, heading in zip(("origin", "destination", "trips"), _HEADINGS, strict=True):
        found = [at for at, key in enumerate(keys) if key == word]
        found = found or [at for at, key in enumerate(keys) if heading.fullmatch(key)]
        columns.append(found[0] if len(found) == 1 else None)
    if len(names) == 3 and columns[2] is None and None not in columns[:2]:
        columns[2] = ({0, 1, 2} - set(columns)).pop()
    return columns


def _label(table: Table, text: str) -> Any:
    return (table.objects or {}).get(text, tidy(text))


def _are_nodes(labels: list[Any], graph: Graph) -> bool:
    try:
        graph.nodes_labelled(labels)
    except CritnodeError:
        return False
    return True


def _refusal(origin: Any, destination: Any, found: str) -> str:
    return (
        f"the trips from {origin!r} to {destination!r} should be a number from 0, but are {found}"
    )
