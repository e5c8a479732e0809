"""The points and lines of a GeoJSON file, and their properties as tables."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import isfinite
from typing import Any, NamedTuple

from .content import Content, counted
from .json_text import parse, text_of
from .tables.table import Row, Table

Point = tuple[float, float]

POSITION = "<position>"  # heads the column that names a point by its coordinates
_BYTES_IN_A_CELL = 8
_ANNOUNCEMENT = re.compile(rb'"type"\s*:\s*"Feature(?:Collection)?"')
_OF_DEGREES = re.compile(r"CRS84|\b(?:4326|4269|4258|4283|4167)\b")  # WGS 84, and datums like it
_DECIMALS = 7  # a centimetre in degrees; ends that differ beyond it differ by rounding


class Feature(NamedTuple):
    """`paths` has the points of each line, or the one point. It is empty without a geometry."""

    kind: str  # "line", "point", or else GeoJSON's type
    paths: list[list[Point]]
    properties: dict[str, Any]


class Features(NamedTuple):
    all: list[Feature]
    axes: tuple[str, str]  # the attributes for the coordinates

    def of_kind(self, *kinds: str) -> list[Feature]:
        return [feature for feature in self.all if feature.kind in kinds]

    def note_others(self, source: Content, *read: str) -> None:
        kinds = Counter(feature.kind for feature in self.all if feature.kind not in read)
        for kind, count in kinds.items():
            what = counted(count, kind or "feature") + " without a geometry" * (not kind)
            source.note(f"{what} of {source.name} {'was' if count == 1 else 'were'} not read")


def is_geojson(source: Content) -> bool:
    if not source.utf8[:100].lstrip().startswith(b"{") or not _ANNOUNCEMENT.search(source.utf8):
        return False
    return parse(source).get("type") in ("FeatureCollection", "Feature")


def features_of(source: Content) -> Features:
    document = parse(source)
    is_single = isinstance(document, dict) and document.get("type") == "Feature"
    items = [document] if is_single else isinstance(document, dict) and document.get("features")
    if not isinstance(items, list):
        raise source.error("expected a FeatureCollection with a list of `features`")
    found = []
    for place, item in enumerate(items, 1):
        try:
            properties = dict(item.get("properties") or {})
            if item.get("id") is not None:
                properties.setdefault("id", item["id"])
            found.append(Feature(*_shape(item.get("geometry")), properties))
        except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
            raise source.error(f"feature {place} has a malformed geometry or properties") from None
    points = (point for feature in found for path in feature.paths for point in path)
    are_degrees = all(abs(x) <= 360 and abs(y) <= 90 for x, y in points)
    are_degrees &= not document.get("crs") or bool(_OF_DEGREES.search(text_of(document["crs"])))
    return Features(found, ("lon", "lat") if are_degrees else ("x", "y"))


def _shape(geometry: Any) -> tuple[str, list[list[Point]]]:
    if not geometry or geometry.get("coordinates") == []:
        return "", []
    kind, given = str(geometry["type"]), geometry.get("coordinates")
    if kind == "Point" or (kind == "MultiPoint" and len(given) == 1):  # as a GIS exports points
        return "point", [[_point(given if kind == "Point" else given[0])]]
    if kind not in ("LineString", "MultiLineString"):
        return kind, []
    paths = [list(map(_point, path)) for path in ([given] if kind == "LineString" else given)]
    if min(map(len, paths)) < 2:
        raise ValueError
    return "line", list(_joined(paths))


def _point(given: Any) -> Point:
    if isinstance(given, str):
        raise TypeError
    x, y = (round(float(value), _DECIMALS) + 0.0 for value in given[:2])  # a height is left out
    if not (isfinite(x) and isfinite(y)):
        raise ValueError
    return x, y


def _joined(paths: list[list[Point]]) -> Iterator[list[Point]]:
    """A part that starts where the last one ended goes on with it, also across 180 degrees."""
    whole = paths[0]
    for path in paths[1:]:
        (x, y), start = whole[-1], path[0]
        if start == (x, y) or (abs(x) == 180 and start == (-x, y)):
            whole += path[1:]
        else:
            yield whole
            whole = path
    yield whole


def position_text(point: Point) -> str:
    """A node's label. It has no comma, as those part the labels on a command line."""
    return " ".join(repr(value).removesuffix(".0") for value in point)


def properties_table(source: Content, records: Sequence[Mapping[str, Any]]) -> Table:
    """A row for each, numbered from 1 as a data frame's are, with cells as a file would have."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) * len(records) * _BYTES_IN_A_CELL > source.options.max_bytes:
        raise source.error("there are too many different properties; raise --max-bytes")
    cells = ([_cell(record.get(key)) for key in keys] for record in records)
    rows = [Row(number, row) for number, row in enumerate([keys, *cells])]
    return Table(source, partial(iter, rows), objects={})


def _cell(value: Any) -> str:
    return "" if value is None else text_of(value).strip()


def points_table(source: Content, features: Features, points: Sequence[Feature]) -> Table:
    """A table of nodes, whose key may be a property or the position."""
    records = []
    for point in points:
        record = dict(point.properties)
        for [place] in point.paths:
            record |= dict(zip(features.axes, place, strict=True))
            record[POSITION] = position_text(place)
        records.append(record)
    return properties_table(source, records)
