"""The two end cells of every row of an edge table."""

import re
from array import array
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from ...graph import Columns
from ...listing import flagged
from ..content import counted, quoted
from ..labels import NO_RESULT, SPREADSHEET_ERRORS, UNCALCULATED, is_count, is_missing, is_number
from .cells import SPACE
from .header import Header
from .numbers import numeric_columns, read_columns
from .table import Row, Table
from .times import Clocks
from .words import word_columns

_ATTRIBUTE = re.compile(r"[{ ]'([^']++)': (?:np\.\w++\()?(-?[0-9][0-9.e+-]*+)")
_MOST_IN_BRACES = 8
_FEWEST_BYTES_TO_SCAN = 2**21  # below this, single rows are read sooner than a kernel is compiled


class Edges(NamedTuple):
    """`ends` holds two positions in `labels` for each row, and each of `columns` a number.

    `words` has each row's "id", "kind" and "direction", where the table has such a column.
    `clocks` is there for a contact list.
    """

    labels: list[str]
    ends: NDArray[np.int32]
    columns: Columns
    words: Mapping[str, Sequence[str]] = {}
    clocks: Clocks | None = None

    def only(self, rows: NDArray[np.bool_]) -> "Edges":
        """With all the labels still."""
        if rows.all():
            return self
        columns = {name: column[rows] for name, column in self.columns.items()}
        words = {role: flagged(cells, rows) or [] for role, cells in self.words.items()}
        return self._replace(ends=self.ends[np.repeat(rows, 2)], columns=columns, words=words)


def read_edges(table: Table, header: Header, columns: tuple[int, int]) -> Edges:
    """A blank end has the empty label."""
    edges = _scanned(table, header, columns) or _row_by_row(table, header, columns)
    table.source.check_nodes(len(edges.labels) - ("" in edges.labels))
    return edges


def check_label(table: Table, row: Row, cell: str) -> None:
    if cell == NO_RESULT:
        raise table.source.error(UNCALCULATED, row.line)
    if cell in SPREADSHEET_ERRORS and cell not in (table.source.options.missing or ()):
        advice = f"; if it stands for no node, give --missing '{cell}'"
        raise table.source.error(f"an end is the spreadsheet error {cell}{advice}", row.line)


def _scanned(table: Table, header: Header, columns: tuple[int, int]) -> Edges | None:
    source, delimiter = table.source, table.delimiter
    if delimiter is None or len(source.utf8) < _FEWEST_BYTES_TO_SCAN:
        return None
    if not (delimiter + table.comment_marks).isascii() or max(columns) >= table.width:
        return None
    if _width(table, header) != table.width or b" {'" in source.utf8:
        return None
    from .scanning import Layout, scan

    above = islice(source.every_line(), header.edges[0].line - 1)
    start = sum(len(line.encode()) for _, line in above)
    layout = Layout(ord(delimiter), table.width, *columns)
    numeric = numeric_columns(header, columns)
    numeric = {column: name for column, name in numeric.items() if column < table.width}
    roles = {role: at for role, at in word_columns(header, columns).items() if at < table.width}
    others = [*numeric, *roles.values()]
    found = scan(source.utf8, start, layout, table.comment_marks, source.options.max_nodes, others)
    if found is None:
        return None
    labels, ends, cells = found
    unusual = SPREADSHEET_ERRORS | set(header.row.cells if header.row else ())
    is_regular = unusual.isdisjoint(labels) and not any(map(str.isspace, labels))
    # A cell that is too long for the scanner comes out empty.
    if not is_regular or any((texts == b"").any() for texts in cells[len(numeric) :]):
        return None
    words = {
        role: _decoded(texts) for role, texts in zip(roles, cells[len(numeric) :], strict=True)
    }
    return Edges(labels, ends, read_columns(table, numeric, cells[: len(numeric)]), words)


def _decoded(texts: NDArray[np.bytes_]) -> list[str]:
    """Cells that are the same share one string."""
    cells = texts.tolist()
    known = {cell: cell.decode().strip() for cell in set(cells)}
    return list(map(known.__getitem__, cells))


def _row_by_row(table: Table, header: Header, columns: tuple[int, int]) -> Edges:
    positions: dict[str, int] = {}
    ends, lines = array("i"), array("q")
    width, repeated = _width(table, header), header.row and header.row.cells
    row, ragged, lacking, blank = header.edges[0], 0, list[Row](), 0
    numeric = numeric_columns(header, columns)
    roles = word_columns(header, columns)
    texts: dict[int, list[str]] = {column: [] for column in (*numeric, *roles.values())}
    for row in table.rows_from(header.edges[0].line):
        if row.cells == repeated:
            continue  # files were joined
        pair = [row.cells[column] if column < len(row.cells) else "" for column in columns]
        if not any(pair) and len(row.cells) > max(columns):
            blank += 1
            continue
        if not all(pair):
            if len(row.cells) <= max(columns) and not table.source.options.missing:
                _refuse_lack(table, row)
            lacking += [row][: len(lacking) < 2]
        lines.append(row.line)
        for cell in pair:
            if cell not in positions:
                check_label(table, row, cell)
                positions[cell] = len(positions)
            ends.append(positions[cell])
        for column, cells in texts.items():
            cells.append(row.cells[column] if column < len(row.cells) else "")
        if len(row.cells) != width and all(pair):
            _check_ragged(table, header, row, columns)
            ragged += 1
    # One row that lacks an end may be damaged; several are how the table shows lone nodes.
    given = table.source.options.missing
    if lacking and not given and (given is not None or (len(lacking) == 1 and table.is_written)):
        _refuse_lack(table, lacking[0])
    if lacking and given is None and table.is_written and _has_merged_cells(ends, positions[""]):
        raise table.source.error(
            "a blank end may stand for the one above it, as merged cells do; fill those in, or if "
            "it stands for no node, give --missing blank",
            lacking[0].line,
        )
    if blank:
        table.source.note(f"skipped {counted(blank, 'row')} with neither end")
    is_cut = ragged == 1 and len(row.cells) < width and len(ends) > 4
    if is_cut and table.delimiter and not table.source.utf8.endswith(b"\n"):
        raise table.source.error("the last row is incomplete; the file may be cut short", row.line)
    numbers = dict(read_columns(table, numeric, (texts[column] for column in numeric)))
    if table.delimiter == SPACE and b" {'" in table.source.utf8:
        numbers |= _in_braces(table, lines)
    words = {role: texts[column] for role, column in roles.items()}
    return Edges(list(positions), np.asarray(ends, np.int32), numbers, words)


def _has_merged_cells(ends: Sequence[int], blank: int) -> bool:
    """Whether only first ends are blank, and each of the others stands once, above its run."""
    named = [end for end in ends[::2] if end != blank]
    is_grouped = len(set(named)) == len(named) and 3 * len(named) <= len(ends)
    return is_grouped and ends[0] != blank and blank not in ends[1::2]


def _in_braces(table: Table, lines: Sequence[int]) -> Columns:
    """The numbers among the attributes that networkx writes after an edge."""
    found: dict[str, NDArray[np.float64]] = {}
    rows = {line: row for row, line in enumerate(lines)}
    for line, text in table.source.every_line():
        for name, value in _ATTRIBUTE.findall(text) if line in rows else ():
            if name not in found and len(found) < _MOST_IN_BRACES:
                found[name] = np.full(len(lines), np.nan)
            if name in found and is_number(value):
                found[name][rows[line]] = float(value)
    return found


def _width(table: Table, header: Header) -> int:
    """The cells that a row should have."""
    trusts_names = header.row and (table.delimiter != SPACE or len(header.names) < table.width)
    return len(header.names) if trusts_names else table.width


def _refuse_lack(table: Table, row: Row) -> NoReturn:
    shown = quoted((table.delimiter or ",").join(row.cells))
    raise table.source.error(
        f"an edge needs two ends, but the row is {shown}; if that is a node without an edge, give "
        "--missing blank, and else see --delimiter, --columns and --format adjacency-list",
        row.line,
    )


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
