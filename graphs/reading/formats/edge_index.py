"""Edges as two rows, which is how libraries of graph neural networks hold them."""

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..format import Format
from ..labels import is_count, is_number, number
from ..source import Source
from ..tables.header import counts_rows
from ..tables.ids import check_spreadsheet_damage
from ..tables.names import find_ends
from ..tables.sample import WIDEST_EDGE_LIST
from ..tables.table import Table


@register("format")
class EdgeIndex(Format):
    """A row of sources above a row of targets."""

    options = ("delimiter", "comments", "sheet")

    def resembles(self, source: Source) -> bool:
        return two_rows(source.table)

    def read(self, source: Source) -> Graph:
        rows, graph = _rows(source.table), Named(source)
        check_spreadsheet_damage(source, [c for row in source.table.sample for c in row.cells])
        if len(rows) != 2:
            raise source.error("expected a row of sources and a row of targets")
        if len(rows[0]) != len(rows[1]):
            reason = "there are {} sources but {} targets; the file may be cut short"
            raise source.error(reason.format(*map(len, rows)), source.table.sample[-1].line)
        for one, other in zip(*rows, strict=True):
            graph.join(graph.mention(one), graph.mention(other))
        if not source.options.format:
            source.note("each column was read as an edge, as there are just two long rows")
        source._taken.append("the ends are the two rows")
        graph.fold_mirrored()
        return graph.sorted_graph()


def two_rows(table: Table) -> bool:
    """Whether there are just two long rows of ids, which share some. A matrix has 0 and 1."""
    if len(rows := _rows(table)) != 2 or len(rows[0]) <= WIDEST_EDGE_LIST:
        return False
    one, other = map(set, rows)
    is_alike = all(map(is_count, one | other)) and bool(one & other)
    if not any(map(is_number, one | other)):  # a node's list of neighbours would have no repeats
        is_alike = len(one & other) > 1 and len(one) + len(other) < 2 * len(rows[0])
    return is_alike and len(one | other) > 2 and rows[0] != rows[1]


def _rows(table: Table) -> list[list[str]]:
    """Less the headings that pandas gives them."""
    if len(table.sample) > 3:
        return []
    rows = [[_whole(cell) for cell in row.cells if cell] for row in table.sample]
    if len(rows) == 3 and counts_rows(rows[0]):
        return [row[len(rows[1]) > len(rows[0]) :] for row in rows[1:]]
    ends = find_ends([row[0] for row in rows if not is_number(row[0])])
    is_named = ends and (ends.certain or all(is_number(row[-1]) for row in rows))
    return [row[1:] for row in rows] if is_named else rows


def _whole(cell: str) -> str:
    """numpy writes 1 as 1.000000000000000000e+00."""
    value = None if is_count(cell) else number(cell)
    return str(int(value)) if value is not None and value.is_integer() else cell
