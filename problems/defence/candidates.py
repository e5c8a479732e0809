"""The links that may be added: their ends, their direction and their numbers."""

import logging
import os
from collections.abc import Iterable, Mapping, Set
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from ...engine.arrays import Counts, Reals
from ...framework import CritnodeError, under
from ...graphs import Graph, read_graph
from ...graphs.coordinates import coordinates_of
from ...graphs.extension import edge_keys, with_links
from ...graphs.items import LinkItems
from ...graphs.listing import keys_of
from ...graphs.reading.tables.frames import is_frame
from ...graphs.reading.tables.names import squashed
from ..amounts import amounts_of, attribute_in

LENGTH = "length"
_LENGTHS = (LENGTH, "len", "distance", "dist", "km", "miles")
_NEAREST = 6  # nodes that each is paired with, where there are coordinates
_MOST_PAIRS = 200_000  # two edges apart; hubs alone could make billions
_EARTH_RADIUS = 6371.0  # km
_log = logging.getLogger("critnode")


class Candidates:
    """Possible links, from what a user gave, or else between near nodes.

    Attributes:
        ends: A row for each, with the positions of its two nodes.
        one_way: Whether they lead only from the first to the second, as all of the graph's do.
    """

    def __init__(self, graph: Graph, given: Any, lengths: Any) -> None:
        """`lengths` is the objective's source of lengths, if it has one."""
        self._graph, self._lengths = graph, lengths
        self.one_way = bool(len(graph.links) and graph.links.one_way.all())
        self._given: dict[str, Reals] = {}
        self._between: Counts | None = None  # for a pair two edges apart, a node on the way
        self._noted: set[str] = set()
        self._checked: dict[str, Reals] = {}  # by the name of an attribute or a file
        self._has_order = given is not None and not _is_table(given)
        if given is None:
            self.ends = self._near_pairs()
        else:
            self.ends, self._given = (_listed if self._has_order else _read)(graph, given)
            self._drop_repeats()

    def __len__(self) -> int:
        return len(self.ends)

    def label(self, link: int) -> tuple[Any, ...]:
        return tuple(self._graph.labels[end] for end in self.ends[link].tolist())

    def labelled(self, pairs: Iterable[Any]) -> Counts:
        places = {key: link for link, key in enumerate(self._keys(self.ends).tolist())}
        ends, found = _listed(self._graph, pairs)[0], []
        for key, pair in zip(self._keys(ends).tolist(), ends.tolist(), strict=True):
            if key not in places:
                named = tuple(self._graph.labels[end] for end in pair)
                raise CritnodeError(f"the link {named!r} is not among the candidates")
            found.append(places[key])
        return np.array(found, np.int64)

    @cached_property
    def attributes(self) -> dict[str, Reals]:
        """A number for each attribute of the graph's links; NaN where none can be estimated."""
        edge = self._graph.links.edge
        by_link = {name: column[edge] for name, column in self._graph.edge_attributes.items()}
        by_link |= self._graph.links.attributes
        return {name: self._filled(name, column) for name, column in by_link.items()}

    def numbers(self, source: Any, of_links: Reals) -> Reals:
        """What each gets of the numbers that `source` gives the links. An estimate is noted."""
        named = attribute_in(source, self.attributes) if isinstance(source, str) else None
        name = named[0] if named else os.fspath(source) if isinstance(source, str | Path) else ""
        if name in self._checked:
            return self._checked[name]
        found = self.attributes[name] if named else self._filled(source, of_links)
        what = repr(name) if named else f"number in {name or 'the list or mapping'}"
        for link in np.flatnonzero(~(np.isfinite(found) & (found >= 0)))[:1].tolist():
            reason = f"has the {what} {found[link]:g}; expected a number from 0"
            if np.isnan(found[link]):
                reason = f"has no {what}, and no coordinates to tell it from; give it an attribute"
            raise CritnodeError(f"the candidate {self.label(link)!r} {reason}")
        if name not in self._noted and np.isnan(self._given.get(name, np.nan)).any():
            self._noted.add(name)
            rule = "the median of the other links'"
            if self._is_length(name if named else source):
                is_around = self._between is not None
                rule = "that of a way round" if is_around else "in step with its straight distance"
            _log.warning("where a candidate has no %s, it is taken to be %s", what, rule)
        self._checked |= {name: found} if name else {}
        return found

    def costs(self, given: Any) -> Reals:
        """From an attribute, `length`, a file, a mapping by pairs or a list."""
        if isinstance(given, str) and given in self.attributes:
            given = self.numbers(given, np.empty(0))
        elif isinstance(given, str) and given == LENGTH and LENGTH not in self._given:
            if self._points is None:
                raise CritnodeError("the links have no 'length', and the nodes no coordinates")
            given = self._distances(self.ends)
        elif isinstance(given, list | tuple | np.ndarray) and not self._has_order:
            raise CritnodeError("these candidates have no set order; give a mapping by pairs")
        columns = dict.fromkeys(self._given, np.empty(0))
        lone = Graph.from_arrays([], [], self._graph.labels, edge_attributes=columns)
        items = LinkItems(with_links(lone, self.ends, self.one_way, self._given))
        return amounts_of(items, given, "cost", by_edges=True)

    def _is_length(self, source: Any) -> bool:
        if isinstance(source, str):
            is_named = isinstance(self._lengths, str) and attribute_in(self._lengths, {source: 0})
            return squashed(source) in _LENGTHS or bool(is_named)
        return source is self._lengths

    def _filled(self, source: Any, of_links: Reals) -> Reals:
        """The candidates' own numbers. A missing length follows the distance, and else a median."""
        links, is_known = self._graph.links, ~np.isnan(of_links)
        estimate = np.full(len(self), np.nan)
        if not self._is_length(source):
            estimate[:] = np.median(of_links[is_known]) if is_known.any() else np.nan
        elif self._between is not None:
            shortest = np.full(self._graph.edge_count, np.nan)
            np.fmin.at(shortest, links.edge, of_links)
            keys = edge_keys(self._graph.edges())
            legs = (edge_keys(np.column_stack([end, self._between])) for end in self.ends.T)
            estimate = np.add(*(shortest[np.searchsorted(keys, leg)] for leg in legs))
        elif self._points is not None:
            straight = self._distances(links.ends)
            if (is_known := is_known & (straight > 0)).any():
                detour = np.median(of_links[is_known] / straight[is_known])
                estimate = detour * self._distances(self.ends)
        given = self._given.get(source, estimate) if isinstance(source, str) else estimate
        return np.where(np.isnan(given), estimate, given)

    @cached_property
    def _points(self) -> Reals | None:
        """Degrees become points on a globe, in km."""
        if not (found := coordinates_of(self._graph)):
            return None
        if not found.are_degrees:
            return found.points
        east, north = np.radians(found.points).T
        axes = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
        points: Reals = _EARTH_RADIUS * np.column_stack(axes)
        return points

    def _distances(self, ends: Any) -> Reals:
        points = self._points
        assert points is not None
        straight: Reals = np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1)
        if points.shape[1] == 3:
            return 2 * _EARTH_RADIUS * np.arcsin(np.minimum(straight / (2 * _EARTH_RADIUS), 1))
        return straight

    def _near_pairs(self) -> Counts:
        rows = _two_apart(self._graph) if self._points is None else _nearest(self._points)
        keys, first = np.unique(edge_keys(rows[:, :2]), return_index=True)
        rows = rows[first[~np.isin(keys, edge_keys(self._graph.edges()), assume_unique=True)]]
        ends = np.sort(rows[:, :2], axis=1).astype(np.int64)
        if self._points is None:
            self._between = np.tile(rows[:, 2], 1 + self.one_way)
        return np.concatenate([ends, ends[:, ::-1]]) if self.one_way else ends

    def _keys(self, ends: Counts) -> Counts:
        return keys_of(ends[:, 0], ends[:, 1]) if self.one_way else edge_keys(ends)

    def _drop_repeats(self) -> None:
        _, first, same = np.unique(self._keys(self.ends), return_index=True, return_inverse=True)
        for name, column in self._given.items():
            differs = ~np.isclose(column, column[first[same]], equal_nan=True)
            for link in np.flatnonzero(differs)[:1].tolist():
                raise CritnodeError(f"{self.label(link)!r} is listed twice, with another {name!r}")
        kept = np.sort(first)
        self.ends = self.ends[kept]
        self._given = {name: column[kept] for name, column in self._given.items()}


def _is_table(given: Any) -> bool:
    is_graph = isinstance(given, Graph) or hasattr(given, "number_of_edges")
    return is_graph or isinstance(given, str | os.PathLike) or is_frame(given)


def _read(graph: Graph, source: Any) -> tuple[Counts, dict[str, Reals]]:
    """As a directed graph, so that each row keeps its first and its second end."""
    table = source if isinstance(source, Graph) else read_graph(source, directed=True)
    for note in table.notes:
        if note := note.rpartition("follows direction)")[2].removeprefix(", "):
            _log.warning("candidates: %s", note)
    nodes = graph.nodes_labelled(table.labels)
    return nodes[table.links.ends], dict(table.links.attributes)


def _listed(graph: Graph, given: Any) -> tuple[Counts, dict[str, Reals]]:
    form = "a pair of labels, perhaps with its numbers, as in ('a', 'b', {'length': 2})"
    if isinstance(given, dict) or not isinstance(given, Iterable):
        raise CritnodeError(f"expected a file or a list, in which each is {form}")
    rows = sorted(given, key=repr) if isinstance(given, Set) else list(given)
    ends, columns = np.empty((len(rows), 2), np.int64), dict[str, Reals]()
    for at, row in enumerate(rows):
        cells = list(row) if isinstance(row, list | tuple | np.ndarray) else []
        numbers = cells.pop() if len(cells) == 3 and isinstance(cells[2], Mapping) else {}
        with under(at):
            if len(cells) != 2:
                raise CritnodeError(f"expected {form}, but found {row!r:.60}")
            ends[at] = graph.nodes_labelled(cells)
            if ends[at, 0] == ends[at, 1]:
                raise CritnodeError(f"{row!r:.60} joins a node to itself")
            for name, number in numbers.items():
                if isinstance(number, bool) or not isinstance(number, Real):
                    raise CritnodeError(f"its {name!r} should be a number, but is {number!r:.60}")
                if name not in columns:
                    columns[name] = np.full(len(rows), np.nan)
                columns[name][at] = number
    return ends, columns


def _nearest(points: Reals) -> Counts:
    from scipy.spatial import KDTree

    placed = np.flatnonzero(np.isfinite(points).all(axis=1))
    count = min(_NEAREST + 1, len(placed))
    near = placed[KDTree(points[placed]).query(points[placed], count)[1]]
    pairs = np.column_stack([np.repeat(placed, count), near.ravel()])
    apart: Counts = pairs[pairs[:, 0] != pairs[:, 1]]
    return apart


def _two_apart(graph: Graph) -> Counts:
    """Rows of two neighbours of a node, and that node.

    Each neighbour is paired with the next in the node's list, then with the one after that, and so
    on while the rows are few enough.
    """
    middle = np.repeat(np.arange(graph.node_count), graph.degrees)
    at, rows, count = np.arange(len(middle)), [np.empty((0, 3), np.int64)], 0
    while len(at) and count < _MOST_PAIRS:
        shift = len(rows)
        at = at[at + shift < graph.offsets[middle[at] + 1]]
        ends = graph.neighbours[at], graph.neighbours[at + shift]
        rows.append(np.column_stack([*ends, middle[at]]))
        count += len(at)
    return np.concatenate(rows)
