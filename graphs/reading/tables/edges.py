"""The two end cells of every row of an edge table."""

import re
from array import array
from itertools import filterfalse, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...graph import Columns
from ..content import quoted
from ..labels import SPREADSHEET_ERRORS, is_count, is_missing, is_number
from .cells import SPACE, tidy
from .header import Header
from .numbers import numeric_columns, read_columns
from .table import Row, Table

_FEWEST_BYTES_TO_SCAN = 2**21  # below this, single rows are read sooner than a kernel is compiled
_EXPONENT = re.compile(r"[1-9](\.[0-9]{1,9})?[eE]\+0[0-9]")
_REMARK = re.compile(r"\s#(\s|$)")


class Edges(NamedTuple):
    """`ends` holds two positions in `labels` for each row, and each of `columns` a number."""

    labels: list[str]
    ends: NDArray[np.int32]
    columns: Columns


def read_edges(table: Table, header: Header, columns: tuple[int, int]) -> Edges:
    edges = _scanned(table, header, columns) or _row_by_row(table, header, columns)
    table.source.check_nodes(len(edges.labels))
    return _without_exponents(table, _without_points(table, _tidied(table, edges)))


def _scanned(table: Table, header: Header, columns: tuple[int, int]) -> Edges | None:
    source, delimiter = table.source, table.delimiter
    if delimiter is None or len(source.utf8) < _FEWEST_BYTES_TO_SCAN:
        return None
    if not (delimiter + table.comment_marks).isascii() or max(columns) >= table.width:
        return None
    if _width(table, header) != table.width:
        return None
    from .scanning import Layout, scan

    above = islice(source.every_line(), header.edges[0].line - 1)
    start = sum(len(line.encode()) for _, line in above)
    layout = Layout(ord(delimiter), table.width, *columns)
    numeric = numeric_columns(header, columns)
    numeric = {column: name for column, name in numeric.items() if column < table.width}
    found = scan(
        source.utf8, start, layout, table.comment_marks, source.options.max_nodes, list(numeric)
    )
    if found is None:
        return None
    labels, ends, cells = found
    unusual = SPREADSHEET_ERRORS | set(header.row.cells if header.row else ())
    is_regular = unusual.isdisjoint(labels) and not any(map(str.isspace, labels))
    return Edges(labels, ends, read_columns(table, numeric, cells)) if is_regular else None


def _row_by_row(table: Table, header: Header, columns: tuple[int, int]) -> Edges:
    positions: dict[str, int] = {}
    ends = array("i")
    width, repeated = _width(table, header), header.row and header.row.cells
    row, ragged = header.edges[0], 0
    numeric = numeric_columns(header, columns)
    texts: dict[int, list[str]] = {column: [] for column in numeric}
    for row in table.rows_from(header.edges[0].line):
        if row.cells == repeated:
            continue  # files were joined
        for column in columns:
            cell = row.cells[column] if column < len(row.cells) else ""
            if cell not in positions:
                _check_end(table, row, cell)
                positions[cell] = len(positions)
            ends.append(positions[cell])
        for column, cells in texts.items():
            cells.append(row.cells[column] if column < len(row.cells) else "")
        if len(row.cells) != width:
            _check_ragged(table, header, row, columns)
            ragged += 1
    is_cut = ragged == 1 and len(row.cells) < width and len(ends) > 4
    if is_cut and not table.source.utf8.endswith(b"\n"):
        raise table.source.error("the last row is incomplete; the file may be cut short", row.line)
    return Edges(
        list(positions), np.asarray(ends, np.int32), read_columns(table, numeric, texts.values())
    )


def _width(table: Table, header: Header) -> int:
    """The cells that a row should have."""
    trusts_names = header.row and (table.delimiter != SPACE or len(header.names) < table.width)
    return len(header.names) if trusts_names else table.width


def _check_end(table: Table, row: Row, cell: str) -> None:
    if not cell:
        shown = quoted((table.delimiter or ",").join(row.cells))
        raise table.source.error(
            f"an edge needs two ends, but the row is {shown}; if it is not damaged, see "
            "--delimiter, --columns and --format adjacency-list",
            row.line,
        )
    if cell in SPREADSHEET_ERRORS:
        raise table.source.error(f"an end is the spreadsheet error {cell}", row.line)


def _check_ragged(table: Table, header: Header, row: Row, columns: tuple[int, int]) -> None:
    """Refuse a row whose length may come from a delimiter inside a label."""
    width = _width(table, header)
    if table.delimiter != SPACE and not any(row.cells[width:]):
        return
    if table.delimiter == SPACE and table.source.options.columns:
        return
    if all(is_count(row.cells[column]) for column in columns):
        return
    usual = next((other for other in header.edges if len(other.cells) == width), row)
    after = max(columns) + 1
    extras = row.cells[after:] + (usual.cells[after:] if table.delimiter == SPACE else [])
    if table.delimiter != SPACE and after < width:
        # Text in a column that holds text anyway shows nothing; a number there would have moved.
        extras = [c for c, u in zip(extras, usual.cells[after:], strict=False) if is_number(u)]
        extras += [] if extras else row.cells[width:]
    if not all(is_number(cell) or is_missing(cell) for cell in extras):
        raise table.source.error(
            f"has {len(row.cells)} cells where {width} are expected; put quotes round a label that "
            "holds the delimiter, or see --delimiter and --format adjacency-list",
            row.line,
        )


def _tidied(table: Table, edges: Edges) -> Edges:
    """Cells that differ only in padding, or in a comment after the row, are one node."""
    joined = "".join(edges.labels)
    if joined.isascii() and " " not in joined and "\t" not in joined:
        return edges
    labels = [tidy(label.strip()) for label in edges.labels]
    if "#" in table.comment_marks and "#" in joined:
        known = set(labels)
        for node, label in enumerate(labels):
            bare = _REMARK.split(label)[0].strip()
            if bare != label and (bare in known or is_count(bare)):
                table.source.note("text after ' # ' was skipped; --comments none keeps it")
                labels[node] = bare
    return _relabelled(edges, labels)


def _without_points(table: Table, edges: Edges) -> Edges:
    """pandas writes one column as 12.0 once it has held a gap, and the other still as 12."""
    one, other = (edges.labels[end] for end in edges.ends[:2])
    if one.endswith(".0") == other.endswith(".0"):
        return edges
    labels = [label.removesuffix(".0") for label in edges.labels]
    pointed = np.array([label.endswith(".0") for label in edges.labels])[edges.ends].reshape(-1, 2)
    if (pointed != pointed[0]).any() or len(set(labels)) == len(labels):
        return edges
    if not all(map(is_count, labels)):
        return edges
    table.source.note("one column has numbers such as 12.0, which were read as 12")
    return _relabelled(edges, labels)


def _without_exponents(table: Table, edges: Edges) -> Edges:
    """R writes the id 100000 as 1e+05."""
    whole = {}
    for label in filterfalse(str.isdigit, edges.labels):
        if not _EXPONENT.fullmatch(label) or not float(label).is_integer():
            return edges
        whole[label] = str(int(float(label)))
    if not whole:
        return edges
    table.source.note(f"ids such as {next(iter(whole))} were read as whole numbers")
    return _relabelled(edges, [whole.get(label, label) for label in edges.labels])


def _relabelled(edges: Edges, labels: list[str]) -> Edges:
    positions: dict[str, int] = {}
    merged = np.array([positions.setdefault(label, len(positions)) for label in labels], np.int32)
    return Edges(list(positions), merged[edges.ends], edges.columns)
