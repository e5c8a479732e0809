"""Edge lists and edge tables, as text or in a workbook."""

import re
from itertools import islice

import numpy as np

from ....framework import register
from ...graph import Graph
from ..assembly import Assembly, Named, Numbered
from ..content import Content, quoted
from ..format import Format
from ..labels import as_labels, in_numeric_order, is_count, near_twins
from ..source import Source
from ..tables.cells import tidy
from ..tables.edges import Edges, read_edges
from ..tables.ends import end_columns
from ..tables.header import Header, find_header, is_like
from ..tables.names import names_nodes, squashed
from ..tables.table import Table

_FEWEST_EDGES_TO_DOUBT = 8  # in fewer, a pair of nodes apart from the rest is no surprise
_OPEN_BRACKET = re.compile(r"[(\[{][^)\]}]*")


@register("format")
class EdgeList(Format):
    """A row for each edge: text, CSV, TSV, STRING or an Excel sheet."""

    extensions = ("csv", "tsv", "txt", "xlsx", "edges", "string")
    options = ("columns", "header", "delimiter", "comments", "sheet")

    def read(self, source: Source) -> Graph:
        header, edges = edge_table(source)
        if sized := _with_declared_size(source.table, header, edges):
            return sized
        _check_first_row(source.table, header, edges)
        if source.table.node_sheet:
            return _with_node_sheet(source.table.node_sheet, edges, _is_directed(header))
        return graph_of(source, edges, _is_directed(header))


def edge_table(source: Source) -> tuple[Header, Edges]:
    table = source.table
    if not table.sample:
        raise source.error("holds no edges")
    header = find_header(table)
    if not header.edges:
        raise source.error("holds a header, but no edges", table.body[0].line)
    columns = end_columns(table, header)
    if all(_OPEN_BRACKET.fullmatch(row.cells[0]) for row in header.edges) and 0 in columns:
        raise source.error("the rows start with brackets; remove them", header.edges[0].line)
    edges = read_edges(table, header, columns)
    table.note_title()
    table.note_doubtful_comments()
    return header, edges


def graph_of(source: Content, edges: Edges, directed: bool) -> Graph:
    labels, ends = in_numeric_order(edges.labels, edges.ends)
    if isinstance(labels[0], str):
        _note_odd_labels(source, edges.labels)
    assembly = Assembly(source)
    assembly.directed = directed
    return assembly.labelled(labels, ends, edges.columns)


def _note_odd_labels(source: Content, labels: list[str]) -> None:
    if twins := near_twins(labels):
        source.note(f"{' and '.join(map(quoted, twins))} are spelt differently, so are two nodes")
    words = list(islice((label for label in labels if not is_count(label)), 3))
    if 0 < len(words) <= 2 and len(labels) > 2 * len(words):
        source.note(f"{quoted(words[0])} was read as a node, though the others are numbers")


def _is_directed(header: Header) -> bool:
    """Gephi says so in the column Type."""
    types = [column for column, name in enumerate(header.names) if squashed(name) == "type"]
    return any(
        squashed("".join(r.cells[c : c + 1])) == "directed" for c in types for r in header.edges
    )


def _with_declared_size(table: Table, header: Header, edges: Edges) -> Graph | None:
    """The graph, if the first row is `nodes`, `nodes edges` or `nodes nodes edges`."""
    source, (line, cells) = table.source, table.sample[0]
    if source.options.header is False or len(cells) > 3 or not all(map(is_count, cells)):
        return None
    is_row = line == header.edges[0].line
    ends = edges.ends[2 * is_row :]
    count, rows = int(cells[0]), len(ends) // 2
    if len(cells) > 1 and (int(cells[-1]) != rows or len(set(cells[:-1])) > 1 or rows < 2):
        return None
    if not all(is_count(label) and label == str(int(label)) for label in edges.labels):
        return None
    ids = np.array(edges.labels, np.int64)[ends]
    first = min(int(ids.min()), 1)
    if not count / 2 <= ids.max() < count + first:
        return None
    if is_row and len(cells) == table.width == 2 and count in ids and rows in ids:
        raise source.error(
            "this may count the nodes and edges, or be an edge; give --header or --no-header", line
        )
    source.note(f"line {line} was read as the graph's size; --no-header turns that off")
    columns = {name: column[is_row:] for name, column in edges.columns.items()}
    return Numbered(source, count, line).labelled(range(first, first + count), ids - first, columns)


def _check_first_row(table: Table, header: Header, edges: Edges) -> None:
    """A header in unknown words shows as two nodes that have nothing to do with the others."""
    if header.names or table.source.options.header is not None or len(edges.labels) < 4:
        return
    if edges.ends[1] != 1 or edges.ends[2:].min() < 2:
        return
    pair, line = edges.labels[:2], header.edges[0].line
    if any(is_like(label, edges.labels[2:1000]) for label in pair):
        return
    leaves = (np.bincount(edges.ends) == 1)[edges.ends].reshape(-1, 2)
    if len(leaves) >= _FEWEST_EDGES_TO_DOUBT and leaves.all(axis=1).sum() == 1:
        raise table.source.error(
            f"{quoted(pair[0])} and {quoted(pair[1])} occur nowhere else, so may be a header; "
            "give --header or --no-header",
            line,
        )
    table.source.note(f"line {line} was read as an edge; if it is a header, give --header")


def _with_node_sheet(sheet: Table, edges: Edges, directed: bool) -> Graph:
    """The graph with the isolated nodes, names and attributes of a workbook's sheet of nodes."""
    source, (_, names) = sheet.source, sheet.body[0]
    rows = list(sheet.rows_from(sheet.body[0].line))
    is_headed = any(map(names_nodes, names))
    rows, keys = rows[is_headed:], [squashed(name) if is_headed else "" for name in names]
    listed = [{tidy(row.cells[column]) for row in rows} for column in range(len(names))]
    ids = max(range(len(names)), key=lambda column: len(listed[column].intersection(edges.labels)))
    if not listed[ids].issuperset(edges.labels):
        source.note("the sheet of nodes was left out, as it lacks some ends of edges")
        return graph_of(source, edges, directed)
    graph = Named(source)
    graph.directed = directed
    for line, cells in rows:
        node = graph.declare(tidy(cells[ids]) or None, line)
        for column, cell in enumerate(cells):
            if column != ids and keys[column] in ("label", "name"):
                graph.names[node] = cell
            elif column != ids and keys[column]:
                graph.describe(node, names[column], cell)
    ends = [graph.positions[edges.labels[end]] for end in edges.ends]
    return graph.labelled(as_labels(list(graph.positions)), ends, edges.columns)
