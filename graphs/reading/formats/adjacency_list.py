"""Adjacency lists: the benchmarks' `node: neighbours`, and those of networkx and Gephi."""

import re
from array import array
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from ....framework import register
from ...graph import Graph
from ..account import title, unused
from ..assembly import Assembly, Named
from ..choice import Fit, Reading, decide
from ..content import quoted
from ..format import Read, TableFormat, shaped_as
from ..labels import in_numeric_order, is_count
from ..source import Source, is_text
from ..tables.cells import SPACE, OpenQuoteError, split, tidy
from ..tables.edges import Edges
from ..tables.gaps import without_gaps
from ..tables.header import Header, find_header, heads_lists
from ..tables.ids import check_spreadsheet_damage, mended, relabelled
from ..tables.lists import Lists, read_lists, readings_as_lists
from ..tables.names import names_neighbours
from ..tables.table import Row
from .edge_list import check_first_row, graph_of, note_skipped

_HEAD = re.compile(r'("[^"]*+"|[^:,;\t"{]++)\s*+:(?=\s|$)(?!.*:\s)|([0-9]+):(?=[0-9 ]*$)')
_WRITTEN_BY_NETWORKX = re.compile(r"# GMT \w{3} \w{3} ")


@register("format")
class AdjacencyList(TableFormat):
    """A row for each node, then its neighbours: across columns, in one cell or after a colon."""

    extensions = ("adjlist", "adj")
    options = ("columns", "header", "delimiter", "comments", "sheet")

    def is_announced(self, source: Source) -> bool:
        return _has_colons(source) or any(map(_WRITTEN_BY_NETWORKX.match, source.preamble[1:2]))

    def readings(self, source: Source) -> list[Reading[Read]]:
        found = _in_columns(source)
        if not any(reading.fit == Fit.SURE for reading in found) and self.resembles(source):
            return [shaped_as("adjacency-list", partial(_of_rows, source))]
        return found

    def read(self, source: Source) -> Graph:
        is_plain = self.is_announced(source) and not source.options.columns
        found = [] if is_plain else _in_columns(source)
        if any(reading.fit > Fit.GOOD or source.options.columns for reading in found):
            return decide(source, found)()
        return _of_rows(source)

    def resembles(self, source: Source) -> bool:
        if source.options.columns or not source.table.is_written:
            return False
        rows = [list(filter(None, row.cells)) for row in source.table.sample[_has_header(source) :]]
        if source.extension in self.extensions:
            return len({row[0] for row in rows}) == len(rows)
        rows = rows[_has_count(source) :]
        lists = {head: set(rest) for head, *rest in rows}
        widths = {len(row) for row in rows} - {1}
        if len(lists) < len(rows) or widths <= {2}:
            return False
        top = list(filter(None, source.table.sample[0].cells))
        if len(widths) > 1 and len(top) == 2 and _has_header(source) and names_neighbours(top[1]):
            return True
        is_mutual = all(head in lists.get(other, [head]) for head in lists for other in lists[head])
        if len(widths) == 1 and not is_mutual:
            return False
        # The weights of an edge list would not all be nodes with a row of their own.
        heads, listed = set(), set()
        for _, (head, *neighbours) in islice(_plain_rows(source), _has_count(source), None):
            if head in heads or head in neighbours:
                return False
            heads.add(head)
            listed.update(neighbours)
        return listed <= heads


def _in_columns(source: Source) -> list[Reading[Read]]:
    table = source.table
    if not table.sample or not (header := find_header(table)).edges:
        return []
    if not source.options.columns and _is_ragged(header):
        return []

    def read(lists: Lists) -> Graph:
        edges = mended(table, read_lists(table, header, lists), are_ends=False)
        note_skipped(table, header)
        check_first_row(table, header, edges, fewest=1)
        node, *others = (title(header.names, at) for at in (lists.node, *lists.neighbours))
        rest = unused(header.names, (lists.node, *lists.neighbours))
        source._taken.append(f"{node} is joined to {', '.join(others)}{rest}")
        return _of_lists(source, edges)

    return [r.by(lambda lists: partial(read, lists)) for r in readings_as_lists(table, header)]


def _is_ragged(header: Header) -> bool:
    """Whether rows run on past the columns, so that only their order counts."""
    width = len(header.names or header.edges[0].cells)
    return any(any(row.cells[width:]) for row in header.edges)


def _of_lists(source: Source, edges: Edges) -> Graph:
    heads = {edges.labels[node] for node in np.unique(edges.ends[::2])}
    labels, ends, *_ = without_gaps(source, _without_filler(source, edges, heads), heads)
    folded = Assembly(source)
    folded.ends.frombytes(ends.astype(np.intc).tobytes())
    folded.fold_mirrored()
    return graph_of(source, Edges(labels, np.asarray(folded.ends, np.int32), {}))


def _without_filler(source: Source, edges: Edges, heads: set[str]) -> Edges:
    """A survey may write a number such as 0 or 99 for nobody. It shows by repeating in a row."""
    pairs, counts = np.unique(edges.ends.reshape(-1, 2), axis=0, return_counts=True)
    repeated = {edges.labels[node] for node in pairs[counts > 1, 1]} - heads
    fillers = repeated & {"0", "-1", "-9", "-99", "99", "999"}
    if not fillers or source.options.missing is not None:
        return edges
    source.note(f"{', '.join(sorted(fillers))} was read as nobody; --missing none makes it a node")
    return relabelled(edges, ["" if label in fillers else label for label in edges.labels])


def _of_rows(source: Source) -> Graph:
    graph, declared, heads = Named(source), None, set()
    source._taken.append("each row is a node and its neighbours")
    if has_count := _has_count(source):
        declared = int(source.opening[0])
        source.check_nodes(declared, next(source.lines("#%"))[0])
    if _has_colons(source):
        rows = list(_colon_rows(source, has_count))
        rows = rows[_is_colon_header(source, rows) :]
    else:
        rows = list(_plain_rows(source))[has_count:]
        if _has_header(source) and source.options.header is None:
            line = source.table.sample[0].line
            source.note(f"line {line} was skipped as a header; --no-header reads it")
    for line, (head, *_) in rows:
        heads.add(graph.mention(head) if declared is None else graph.declare(head, line))
    if declared is not None:
        source.check_count(len(heads), declared, "rows of nodes")
    for line, (head, *neighbours) in rows:
        for neighbour in neighbours:
            if declared is None:
                graph.join(graph.mention(head), graph.mention(neighbour))
            else:
                graph.join_declared(head, neighbour, line)
    check_spreadsheet_damage(source, labels := list(graph.positions))
    edges = Edges(labels, np.asarray(graph.ends, np.int32), {})
    labels, ends, *_ = without_gaps(source, edges, labels[: len(heads)])
    graph.ends = array("i", ends.tobytes())
    graph.fold_mirrored()
    return graph.labelled(*in_numeric_order(labels, graph.ends))


def _has_header(source: Source) -> bool:
    if source.options.header is not None or not source.table.is_written:
        return source.options.header is not False and not _has_count(source)
    first, *rest = source.table.sample or [Row(0, [])]
    return heads_lists(first.cells, {cell for row in rest for cell in row.cells})


def _is_colon_header(source: Source, rows: list[Row]) -> bool:
    if source.options.header is not None or not rows or _has_count(source):
        return bool(source.options.header) and not _has_count(source)
    names = [name.lower() for name in rows[0].cells]
    if is_header := heads_lists(names, {cell.lower() for row in rows[1:] for cell in row.cells}):
        source.note(f"line {rows[0].line} was skipped as a header; --no-header reads it")
    return is_header


def _has_colons(source: Source) -> bool:
    if not is_text(source) or not source.opening:
        return False
    first, *rest = source.opening
    headed = sum(_HEAD.match(line) is not None for line in rest)
    return bool(is_count(first) or _HEAD.match(first)) and headed > 0.8 * len(rest)


def _has_count(source: Source) -> bool:
    """Whether the first line counts the nodes. Without colons it might be an isolated node."""
    if not is_text(source) or not source.opening or not is_count(source.opening[0]):
        return False
    if _has_colons(source):
        return True
    rows = sum(1 for _ in source.lines("#%")) - 1
    return int(source.opening[0]) == rows and not source.preamble


def _colon_rows(source: Source, has_count: bool) -> Iterator[Row]:
    marks = "#%" if source.options.comments is None else source.options.comments
    rows = []
    for line, text in list(source.lines(marks))[has_count:]:
        if not (head := _HEAD.match(text)):
            raise source.error(f"expected `node: neighbours`, but found {quoted(text)}", line)
        rows.append((line, (head[1] or head[2]).strip().strip('"'), text[head.end() :].strip()))
    lists = [re.sub(r'"[^"]*"', "", rest) for _, _, rest in rows]
    found = (mark for mark in ",;\t" if any(mark in rest for rest in lists))
    delimiter = source.options.delimiter or next(found, SPACE)
    heads = {label for _, label, _ in rows}
    for line, label, rest in rows:
        bare = rest[1:-1] if rest.startswith("[") and rest.endswith("]") else rest
        try:
            cells = [rest] if rest in heads else split(bare, delimiter)
        except OpenQuoteError:
            raise source.error("a quote is not closed", line) from None
        yield Row(line, [tidy(cell) for cell in (label, *cells) if cell])


def _plain_rows(source: Source) -> Iterator[Row]:
    for line, cells in islice(source.table.rows(), _has_header(source), None):
        if source.table.delimiter == SPACE and cells[1:2] and cells[1].startswith("{"):
            raise source.error("is a multi-line adjacency list; save it as an edge list", line)
        yield Row(line, [tidy(cell) for cell in cells if cell])
