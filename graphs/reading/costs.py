"""A cost for each node, from a file."""

import os
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...framework import CritnodeError
from ..datasets import locate
from ..graph import Graph
from .content import Content, quoted
from .labels import is_count, is_missing, is_number, number
from .options import ReadOptions
from .source import Source
from .tables.cells import tidy
from .tables.names import names_nodes, squashed
from .tables.table import Row, Table

_COST_NAMES = ("cost", "price", "weight", "value")
_GROUPED = r"[1-9][0-9]{{0,2}}(?:[{0} \xa0\u202f'][0-9]{{3}})+(?:[{1}][0-9]*)?"
_THOUSANDS = {
    ".": re.compile(_GROUPED.format(",", ".")),
    ",": re.compile(_GROUPED.format(".", ",")),
}


def read_costs(source: str | os.PathLike[str], graph: Graph) -> NDArray[np.float64]:
    """The costs in node order, from rows of a label and a cost, or from one cost a line.

    `source` is a path or a data set's name, such as "BA500-costs".
    """
    file = Source.open(locate(os.fspath(source), costs=True), ReadOptions())
    table = file.table
    if not table.sample:
        raise file.error("holds no costs")
    rows = list(table.rows_from(table.body[0].line))
    if table.width == 1 or _split_at_decimal_commas(table, rows):
        by_node = _in_node_order(file, rows, graph)
    else:
        by_node = _by_label(table, rows, graph)
    mark = _decimal_mark(table, by_node)
    costs = np.empty(graph.node_count)
    for node, (line, (text,)) in enumerate(by_node):
        cost = number(
            re.sub(f"[^0-9{mark}]", "", text) if _THOUSANDS[mark].fullmatch(text) else text
        )
        if cost is None or not 0 <= cost < np.inf:
            raise file.error(
                f"the cost of node {graph.labels[node]!r} should be a number of at least 0, "
                f"but is {quoted(text) if text else 'missing'}",
                line,
            )
        costs[node] = cost
    return costs


def _split_at_decimal_commas(table: Table, rows: list[Row]) -> bool:
    """Whether rows such as `0,25` are single numbers: labels would not repeat, or stand alone."""
    numbers = [row.cells for row in rows[len(rows[0].cells) == 1 :]]
    if table.delimiter != "," or not all(len(c) <= 2 and all(map(is_count, c)) for c in numbers):
        return False
    repeats = len(numbers) - len({cells[0] for cells in numbers})
    return repeats > max(1, len(numbers) // 5) or sum(len(cells) == 1 for cells in numbers) > 1


def _in_node_order(file: Content, rows: list[Row], graph: Graph) -> list[Row]:
    rows = [Row(line, [",".join(filter(None, cells))]) for line, cells in rows]
    first = rows[0].cells[0]
    is_header = not is_number(first) and not is_missing(first) and len(rows) > graph.node_count
    rows = rows[is_header or squashed(first).startswith(_COST_NAMES) :]
    if len(rows) < graph.node_count:
        raise file.error(
            f"there are {len(rows)} costs for {graph.node_count} nodes, "
            f"so node {graph.labels[len(rows)]!r} has none",
            rows[-1].line if rows else None,
        )
    if len(rows) > graph.node_count:
        line = rows[graph.node_count].line
        raise file.error(f"there are {len(rows)} costs for {graph.node_count} nodes", line)
    return rows


def _by_label(table: Table, rows: list[Row], graph: Graph) -> list[Row]:
    file, names = table.source, rows[0].cells
    has_header = (
        not is_number(names[-1])
        and not any(map(is_number, names))
        and (len(rows) > graph.node_count or not _is_node(names[0], graph))
    )
    rows = rows[has_header:]
    if has_header and len(names) == table.width - 1:
        names = ["", *names]  # R gives its row names no heading
    label_column, cost_column = _columns(table, names if has_header else [], rows)
    found: dict[int, Row] = {}
    for line, cells in rows:
        if table.delimiter == "," and any(cells[table.width :]):
            raise file.error(f"has {len(cells)} cells where others have {table.width}", line)
        label, text = (cells[c] if c < len(cells) else "" for c in (label_column, cost_column))
        try:
            node = int(graph.nodes_labelled([tidy(label)])[0])
        except CritnodeError as error:
            raise file.error(str(error), line) from None
        if node in found:
            raise file.error(f"node {label!r} has a cost already, on line {found[node].line}", line)
        found[node] = Row(line, [text])
    if lacking := [graph.labels[node] for node in range(graph.node_count) if node not in found]:
        others = f" and {len(lacking) - 1} more" if len(lacking) > 1 else ""
        raise file.error(f"no line gives the cost of node {lacking[0]!r}{others}")
    return [found[node] for node in range(graph.node_count)]


def _is_node(label: str, graph: Graph) -> bool:
    try:
        graph.nodes_labelled([label])
    except CritnodeError:
        return False
    return True


def _columns(table: Table, names: Sequence[str], rows: list[Row]) -> tuple[int, int]:
    """The columns of the labels and of the costs."""
    used = sorted({c for row in rows for c, cell in enumerate(row.cells[: table.width]) if cell})
    keys = [squashed(name) for name in names]
    costs = [c for word in _COST_NAMES for c, key in enumerate(keys) if word in key]
    labels = [c for c, name in enumerate(names) if names_nodes(name) and c not in costs[:1]]
    labels += [c for c, name in enumerate(names) if name and c not in costs[:1] and costs]
    label_column = next(iter(labels + [c for c in used if c not in costs[:1]]), 0)
    others = [column for column in used if column != label_column]
    if len(others) > 1:
        others = [
            c for c in others if any(is_number(cell) for r in rows for cell in r.cells[c : c + 1])
        ]
    if not costs and len(others) != 1:
        raise table.source.error(
            "cannot tell which column holds the costs; head it 'cost'", table.body[0].line
        )
    return label_column, (costs or others)[0]


def _decimal_mark(table: Table, rows: list[Row]) -> str:
    """Point or comma, as the costs that can be read only one way show it."""
    marks, doubtful = set(), None
    for line, (text,) in rows:
        if last := re.search(r"[.,](?=[^.,]*$)", text):
            other = "." if last[0] == "," else ","
            if not _THOUSANDS[other].fullmatch(text):
                marks.add(last[0])
            elif not is_number(text):
                marks.add(other)
            elif last[0] == ",":
                doubtful = doubtful or (line, text)
    if len(marks) == 1:
        return marks.pop()
    if doubtful and table.delimiter != ";":
        raise table.source.error(
            f"the comma in {doubtful[1]!r} may mark decimals or thousands; use a point or nothing",
            doubtful[0],
        )
    return "," if doubtful else "."
