"""The readings of a table as a row for each node, whose neighbours fill columns or one cell."""

import re
from array import array
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..choice import Fit, Reading
from ..labels import is_missing, number
from .cells import OpenQuoteError, split, tidy
from .columns import Column, as_option, columns_of, given_columns
from .edges import Edges, check_label
from .header import Header
from .names import (
    find_ends,
    names_edge_number,
    names_neighbours,
    names_nodes,
    names_row_number,
    names_trait,
    series_of,
)
from .table import Table

_SEPARATORS = ";,|/ "  # the less likely inside a label, the earlier
_BRACKETED = re.compile(r"\[(.*)\]|\{(.*)\}|c\((.*)\)", re.DOTALL)
_FEWEST_ROWS = 3
_MOST_BEFORE_THE_NODE = 25  # columns; a survey's export starts with many of its own
_MOST_ROWS_COMPARED = 2000  # so that many of the neighbours have their own row among them


class Lists(NamedTuple):
    """The column of the node, those of its neighbours, and what parts several in one cell."""

    node: int
    neighbours: list[int]
    separator: str = ""


def readings_as_lists(table: Table, header: Header) -> Iterator[Reading[Lists]]:
    if given := given_columns(table, header):
        yield from (
            _in_one_cell(given[0], given[1:], Header([], None, []), True) if len(given) == 2 else ()
        )
        yield _across(Fit.SURE if len(given) > 2 else Fit.WEAK, given[0], given[1:], "")
    elif len(header.edges) >= _FEWEST_ROWS or header.names:
        rows = islice(table.rows_from(header.edges[0].line), _MOST_ROWS_COMPARED)
        columns = columns_of(table, header._replace(edges=list(rows)))
        is_asked = any(map(names_neighbours, header.names))
        options = []
        for position, node in enumerate(columns[: _MOST_BEFORE_THE_NODE if is_asked else 3]):
            found = [*_in_one_cell(node, columns[position + 1 :], header, position == 0)]
            found = found or [*_nominations(node, columns[position + 1 :], header)]
            options += [(_known(node, columns, found[0]), found)] if found else []
        yield from max(options, key=lambda option: option[0], default=(0, []))[1]


def _known(node: Column, columns: list[Column], reading: Reading[Lists]) -> int:
    """How many of the column's labels are named. A timestamp or a count is no node."""
    assert reading.way is not None
    _, places, separator = reading.way
    cells = (cell for column in columns if column.place in places for cell in column.labels)
    named = {item for cell in cells for item in _items(cell, separator)}
    return len(node.labels & named) + (names_nodes(node.name or "") and not node.is_aside)


def read_lists(table: Table, header: Header, lists: Lists) -> Edges:
    """A node that lists nobody has an edge with a blank end."""
    positions: dict[str, int] = {}
    width = len(header.names) or table.width
    ends, repeated = array("i"), header.row and header.row.cells
    for row in table.rows_from(header.edges[0].line):
        node, *cells = ("".join(row.cells[c : c + 1]) for c in (lists.node, *lists.neighbours))
        if row.cells == repeated or not (node or any(cells)):
            continue
        if not node:
            raise table.source.error("the row has neighbours, but no node", row.line)
        if lists.neighbours[-1] == width - 1:  # a list may run on, or have lost its quotes
            cells += row.cells[width:]
        for label in [item for cell in cells for item in _items(cell, lists.separator)] or [""]:
            for end in (node, label):
                check_label(table, row, end)
                ends.append(positions.setdefault(end, len(positions)))
    table.source.check_nodes(len(positions) - ("" in positions))
    return Edges(list(positions), np.asarray(ends, np.int32), {})


def _in_one_cell(
    node: Column, others: list[Column], header: Header, is_first: bool
) -> Iterator[Reading[Lists]]:
    """Cells that are no labels, though their items are."""
    ends = find_ends(header.names)
    if node.is_fractional or (ends and ends.certain and node.place not in ends.columns):
        return
    is_alone = is_first and len(others) == 1
    for column in (c for c in others if not (ends and ends.certain) or c.place in ends.columns):
        separator = next((s for s in _SEPARATORS if _is_parted(column, node, s)), None)
        if separator and (judged := _judge_lists(node, column, separator, is_alone)):
            claim = f"column {column} lists the neighbours of column {node}"
            option = f"--format adjacency-list {as_option((node, column))}"
            lists = Lists(node.place, [column.place], separator)
            yield Reading(judged[0], claim, judged[1], option, lists)
        if column.shares(node) and not column.is_aside and not names_trait(column.name or ""):
            return  # the other end is found, so later columns are about the edge


def _is_parted(column: Column, node: Column, separator: str) -> bool:
    if separator == "," and column.is_numeric and not names_neighbours(column.name or ""):
        return False  # the commas mark decimals
    return any(separator in cell for cell in column.labels - node.labels)


def _judge_lists(
    node: Column, column: Column, separator: str, is_alone: bool
) -> tuple[Fit, str] | None:
    unknown = column.labels - node.labels
    lists = [_items(c, separator) for c in unknown if separator in c or _BRACKETED.fullmatch(c)]
    items = [item for items in lists for item in items]
    is_named = names_neighbours(column.name or "")
    is_varied = len({len(_items(cell, separator)) for cell in column.labels}) > 1
    is_shaped = separator in ";|" and is_varied and node.is_unique
    is_shaped |= all(map(_BRACKETED.fullmatch, column.labels))
    known = node.labels | (column.labels if is_named or is_alone else set())
    share = sum(item in known for item in items) / max(len(items), 1)
    is_usual = len(lists) > 1
    if separator in "/ ":  # which labels such as JUN/FOS and Mary Ann hold too
        is_usual &= 2 * len(lists) >= len(column.labels)
    if share >= (0.5 if is_named or is_shaped else 0.9) and (is_usual or is_shaped or is_named):
        return Fit.SURE, "its items are nodes"
    why = f"its cells have items parted by {separator!r}"
    if is_named and is_shaped:
        return Fit.SURE, why
    is_likely = is_shaped and is_alone and 4 * len(lists) > len(column.filled)
    return (Fit.GOOD, why) if is_likely else None


def _nominations(node: Column, others: list[Column], header: Header) -> Iterator[Reading[Lists]]:
    """Columns such as friend1 to friend3, or any that hold the labels of a column of nodes."""
    ends = find_ends(header.names)
    is_an_end = ends is not None and node.place in ends.columns and not series_of(header.names[:2])
    if node.is_fractional or is_an_end or (ends and ends.certain and not ends.twins):
        return
    others = [column for column in others if not column.is_fractional and not column.is_aside]
    series = [others[at] for at in series_of([column.name or "" for column in others])]
    alike = [c for c in others if 2 * len(c.labels & node.labels) > len(c.labels)]
    if node.is_numeric:  # numbers agree by chance
        alike = [column for column in alike if names_neighbours(column.name or "")]
    is_like_nodes = bool(series) and series[0] in alike + [
        column for column in series if column.shares(node) and not node.is_numeric
    ]
    listed = series if series and (is_like_nodes or len(alike) < 2) else alike
    if listed is series:  # with such as Best friend, beside Second friend and Third friend
        series[:] = [
            c for c in others if c in series or (c in alike and names_neighbours(c.name or ""))
        ]
    if len(listed) < 2 or _repeats_in_rows(node, listed):
        return
    why = "they hold its labels"
    if not node.is_numeric and (is_like_nodes or listed is alike):
        is_own_kind = len(series_of([c.name or "" for c in (node, *listed)])) == len(listed)
        if node.is_unique or (listed is series and is_own_kind):
            yield _across(Fit.SURE, node, listed, why)
        return
    if not node.is_unique or node.name == "" or names_edge_number(node.name or ""):
        return
    if node.is_aside and not all(column.is_numeric for column in listed):
        return
    is_uneven = len({sum(map(is_missing, column.cells)) for column in listed}) > 1
    is_asked = all(names_neighbours(column.name or "") for column in listed)
    is_person = names_nodes(node.name or "") and not names_row_number(node.name or "")
    if is_asked and (len(listed) > 2 or is_uneven or is_person):
        yield _across(Fit.SURE, node, listed, "their names say so")
    elif all(column.labels <= node.labels for column in listed):
        if len(listed) > 2 and is_uneven:
            yield _across(Fit.SURE, node, listed, why)
        elif (is_asked and _spans(node, listed)) or (len(listed) > 2 and not node.is_aside):
            yield _across(Fit.STRONG, node, listed, why)


def _spans(node: Column, listed: list[Column]) -> bool:
    """Whether the last rows are named too. The numbers of edges run on past those of nodes."""
    last = set(node.filled[-len(node.filled) // 4 :])
    return any(not last.isdisjoint(column.labels) for column in listed)


def _repeats_in_rows(node: Column, listed: list[Column]) -> bool:
    """Ratings and a matrix's entries repeat within a row, and nobody names themselves."""
    rows = zip(node.cells, *(column.cells for column in listed), strict=True)
    kept = ([c for c in row if c in node.labels and not is_missing(c)] for row in rows)
    repeats = sum(len(set(row)) < len(row) for row in kept)
    is_binary = all(number(cell) in (0, 1) for column in listed for cell in column.labels)
    return is_binary or 5 * repeats > len(node.cells)


def _across(fit: Fit, node: Column, listed: list[Column], why: str) -> Reading[Lists]:
    claim = f"the columns {', '.join(map(str, listed))} list the neighbours of column {node}"
    lists = Lists(node.place, [column.place for column in listed])
    option = as_option((node, *listed))
    return Reading(fit, claim, why, option, lists, is_plain=not why)


def _items(cell: str, separator: str) -> list[str]:
    if not separator:
        return [cell] if cell else []
    if bracketed := _BRACKETED.fullmatch("c" * cell.startswith("(") + cell):
        cell = next(filter(None, bracketed.groups()), "")
    try:
        items = split(cell, separator) if cell.strip() else []
    except OpenQuoteError:
        items = cell.split(separator)
    return [tidy(item[1:-1] if item[0] == item[-1] == "'" else item) for item in items if item]
