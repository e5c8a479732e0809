"""A table of nodes beside the edges: lone nodes, names, coordinates and other numbers."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from ..graph import Graph
from .account import title, unused
from .content import Content, counted, quoted
from .features import POSITION
from .labels import as_labels
from .node_rows import NodeRows, node_rows
from .tables.cells import tidy
from .tables.names import names_nodes, squashed, without_unit
from .tables.numbers import holds_numbers, read_columns
from .tables.table import Table

_NAMES = ("label", "name")


def with_nodes(source: Content, graph: Graph, table: Table, is_asked: bool) -> Graph:
    """The table's nodes in its order, then those that it lacks.

    A table that merely came with the edges is left out unless it has all of their ends.
    """
    wanted = source.options.node_key if is_asked or source.options.nodes is None else None
    source._applied |= {"node_key"}
    listing = node_rows(source, table, graph, wanted)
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
        nodes, example = counted(added, "node"), quoted(ids[listing.found.index(-1)])
        source.note(f"{table.source.name} adds {nodes} without edges, such as {example}")
    joined = graph._rearranged(old, labels := _labels(graph, old, ids))
    attributes, named = dict(joined.attributes), _column_of_names(listing)
    numeric = {at: name for at, name in _numeric_columns(table, listing).items() if at != named}
    for name, column in read_columns(table, numeric, map(listing.column, numeric)).items():
        attributes[name] = np.append(column, attributes.get(name, old * np.nan)[len(column) :])
    kinds = _kinds(joined, listing)
    names = _names(graph, () if named is None else listing.column(named), old, labels)
    of_kinds = (at for at, name in enumerate(listing.names) if squashed(name) == "kind")
    rest = unused(listing.names, {listing.key, -1 if named is None else named, *numeric, *of_kinds})
    which = "the nodes" if table.source.name == source.name else table.source.name
    source._taken.append(f"the key of {which} is {title(listing.names, listing.key)}{rest}")
    return replace(joined, names=names, attributes=attributes, kinds=kinds, notes=graph.notes)


def _ids(table: Table, listing: NodeRows) -> list[str]:
    ids, seen = list(map(tidy, listing.column(listing.key))), dict[str | int, int]()
    for label, node, (line, _) in zip(ids, listing.found, listing.rows, strict=True):
        if (earlier := seen.setdefault(label if node < 0 else node, line)) != line:
            reason = f"node {quoted(label)} is declared twice, first on line {earlier}"
            key = title(listing.names, listing.key)
            raise table.source.error(f"{reason}; if the key is not {key}, give --node-key", line)
    return ids


def _labels(graph: Graph, old: np.ndarray, ids: list[str]) -> Sequence[Hashable]:
    """New labels are numbers where the graph's are. One that is not makes text of them all."""
    labels = [graph.labels[node] if node >= 0 else ids[at] for at, node in enumerate(old.tolist())]
    is_numbered = all(type(label) is int for label in graph.labels)
    return as_labels([str(label).removesuffix(".0") for label in labels]) if is_numbered else labels


def _column_of_names(listing: NodeRows) -> int | None:
    """The place of the first that is headed so, and holds no types."""
    keys = {without_unit(name): at for at, name in enumerate(listing.names) if at != listing.key}
    places = [keys[key] for key in _NAMES if key in keys]
    places += [at for key, at in keys.items() if key.endswith(_NAMES) and names_nodes(key)]
    if listing.names[listing.key : listing.key + 1] == [POSITION]:  # which makes a poor name
        places += [at for key, at in keys.items() if names_nodes(key)]
    return next((place for place in places if not _holds_types(listing, place)), None)


def _holds_types(listing: NodeRows, place: int) -> bool:
    """A label is a class if it mostly repeats, and always as Neo4j heads it."""
    heading, words = listing.names[place], list(filter(None, listing.column(place)))
    return heading == ":LABEL" or (
        squashed(heading) == "label" and 2 * len(set(words)) <= len(words)
    )


def _names(
    graph: Graph, given: Sequence[str], old: np.ndarray, labels: Sequence[Hashable]
) -> list[str] | None:
    plain = list(map(str, labels))
    names = [graph.names[n] if graph.names and n >= 0 else plain[at] for at, n in enumerate(old)]
    for at, name in enumerate(given):
        names[at] = name or names[at]
    return None if names == plain else names


def _numeric_columns(table: Table, listing: NodeRows) -> dict[int, str]:
    names = dict(enumerate(listing.names)) or {c: f"column{c + 1}" for c in range(table.width)}
    return {
        place: name
        for place, name in names.items()
        if place != listing.key
        and squashed(name) not in (*_NAMES, "", "unnamed0")
        and list(names.values()).index(name) == place
        and holds_numbers(listing.column(place))
    }


def _kinds(joined: Graph, listing: NodeRows) -> Sequence[str] | None:
    """From a column `kind`. `joined` has the table's nodes first."""
    keys = list(map(squashed, listing.names))
    if "kind" not in keys or holds_numbers(words := listing.column(keys.index("kind"))):
        return joined.kinds
    before = joined.kinds or [""] * joined.node_count
    return [word.strip() or kind for word, kind in zip_longest(words, before, fillvalue="")]
