"""Edge lists and edge tables, as text, in a workbook or in a data frame."""

import re
from collections.abc import Hashable, Sequence
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ....framework import register
from ...graph import Graph
from ..account import title, unused
from ..assembly import Assembly, Numbered
from ..choice import Fit, Reading, decide
from ..contacts import with_contacts
from ..content import Content, quoted
from ..format import Read, TableFormat
from ..labels import in_numeric_order, is_count, is_number, near_twins
from ..nodes import with_nodes
from ..source import Source
from ..tables.cells import is_tuple
from ..tables.edges import Edges, read_edges
from ..tables.ends import readings_as_edges
from ..tables.gaps import without_gaps
from ..tables.header import Header, find_header, is_like
from ..tables.ids import mended
from ..tables.numbers import numeric_columns
from ..tables.sample import Pair
from ..tables.table import Table
from ..tables.words import WAYS, word_columns
from ..weights import rows_of_ties

_FEWEST_EDGES_TO_DOUBT = 8  # in fewer, a pair of nodes apart from the rest is no surprise
_OPEN_BRACKET = re.compile(r"[(\[{][^)\]}]*")


@register("format")
class EdgeList(TableFormat):
    """A row for each edge: text, CSV, TSV, STRING, a workbook's sheet or Parquet."""

    extensions = ("csv", "tsv", "txt", "xlsx", "xls", "ods", "parquet", "edges", "string")
    options = ("columns", "header", "delimiter", "comments", "sheet")

    def readings(self, source: Source) -> list[Reading[Read]]:
        if len(source.options.columns or ()) > 2:
            claim, why = "an edge has two ends", "--columns names more"
            return [Reading(Fit.WEAK, claim, why, "--format adjacency-list reads them as lists")]
        return [
            reading.by(lambda ends: partial(_graph, source, ends))
            for reading in _readings(source.table)
        ]

    def read(self, source: Source) -> Graph:
        return decide(source, self.readings(source))()


def edge_table(source: Source) -> tuple[Edges, int]:
    """The edges, and the number of rows that were listed."""
    table = source.table
    edges = listed_edges(table, columns := decide(source, _readings(table)))
    whole = with_contacts(source, find_header(table), columns, without_gaps(source, edges))
    return whole, len(edges.ends) // 2


def graph_of(source: Source, edges: Edges, directed: bool = False) -> Graph:
    """With the nodes that the file lists beside them."""
    table = source.table
    labels, ends = in_numeric_order(edges.labels, edges.ends)
    if table.objects:
        given: list[Hashable] = [table.objects.get(text, text) for text in edges.labels]
        if not all(type(label) is int for label in given):
            labels, ends = given, edges.ends
    if labels and isinstance(labels[0], str):
        _note_odd_labels(source, edges.labels)
    assembly = Assembly(source)
    assembly.directed = directed
    assembly.ids += edges.words.get("id", ())
    assembly.link_kinds += edges.words.get("kind", ())
    if len(ways := _ways(source, edges.words.get("direction", ()))):
        assembly.one_way = bytearray(ways != 0)
        pairs = np.reshape(ends, (-1, 2))
        ends = np.where(ways[:, None] < 0, pairs[:, ::-1], pairs).ravel()
    graph = assembly.labelled(labels, ends, edges.columns, clocks=edges.clocks)
    return with_nodes(source, graph, table.node_sheet, False) if table.node_sheet else graph


def note_skipped(table: Table, header: Header) -> None:
    table.note_title()
    if header.units:
        table.source.note(f"line {header.units.line} was skipped as a row of units")
    table.note_doubtful_comments()


def _readings(table: Table) -> list[Reading[Pair]]:
    advice = "name a file that has a row for each edge"
    if not table.sample:
        return [Reading(Fit.NONE, "holds no edges", "it has no rows", advice)]
    if not (header := find_header(table)).edges:
        claim, line = "holds a header, but no edges", table.body[0].line
        return [Reading(Fit.NONE, claim, "no row follows it", advice, line=line)]
    return readings_as_edges(table, header)


def listed_edges(table: Table, columns: Pair) -> Edges:
    header = find_header(table)
    firsts, seconds = (["".join(r.cells[c : c + 1]) for r in header.edges] for c in (0, 1))
    are_pairs = all(map(is_tuple, firsts)) and not any(map(is_tuple, seconds))
    is_bracketed = all(map(_OPEN_BRACKET.fullmatch, firsts)) or (
        are_pairs and all(not cell or is_number(cell) for cell in seconds) and not header.names
    )
    if is_bracketed and 0 in columns and table.is_written:
        raise table.source.error("the rows start with brackets; remove them", header.edges[0].line)
    edges = mended(table, read_edges(table, header, columns))
    note_skipped(table, header)
    one, other = (title(header.names, place) for place in columns)
    table.source._taken.append(f"the ends are {one} and {other}{unread_columns(header, columns)}")
    return edges


def unread_columns(header: Header, ends: Pair) -> str:
    used = {*ends, *numeric_columns(header, ends), *word_columns(header, ends).values()}
    return unused(header.names, used)


def _graph(source: Source, columns: Pair) -> Graph:
    table = source.table
    header, edges = find_header(table), listed_edges(table, columns)
    source._ends = [name for place, name in enumerate(header.names) if place in columns]
    if table.is_written and not table.node_sheet:
        if sized := _with_declared_size(source, header, edges):
            return sized
        check_first_row(table, header, edges, _FEWEST_EDGES_TO_DOUBT)
    edges = without_gaps(source, edges, is_written=table.is_written)
    edges = with_contacts(source, header, columns, edges)
    weights = edges.clocks.others(edges.columns) if edges.clocks else edges.columns
    return graph_of(source, edges.only(rows_of_ties(source, edges.ends, weights)))


def _note_odd_labels(source: Content, labels: list[str]) -> None:
    if twins := near_twins(labels):
        source.note(f"{' and '.join(map(quoted, twins))} are spelt differently, so are two nodes")
    words = list(islice((label for label in labels if not is_count(label)), 3))
    if 0 < len(words) <= 2 and len(labels) > 2 * len(words):
        source.note(f"{quoted(words[0])} was read as a node, though the others are numbers")


def _ways(source: Content, cells: Sequence[str]) -> NDArray[np.int8]:
    """The cells of a column of directions as `WAYS`, or none if one of them is unknown."""
    ways = {cell: WAYS.get(cell.lower()) for cell in dict.fromkeys(cells)}
    for odd in (cell for cell, way in ways.items() if way is None):
        source.note(f"the column of directions was left out, as {quoted(odd)} is not yes or no")
        return np.empty(0, np.int8)
    return np.array([ways[cell] for cell in cells], np.int8)


def _with_declared_size(source: Source, header: Header, edges: Edges) -> Graph | None:
    """The graph, if the first row is `nodes`, `nodes edges` or `nodes nodes edges`."""
    table = source.table
    line, cells = table.sample[0]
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
    is_range = count / 2 <= ids.max() < count + first
    # Where the ids have gaps, the size may count those that occur.
    is_long = len(cells) > 1 and rows >= _FEWEST_EDGES_TO_DOUBT
    if not is_range and not (is_long and len(mentioned := np.unique(ends)) == count):
        return None
    is_doubtful = is_row and len(cells) == table.width == 2 and count in ids and rows in ids
    why = "the ids and the rows agree with it"
    as_size = Reading(
        Fit.GOOD, f"line {line} is the graph's size", why, "--header", True, line=line
    )
    fit = Fit.GOOD if is_doubtful and not source.options.header else Fit.WEAK
    decide(source, [as_size, _as_edge(fit, line)])
    columns = {name: column[is_row:] for name, column in edges.columns.items()}
    if not is_range:
        labels = [edges.labels[node] for node in mentioned.tolist()]
        places = np.searchsorted(mentioned, ends).astype(np.int32)
        return graph_of(source, Edges(labels, places, columns))
    return Numbered(source, count, line).labelled(range(first, first + count), ids - first, columns)


def check_first_row(table: Table, header: Header, edges: Edges, fewest: int) -> None:
    """A header in unknown words shows as two nodes that have nothing to do with the others."""
    if header.names or table.source.options.header is not None or len(edges.labels) < 4:
        return
    if edges.ends[1] != 1 or edges.ends[2:].min() < 2:
        return
    pair, line = edges.labels[:2], header.edges[0].line
    if any(is_like(label, edges.labels[2:1000]) for label in pair):
        return
    leaves = (np.bincount(edges.ends) == 1)[edges.ends].reshape(-1, 2)
    is_doubtful = len(leaves) >= fewest and leaves.all(axis=1).sum() == 1
    why = f"{quoted(pair[0])} and {quoted(pair[1])} occur nowhere else"
    fit = Fit.GOOD if is_doubtful else Fit.FAIR
    as_header = Reading(fit, f"line {line} is a header", why, "--header", True, line=line)
    decide(table.source, [as_header, _as_edge(Fit.GOOD, line)])


def _as_edge(fit: Fit, line: int) -> Reading[bool]:
    return Reading(fit, f"line {line} is an edge", "", "--no-header", False, True, line)
