"""Which two columns of a table hold the ends of its edges."""

from itertools import combinations

from ....framework import unknown
from ..labels import is_count, is_number, number
from .header import Header, counts_rows
from .names import all_ends, names_measure, names_nodes, names_row_number, squashed
from .table import Table

WIDEST_EDGE_LIST = 5  # of numbers alone: two ends, a weight and two times
_MOST_COLUMNS_COMPARED = 30
_FEWEST_ROWS_TO_JUDGE = 10
_ASK = "name the two ends with --columns A,B"


def end_columns(table: Table, header: Header) -> tuple[int, int]:
    """Those that the user gave, or the header names, or else that hold the same labels."""
    source, names = table.source, header.names
    if wanted := source.options.columns:
        one, other = (_column(table, header, name) for name in wanted)
        if one == other:
            raise source.error(f"--columns names column {one + 1} twice")
        return one, other
    named = sorted(all_ends(names))
    if named and (named[0].rank == 0 or min(named[0].columns) < 2 or not _starts_with_ends(header)):
        best = named[0]
        is_doubtful = not best.certain and best.columns != (0, 1)
        if is_doubtful or any(set(ends.columns).isdisjoint(best.columns) for ends in named):
            _note(table, header, best.columns)
        return best.columns
    if [squashed(name) for name in names[:2]] in (["id", "label"], ["id", "name"]):
        raise source.error(f"looks like a table of nodes; if it holds edges, {_ASK}")
    width = min(table.width, _MOST_COLUMNS_COMPARED)
    columns = {
        c: [r.cells[c] for r in header.edges if any(r.cells[c : c + 1])] for c in range(width)
    }
    columns = {c: cells for c, cells in columns.items() if cells}
    if len(columns) < 2:
        return 0, 1
    _refuse_other_shapes(table, header)
    pair = _by_content(table, header, columns)
    if measures := [names[c] for c in pair if c < len(names) and names_measure(names[c])]:
        raise source.error(f"the column {measures[0]!r} does not seem to hold nodes; {_ASK}")
    if pair != (0, 1) or any(ends.columns != pair for ends in named[:1]):
        _note(table, header, pair)
    return pair


def _starts_with_ends(header: Header) -> bool:
    """Whether the first two columns outdo names such as Start and End, which may be of dates."""
    one, other = ({c for r in header.edges for c in r.cells[i : i + 1] if c} for i in (0, 1))
    if any(not is_number(label) for label in one & other):
        return True
    first, second = header.names[:2]
    return names_nodes(first) and names_nodes(second) and not names_row_number(first)


def _column(table: Table, header: Header, wanted: str) -> int:
    found = [c for c, name in enumerate(header.names) if name == wanted]
    found = found or [c for c, n in enumerate(header.names) if n.casefold() == wanted.casefold()]
    if len(found) == 1:
        return found[0]
    if found:
        raise table.source.error(f"several columns are headed {wanted!r}; give one's number")
    if is_count(wanted) and 1 <= int(wanted) <= table.width:
        return int(wanted) - 1
    if is_count(wanted) or not (header.names or table.source.options.header is None):
        raise table.source.error(f"has no column {wanted!r}; they count from 1 to {table.width}")
    raise table.source.error(unknown("column", wanted, header.names or table.body[0].cells))


def _by_content(table: Table, header: Header, columns: dict[int, list[str]]) -> tuple[int, int]:
    names = dict(enumerate(header.names))
    unnamed = {c: v for c, v in columns.items() if c not in names or not _is_extra(names[c], v)}
    columns = unnamed if len(unnamed) >= 2 else columns
    one, other, *rest = columns
    labels = {c: set(cells) for c, cells in columns.items()}
    numeric = {c for c, cells in labels.items() if all(map(is_number, cells))}
    fractional = {
        c for c in numeric if any(cell.partition(".")[2].strip("0") for cell in labels[c])
    }
    if rest and {one, other} <= numeric - fractional and not names:
        _note_row_numbers(table, columns[one], labels[other], labels[rest[0]])
        return one, other
    if not rest or (labels[one] & labels[other] and one not in fractional):
        if rest and names and counts_rows(columns[one]) and labels[other] & labels[rest[0]]:
            raise table.source.error(f"the first column may number the rows; {_ASK}")
        return one, other
    pairs = combinations((c for c in columns if c not in fractional), 2)
    shared = [(a, b) for a, b in pairs if labels[a] & labels[b]]
    texts = [c for c in columns if c not in numeric]
    if texts == [one, other]:
        return one, other
    shared = [pair for pair in shared if numeric.isdisjoint(pair)] or shared
    if len(shared) == 1:
        return shared[0]
    if len(texts) == 2:
        return texts[0], texts[1]
    varied = [c for c in columns if len(labels[c]) > 1]
    if len(varied) == 2 and len(columns[one]) > 2:
        return varied[0], varied[1]
    if not shared and set(rest) <= numeric and not counts_rows(columns[one]):
        return one, other
    raise table.source.error(f"cannot tell which columns to join; {_ASK}", table.body[0].line)


def _is_extra(name: str, cells: list[str]) -> bool:
    return names_measure(name) or (names_row_number(name) and len(set(cells)) == len(cells))


def _refuse_other_shapes(table: Table, header: Header) -> None:
    """Damaged adjacency lists and matrices, whose first two columns would pass for edges."""
    rows, line = [list(filter(None, row.cells)) for row in header.edges], header.edges[0].line
    is_ragged = len({len(row) for row in rows} - {1}) > 2 and not header.names
    if is_ragged and all(is_count(cell) for row in rows for cell in row):
        raise table.source.error(
            "the rows differ in length, unlike an edge list's; give --format adjacency-list or "
            f"--format metis, or {_ASK}",
            line,
        )
    zeros = sum(number(cell) == 0 for row in rows for cell in row[:2])
    if table.width > WIDEST_EDGE_LIST and zeros > len(rows):
        raise table.source.error(
            f"looks like a damaged matrix; give --format adjacency-matrix, or {_ASK}", line
        )


def _note_row_numbers(table: Table, first: list[str], second: set[str], third: set[str]) -> None:
    alike = 3 * len(second & third) > len(second | third)
    if len(first) >= _FEWEST_ROWS_TO_JUDGE and alike and counts_rows(first):
        table.source.note("column 1 was read as nodes; if it numbers the rows, give --columns 2,3")


def _note(table: Table, header: Header, pair: tuple[int, int]) -> None:
    names = dict(enumerate(header.names))
    one, other = (repr(names[c]) if names.get(c) else str(c + 1) for c in pair)
    table.source.note(f"edges join the columns {one} and {other}; --columns chooses others")
