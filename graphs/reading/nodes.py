"""A table of nodes beside the edges: lone nodes, names, coordinates and other numbers."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from ..graph import Graph
from .content import Content, counted, quoted
from .labels import as_labels, is_number
from .tables.cells import tidy
from .tables.names import names_nodes, names_row_number, squashed
from .tables.numbers import holds_numbers, read_columns
from .tables.table import Row, Table

_NAMES = ("label", "name")


class _Listing(NamedTuple):
    """`found` has for each row its node in the graph, or -1."""

    names: list[str]
    rows: list[Row]
    key: int
    found: list[int]

    def column(self, place: int) -> list[str]:
        return ["".join(row.cells[place : place + 1]) for row in self.rows]


def with_nodes(source: Content, graph: Graph, table: Table, is_asked: bool) -> Graph:
    """The table's nodes in its order, then those that it lacks.

    A table that merely came with the edges is left out unless it has all of their ends.
    """
    listing = _listing(table, graph)
    lacking = np.setdiff1d(np.arange(graph.node_count), listing.found)
    if len(lacking):
        example = quoted(str(graph.labels[lacking[0]]))
        if not is_asked:
            source.note(f"the table of nodes was left out, as it lacks ends such as {example}")
            return graph
        if len(lacking) == graph.node_count:
            raise table.source.error(f"no column holds the graph's nodes, such as {example}")
        nodes = counted(len(lacking), "node")
        source.note(f"{table.source.name} lacks {nodes} of the graph, such as {example}")
    ids, old = _ids(table, listing), np.concatenate([listing.found, lacking]).astype(np.int64)
    source.check_nodes(len(old))
    if is_asked and (added := listing.found.count(-1)):
        source.note(f"{table.source.name} adds {counted(added, 'node')} without edges")
    joined = graph._rearranged(old, labels := _labels(graph, old, ids))
    attributes = dict(joined.attributes)
    for name, column in _numbers(table, listing).items():
        attributes[name] = np.append(column, attributes.get(name, old * np.nan)[len(column) :])
    names, kinds = _names(graph, listing, old, labels), _kinds(joined, listing)
    return replace(joined, names=names, attributes=attributes, kinds=kinds, notes=graph.notes)


def _listing(table: Table, graph: Graph) -> _Listing:
    """The key is the column that has the most of the graph's labels, or of its names."""
    if not table.sample:
        raise table.source.error("holds no nodes")
    known = {name: node for node, name in enumerate(graph.names or ())}
    known = known if len(known) == graph.node_count else {}
    known |= {tidy(str(label)): node for node, label in enumerate(graph.labels)}
    first, *rows = table.rows_from(table.body[0].line)
    names = [""] * (table.width == len(first.cells) + 1) + first.cells  # R heads no row names
    places = range(max(table.width, len(first.cells)))
    columns = [[_id(row, place, known) for row in rows] for place in places]
    headings = [*names, *[""] * len(places)]
    key = max(places, key=lambda c: (len(known.keys() & columns[c]), _keyness(headings[c])))
    recurs = any(cell in column for cell, column in zip(names, columns, strict=False) if cell)
    is_named = any(map(names_nodes, names))
    is_named |= len(names) > 1 and not any(map(is_number, names)) and not recurs
    is_text = not is_number(_id(first, key, known)) and all(map(is_number, columns[key]))
    if table.is_written and (_id(first, key, known) in known or not (is_named or is_text)):
        names, rows = [], [first, *rows]
    return _Listing(names, rows, key, [known.get(_id(row, key, known), -1) for row in rows])


def _keyness(name: str) -> int:
    """A column that only numbers the rows may hold the graph's labels by chance."""
    return -1 if names_row_number(name) and squashed(name) != "id" else names_nodes(name)


def _id(row: Row, place: int, known: dict[str, int]) -> str:
    text = tidy("".join(row.cells[place : place + 1]))
    return text if text in known or text.removesuffix(".0") not in known else text[:-2]


def _ids(table: Table, listing: _Listing) -> list[str]:
    ids, seen = list(map(tidy, listing.column(listing.key))), dict[str | int, int]()
    for label, node, (line, _) in zip(ids, listing.found, listing.rows, strict=True):
        if not label:
            raise table.source.error("a node has no id", line)
        if (earlier := seen.setdefault(label if node < 0 else node, line)) != line:
            reason = f"node {quoted(label)} is declared twice, first on line {earlier}"
            raise table.source.error(reason, line)
    return ids


def _labels(graph: Graph, old: np.ndarray, ids: list[str]) -> Sequence[Hashable]:
    """New labels are numbers where the graph's are. One that is not makes text of them all."""
    labels = [graph.labels[node] if node >= 0 else ids[at] for at, node in enumerate(old.tolist())]
    is_numbered = all(type(label) is int for label in graph.labels)
    return as_labels([str(label).removesuffix(".0") for label in labels]) if is_numbered else labels


def _names(
    graph: Graph, listing: _Listing, old: np.ndarray, labels: Sequence[Hashable]
) -> list[str] | None:
    keys = {squashed(name): at for at, name in enumerate(listing.names) if at != listing.key}
    places = [keys[key] for key in _NAMES if key in keys]
    places += [at for key, at in keys.items() if key.endswith(_NAMES) and names_nodes(key)]
    plain = list(map(str, labels))
    names = [graph.names[n] if graph.names and n >= 0 else plain[at] for at, n in enumerate(old)]
    for at, name in enumerate(listing.column(places[0]) if places else ()):
        names[at] = name or names[at]
    return None if names == plain else names


def _numbers(table: Table, listing: _Listing) -> dict[str, np.ndarray]:
    names = dict(enumerate(listing.names)) or {c: f"column{c + 1}" for c in range(table.width)}
    names = {
        place: name
        for place, name in names.items()
        if place != listing.key
        and squashed(name) not in (*_NAMES, "", "unnamed0")
        and list(names.values()).index(name) == place
        and holds_numbers(listing.column(place))
    }
    return dict(read_columns(table, names, map(listing.column, names)))


def _kinds(joined: Graph, listing: _Listing) -> Sequence[str] | None:
    """From a column `kind`. `joined` has the table's nodes first."""
    keys = list(map(squashed, listing.names))
    if "kind" not in keys or holds_numbers(words := listing.column(keys.index("kind"))):
        return joined.kinds
    before = joined.kinds or [""] * joined.node_count
    return [word.strip() or kind for word, kind in zip_longest(words, before, fillvalue="")]
