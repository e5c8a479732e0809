"""Timetables in the General Transit Feed Specification."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import ceil
from pathlib import PurePosixPath

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..content import counted, quoted
from ..format import Format
from ..source import Source

_READ = ("stops.txt", "stop_times.txt", "frequencies.txt")
_STOP, _STATION = ("", "0"), "1"  # other types of location are entrances, passages and the like


@register("format")
class Gtfs(Format):
    """A GTFS feed, packed or in a folder: stops, joined where they follow each other on a trip."""

    def is_announced(self, source: Source) -> bool:
        return _path(source, "stop_times.txt") is not None

    def read(self, source: Source) -> Graph:
        graph = Named(source)
        nodes = _stops(_file(source, "stops.txt"), graph)
        trips = _trips(_file(source, "stop_times.txt"), nodes)
        journeys, served = _journeys(source), Counter[tuple[int, int]]()
        for trip, calls in trips.items():
            for (_, one), (_, other) in pairwise(sorted(calls.items())):
                if one != other:
                    is_turned = other < one and not source.options.directed
                    served[(other, one) if is_turned else (one, other)] += journeys.get(trip, 1)
        for ends, count in served.items():
            graph.join(*ends)
            graph.describe_edge("trips", count)
        source._taken.append(
            "the ends are each 'stop_id' of stop_times.txt and the next of its trip"
        )
        if _path(source, "transfers.txt") or _path(source, "pathways.txt"):
            source.note("transfers and pathways on foot were not read as edges")
        names = (PurePosixPath(path).name for path in source.members)
        unread = [name for name in names if name.lower() not in _READ]
        has_days = any(name.lower().startswith("calendar") for name in unread)
        source.note_unread("file", unread, "`trips` adds up all days of service" * has_days)
        return graph.graph()


def _path(source: Source, name: str) -> str | None:
    found = [path for path in source.members if PurePosixPath(path).name.lower() == name]
    if len(found) > 1:
        raise source.error("holds several GTFS feeds; unpack it and name one")
    return found[0] if found else None


def _file(source: Source, name: str) -> Source:
    if (path := _path(source, name)) is None:
        raise source.error(f"has no {name}; a GTFS feed is a zip file or a folder of such files")
    return source.member(path)


def _rows(file: Source, needed: str, optional: str = "") -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader((text for _, text in file.every_line()), skipinitialspace=True)
    try:
        names = [name.strip().lower() for name in next(filter(any, reader), [])]
        for name in set(needed.split()).difference(names):
            raise file.error(f"has no column {name!r}", 1)
        places = [names.index(n) if n in names else -1 for n in f"{needed} {optional}".split()]
        last = max(places[: len(needed.split())])
        for cells in filter(any, reader):
            if len(cells) <= last:
                raise file.error("the row is incomplete; it may be cut short", reader.line_num)
            yield reader.line_num, [cells[p].strip() if 0 <= p < len(cells) else "" for p in places]
    except csv.Error as error:
        raise file.error(str(error), reader.line_num) from None


def _stops(file: Source, graph: Named) -> dict[str, int]:
    """The node of each stop. A station's platforms are one node, as riders change between them."""
    rows = list(_rows(file, "stop_id", "location_type parent_station stop_name stop_lon stop_lat"))
    stations = {label for _, (label, kind, *_) in rows if kind == _STATION}
    platforms = {}
    for line, (label, kind, parent, name, longitude, latitude) in rows:
        if kind in _STOP and parent in stations:
            platforms[label] = parent
        elif kind in (*_STOP, _STATION):
            if not label or label in graph.positions:
                raise file.error(f"the stop_id {quoted(label)} is blank or not unique", line)
            node = graph.declare(label, None)
            graph.names[node] = name
            graph.describe(node, "lon", longitude)
            graph.describe(node, "lat", latitude)
    if platforms:
        file.note(f"{counted(len(platforms), 'platform')} became part of their parent stations")
    return {stop: graph.positions[parent] for stop, parent in platforms.items()} | graph.positions


def _trips(file: Source, nodes: dict[str, int]) -> dict[str, dict[int, int]]:
    """The nodes of each trip, by their place in its sequence."""
    trips: dict[str, dict[int, int]] = defaultdict(dict)
    for line, (trip, stop, sequence) in _rows(file, "trip_id stop_id stop_sequence"):
        if not stop:  # service on demand, in an area
            continue
        if stop not in nodes:
            raise file.error(f"the stop {quoted(stop)} is not in stops.txt", line)
        place = file.integer(sequence.removesuffix(".0"), "stop_sequence", line)
        if trips[trip].setdefault(place, nodes[stop]) != nodes[stop]:
            raise file.error(f"the trip {quoted(trip)} has two stops at {place}", line)
    return trips


def _journeys(source: Source) -> Counter[str]:
    """How often each trip runs that is only a pattern, repeated between two times of day."""
    journeys = Counter[str]()
    if (
        not _path(source, "frequencies.txt")
        or not (file := _file(source, "frequencies.txt")).opening
    ):
        return journeys
    for line, (trip, *times, headway) in _rows(file, "trip_id start_time end_time headway_secs"):
        start, end = (_seconds(file, time, line) for time in times)
        if (
            not (step := file.integer(headway.removesuffix(".0"), "headway_secs", line))
            or end < start
        ):
            raise file.error("expected a headway above 0, and an end after the start", line)
        journeys[trip] += max(1, ceil((end - start) / step))  # none starts at the end itself
    return journeys


def _seconds(file: Source, time: str, line: int) -> int:
    """The hours run on past 24."""
    if not (found := re.fullmatch("([0-9]{1,3}):([0-9]{2})(?::([0-9]{2}))?", time)):
        raise file.error(f"expected a time such as 06:30:00, but found {quoted(time)}", line)
    return 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0)
