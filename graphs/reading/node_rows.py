"""The header, the key and the rows of a table of nodes."""

from collections.abc import Mapping
from itertools import takewhile
from typing import NamedTuple

from ..graph import Graph
from .choice import Fit, Reading, decide
from .content import Content, counted, quoted
from .labels import SPREADSHEET_ERRORS, is_missing, is_number
from .tables.cells import SPACE, filled
from .tables.columns import Column, place_of
from .tables.gaps import is_code
from .tables.header import Header
from .tables.keys import Key, best_keys, key_text, nodes_by_text
from .tables.names import names_coordinate, names_nodes
from .tables.numbers import holds_numbers
from .tables.table import Row, Table

_MOST_HEADER_ROWS = 4


class NodeRows(NamedTuple):
    """`found` has for each row its node in the graph, or -1."""

    names: list[str]
    rows: list[Row]
    key: int
    found: list[int]

    def column(self, place: int) -> list[str]:
        return [_cell(row, place) for row in self.rows]


def node_rows(source: Content, table: Table, graph: Graph, wanted: str | None) -> NodeRows:
    """`wanted` is the key that the user named."""
    if not table.sample:
        raise table.source.error("holds no nodes")
    known, rows = nodes_by_text(graph), list(table.rows_from(table.body[0].line))
    above = _rows_of_headings(table, rows, known)
    titles = table.sample[: len(table.sample) - len(table.body)]
    # Beside the names there may be a row of groups above them, or of units below, which makes the
    # names pass for a title.
    higher = [row for row in titles[-1:] if above and len(row.cells) == len(above[0].cells)]
    header = max([*above, *higher], key=_as_names, default=_header_in_comment(table))
    names = [""] * (bool(above) and table.width == len(header.cells) + 1) + header.cells  # as in R
    rows = [row for row in rows[len(above) :] if row.cells != header.cells]
    if skipped := [str(row.line) for row in (*titles, *above) if row is not header]:
        lines = f"line{'s' * (len(skipped) > 1)} {', '.join(skipped)}"
        source.note(f"skipped {lines} of {table.source.name}, above the nodes")
    table.note_doubtful_comments(f"if it is a node of {table.source.name}, put its key in quotes")
    keys = [
        Key(_column(names, rows, place, known), known, source._ends)
        for place in range(max(table.width, len(names)))
    ]
    if wanted is None:
        key = _chosen(table, best_keys(keys), graph)
    else:
        key = keys[place_of(table, Header(names, None, rows), wanted)]
    cells = key.column.cells
    gaps = _gaps(source, cells, known)
    if count := sum(cell in gaps for cell in cells):
        shown = ", ".join(quoted(gap) if gap else "blank" for gap in gaps)
        source.note(f"skipped {counted(count, 'row')} of {table.source.name} with no key ({shown})")
    kept = [at for at, cell in enumerate(cells) if cell not in gaps]
    found = [known.get(cells[at], -1) for at in kept]
    return NodeRows(names, [rows[at] for at in kept], key.column.place, found)


def _rows_of_headings(table: Table, rows: list[Row], known: Mapping[str, int]) -> list[Row]:
    """The first rows that hold no node: words above numbers, or a word such as `id`."""
    if not table.is_written:
        return rows[:1]
    below, places = rows[1:] or rows, range(max(table.width, len(rows[0].cells)))
    key = max(
        places, key=lambda at: len({key_text(_cell(r, at), known) for r in below} & known.keys())
    )
    numeric = [at for at in places if holds_numbers(_cell(row, at) for row in below)]

    def is_heading(row: Row) -> bool:
        label, cells = key_text(_cell(row, key), known), [_cell(row, at) for at in numeric]
        words = sum(not is_missing(cell) and not holds_numbers([cell]) for cell in cells)
        if label in known:
            return False
        if row is not rows[0]:
            return 2 * words > len(cells) or (names_nodes(label) and not any(map(is_number, cells)))
        recurs = any(c == _cell(r, at) for at, c in enumerate(row.cells) if c for r in rows[1:200])
        is_new = len(row.cells) > 1 and not any(map(is_number, row.cells)) and not recurs
        is_above_ids = key in numeric and not is_number(label)
        words_below = {_cell(r, at) for r in rows[1:200] for at in places}
        is_named = any(names_nodes(cell) and cell not in words_below for cell in row.cells)
        return is_new or is_above_ids or 2 * words > len(cells) or is_named

    return list(takewhile(is_heading, rows[:_MOST_HEADER_ROWS]))


def _header_in_comment(table: Table) -> Row:
    """One that heads the numbers of the rows `#`, and so passes for a comment. Else no cells."""
    for line, text in table.comments.items():
        if line < table.body[0].line and table.delimiter not in (None, SPACE):
            cells = filled(text, table.delimiter or "")
            if cells[:1] == ["#"] and len(cells) == table.width:
                return Row(line, cells)
    return Row(0, [])


def _as_names(row: Row) -> tuple[int, int]:
    """How well a row serves as the names of the columns."""
    names = set(filter(None, row.cells))
    return len(names), sum(names_nodes(name) or names_coordinate(name) for name in names)


def _chosen(table: Table, keys: list[Key], graph: Graph) -> Key:
    best, line = keys[0], table.body[0].line
    # A few labels turn up in any column of small numbers.
    is_slight = 2 * best.matches < min(graph.node_count, len(best.column.filled))
    is_slight &= best.column.is_numeric and best.naming < 1
    is_slight |= bool(best.is_counter and best.column.name) and best.matches < graph.node_count
    if len(keys) == 1 and best.matches and is_slight:
        raise table.source.error(
            f"no column is clearly the key: the best, {best.column}, holds {best.matches:,} of the "
            f"graph's {graph.node_count:,} nodes; if it is, give --node-key {best.column.place + 1}"
        )
    claim, option = "the key is the column {}".format, "--node-key {}".format
    readings = (
        Reading(Fit.GOOD, claim(key.column), "", option(key.column.place + 1), key, True, line)
        for key in keys
    )
    return decide(table.source, readings)


def _gaps(source: Content, cells: list[str], known: Mapping[str, int]) -> list[str]:
    """The keys that stand for no node. One that the graph has is a label, however it looks."""
    strange, given = (
        [cell for cell in dict.fromkeys(cells) if cell not in known],
        source.options.missing,
    )
    gaps = [cell for cell in strange if not cell or cell in (given or ())]
    if given != ():
        usual = (c for c in strange if is_missing(c) or c in SPREADSHEET_ERRORS)
        others = [cell for cell in cells[:1000] if not is_missing(cell)]
        gaps += [cell for cell in usual if cell not in gaps and not is_code(cell, others)]
    return gaps


def _column(names: list[str], rows: list[Row], place: int, known: Mapping[str, int]) -> Column:
    name = names[place] if place < len(names) else None
    return Column(place, name, [key_text(_cell(row, place), known) for row in rows])


def _cell(row: Row, place: int) -> str:
    return row.cells[place] if place < len(row.cells) else ""
