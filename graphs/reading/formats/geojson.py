"""GeoJSON lines, joined by their named ends or else where their end points meet."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from ....framework import register
from ...graph import Graph
from ..choice import decide
from ..content import counted, quoted
from ..features import (
    Feature,
    Features,
    Point,
    features_of,
    is_geojson,
    points_table,
    position_text,
    properties_table,
)
from ..format import Format
from ..nodes import with_nodes
from ..source import Source
from ..tables.columns import as_option, column_at, given_columns
from ..tables.edges import read_edges
from ..tables.ends import named_ends
from ..tables.gaps import without_gaps
from ..tables.header import find_header
from ..tables.sample import Pair, Sample
from .edge_list import graph_of, listed_edges, unread_columns

_ENDS = ("<start>", "<end>")  # head the columns that hold the end points
_NEAR = 0.01  # of the usual distance between a line's ends: a gap that nobody drew on purpose


@register("format", "geojson")
class GeoJson(Format):
    """GeoJSON lines with their properties, and any points as a table of nodes."""

    extensions = ("geojson",)
    options = ("columns",)

    def is_announced(self, source: Source) -> bool:
        return is_geojson(source)

    def read(self, source: Source) -> Graph:
        features = features_of(source)
        lines, points = features.of_kind("line"), features.of_kind("point")
        if not lines:
            advice = "give points to --nodes, beside a file of edges" if points else "export those"
            raise source.error(f"has no lines; {advice}")
        if names := _named_ends(source, lines):
            # What has no place on the map is an edge if it names two ends, and else a node.
            found = features.of_kind("line", "")
            lines = [f for f in found if f.paths or any(name in f.properties for name in names)]
            found = features.of_kind("point", "")
            points = [f for f in found if f.paths or f.properties.keys().isdisjoint(names)]
            graph, places = _by_names(source, lines, names)
        else:
            graph, places = _by_places(source, lines)
        features.note_others(source, "line", "point", *[""] * bool(names))
        graph = _placed(graph, features, places)
        if points and source.options.nodes is None:
            return with_nodes(source, graph, points_table(source, features, points), False)
        features.note_others(source, *{f.kind for f in features.all} - {"point"})
        return graph


def _named_ends(source: Source, lines: Sequence[Feature]) -> list[str]:
    """The two properties that name them, if there are such and the map bears them out."""
    table = properties_table(source, [line.properties for line in lines])
    header = find_header(table)
    if given := given_columns(table, header):
        if len(given) > 2:
            raise source.error("a line has two ends, but --columns names more")
        return [header.names[column.place] for column in given]
    sample = Sample(table, header)
    readings = [r for r in named_ends(sample) if r.way and not sample.pairing(*r.way).are_facts]
    if not readings:
        return []
    assert readings[0].way is not None
    whole = header._replace(edges=list(table.rows_from(1)))
    columns = [column_at(whole, place) for place in readings[0].way]
    labels = list(zip(*(column.cells for column in columns), strict=True))
    if _agree(labels, list(map(_end_points, lines))):
        ends = decide(source, (replace(reading, line=None) for reading in readings))
        return [header.names[place] for place in ends]
    source.note(
        f"{columns[0]} and {columns[1]} do not join the lines as the map does, so they were not "
        f"taken for the ends; {as_option(columns)} takes them"
    )
    return []


def _agree(labels: Sequence[Sequence[str]], points: Sequence[Sequence[Point]]) -> bool:
    """Whether names and points join the same lines, as house numbers or cross streets do not."""
    by_place = _kept_together(points, labels)
    if not by_place or _mostly(_kept_together(labels, points)):
        return True
    # Lines that meet also share their owner or their town, but that leaves few edges.
    named, drawn = (
        {frozenset(two) for two in ends if len(set(two)) > 1} for ends in (labels, points)
    )
    return _mostly(by_place) and 2 * len(named) > len(drawn)


def _mostly(facts: Sequence[bool]) -> bool:
    return 2 * sum(facts) > len(facts)


def _kept_together(
    ends: Sequence[Sequence[Hashable]], other_ends: Sequence[Sequence[Hashable]]
) -> list[bool]:
    """For each of the `ends` where lines meet, whether they have one of `other_ends` in common."""
    meeting: dict[Hashable, list[set[Hashable]]] = defaultdict(list)
    for own, other in zip(ends, other_ends, strict=True):
        for end in set(own) - {""}:
            meeting[end].append(set(other) - {""})
    return [bool(set.intersection(*sets)) for sets in meeting.values() if len(sets) > 1]


def _end_points(line: Feature) -> tuple[Point, ...]:
    return (line.paths[0][0], line.paths[-1][-1]) if line.paths else ()


def _by_names(
    source: Source, lines: Sequence[Feature], names: list[str]
) -> tuple[Graph, dict[str, Point]]:
    source.table = table = properties_table(source, [line.properties for line in lines])
    header, source._ends = find_header(table), names
    ends: Pair = header.names.index(names[0]), header.names.index(names[1])
    graph = graph_of(source, without_gaps(source, listed_edges(table, ends), is_written=False))
    drawn = [
        ((cells[ends[0]], cells[ends[1]]), _end_points(lines[number - 1]))
        for number, cells in table.rows_from(1)
    ]
    return graph, _places_of([(labels, points) for labels, points in drawn if points])


def _places_of(lines: Sequence[tuple[tuple[str, str], tuple[Point, ...]]]) -> dict[str, Point]:
    """A line may be drawn against the order of its names. The lines that it meets show that."""
    near = Counter(
        (label, point) for labels, points in lines for label in labels for point in points
    )
    places: dict[str, Point] = {}
    for labels, points in lines:
        ways = (list(zip(labels, way, strict=True)) for way in (points, points[::-1]))
        places |= max(ways, key=lambda way: sum(near[pair] for pair in way))
    return places


def _by_places(source: Source, lines: Sequence[Feature]) -> tuple[Graph, dict[str, Point]]:
    parts = [line._replace(paths=[path]) for line in lines for path in line.paths]
    if split := sum(len(line.paths) > 1 for line in lines):
        source.note(
            f"in {counted(split, 'line')} of several parts, each part is a link with the numbers "
            "of the whole"
        )
    ends = (dict(zip(_ENDS, map(position_text, _end_points(p)), strict=True)) for p in parts)
    records = [own | part.properties | own for own, part in zip(ends, parts, strict=True)]
    source.table = table = properties_table(source, records)
    header = find_header(table)
    source._taken.append(f"lines are joined where their ends meet{unread_columns(header, (0, 1))}")
    degrees = Counter(point for part in parts for point in _end_points(part))
    _note_missed_junctions(source, parts, degrees)
    graph = graph_of(source, read_edges(table, header, (0, 1)))
    return graph, {position_text(point): point for point in degrees}


def _note_missed_junctions(source: Source, parts: list[Feature], ends: Counter[Point]) -> None:
    from scipy.spatial import KDTree

    inner = Counter(point for part in parts for point in set(part.paths[0][1:-1]))
    if touched := [point for point, count in inner.items() if count > 1 or point in ends]:
        source.note(
            f"at {counted(len(touched), 'point')}, such as {quoted(position_text(touched[0]))}, "
            "lines touch between their ends and are not joined; split them there in a GIS"
        )
    points, spans = list(ends), np.array([_end_points(part) for part in parts])
    reach = _NEAR * np.median(np.hypot(*(spans[:, 0] - spans[:, 1]).T))
    gaps = KDTree(points).query(points, k=2)[0][:, 1]
    if loose := [p for p, gap in zip(points, gaps, strict=True) if gap < reach and ends[p] == 1]:
        source.note(
            f"at {counted(len(loose), 'dead end')}, such as {quoted(position_text(loose[0]))}, "
            "lines nearly meet and are not joined; snap them together in a GIS"
        )


def _placed(graph: Graph, features: Features, places: dict[str, Point]) -> Graph:
    points = np.array([places.get(str(label), (np.nan, np.nan)) for label in graph.labels])
    return replace(
        graph, attributes=dict(zip(features.axes, points.reshape(-1, 2).T.copy(), strict=True))
    )
