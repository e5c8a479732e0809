"""Road networks as the Transportation Networks for Research collection has them."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ....framework import CritnodeError, register
from ...datasets import dataset_path, published
from ...graph import Graph
from ...links import Purpose, Trips
from ..assembly import Named
from ..content import quoted
from ..format import Format
from ..labels import is_count
from ..node_files import node_table
from ..nodes import with_nodes
from ..source import Source
from ..tables.names import squashed
from ..trips import read_trips

_OPENING = re.compile(r"<\s*(NUMBER OF (ZONES|NODES|LINKS)|FIRST THRU NODE)\s*>", re.IGNORECASE)
_SETTING = re.compile(r"<([^>]*)>([^~]*)")
_FIELDS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_SYNONYMS = {
    "cap": "capacity", "len": "length", "fft": "free_flow_time", "fftt": "free_flow_time",
    "ftime": "free_flow_time", "speedlimit": "speed", "type": "link_type",
} | {squashed(field): field for field in _FIELDS}  # fmt: skip
_UNIT = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_OF_LINKS = re.compile(r"(.*)net(?:work)?((?:[_-][^.]*)?)\.(?:tntp|txt)(?:\.\w+)?")


@register("format")
class Tntp(Format):
    """TNTP roads: metadata, then a row for each one-way link. Nodes and trips lie beside it."""

    extensions = ("tntp",)

    def is_announced(self, source: Source) -> bool:
        first = next((line for line in source.opening if line[0] != "~"), "")
        return first.startswith("<") and any(map(_OPENING.match, source.opening))

    def read(self, source: Source) -> Graph:
        settings, rows, header = {}, list[tuple[int, str]](), ""
        for line, text in source.lines("#"):
            if setting := _SETTING.match(text):
                settings[" ".join(setting[1].upper().split())] = setting[2].strip(" \t;"), line
            elif row := text.partition("~")[0].replace(";", " ").strip():
                rows.append((line, row))
            elif not rows and "capacity" in text.lower():
                header = text
        if not {"NUMBER OF NODES", "NUMBER OF LINKS"} <= settings.keys():
            raise source.error(
                "has no <NUMBER OF NODES> and <NUMBER OF LINKS>; the roads are in the file whose "
                "name ends in _net.tntp, and a file of nodes goes to --nodes"
            )

        def count(key: str) -> int:
            text, line = settings.get(key, ("1", 1))
            return source.integer(text, f"<{key}>", line)

        source.check_count(len(rows), count("NUMBER OF LINKS"), "links")
        first, line = count("FIRST THRU NODE"), settings["NUMBER OF NODES"][1]
        roads = _roads(source, rows, header, first)
        if all(1 <= int(label) <= count("NUMBER OF NODES") for label in roads.positions):
            # Some files number their nodes freely.
            source.check_nodes(count("NUMBER OF NODES"), line)
            for label in range(count("NUMBER OF NODES")):
                roads.mention(str(label + 1))
        graph = _with_places(source, roads.sorted_graph())
        zones = np.array(
            [first > 1 and is_count(str(n)) and int(str(n)) < first for n in graph.labels], np.bool_
        )
        if zones.any() and "zone" not in (source.options.leave_out or ()):
            source.note(
                f"the nodes below {first} are zones, which trips do not pass through; to other "
                "objectives they join their links as any node does, unless --leave-out zone"
            )
        source._kinds = ("zone", "junction", "road", "connector")
        kinds = ["zone" if is_zone else "junction" for is_zone in zones.tolist()]
        purpose = Purpose("trips", "trips", trips=_trips(source, graph), zones=zones)
        return replace(graph, kinds=kinds, purpose=purpose)


def _roads(source: Source, rows: list[tuple[int, str]], header: str, first: int) -> Named:
    """A link's id is its row, counted from 1. `first` is the first node that is no zone."""
    graph, widths = Named(source), [len(text.split()) for _, text in rows]
    width = max(widths[:1] + widths[len(rows) // 2 :][:1], default=0)
    fields, graph.directed = _fields(header, width), True
    for place, (line, text) in enumerate(rows, 1):
        words = text.split()
        if len(words) < 2 or not all(map(is_count, words[:2])):
            raise source.error(f"expected a link, but found {quoted(' '.join(words))}", line)
        if len(words) < width and len(cells := text.split("\t")) == width:  # with an empty cell
            words = words[:2] + cells[2:]
        if place == len(rows) and len(words) < min(widths[0], widths[len(rows) // 2]):
            raise source.error("the last link is incomplete; the file may be cut short", line)
        ends = int(words[0]), int(words[1])
        graph.join(*(graph.mention(str(end)) for end in ends))
        graph.ids.append(str(place))
        graph.link_kinds.append("connector" if first > max(1, min(ends)) else "road")
        for field, word in zip(fields, words[2:], strict=False):
            graph.describe_edge(field, word)
    return graph


def _fields(header: str, width: int) -> tuple[str, ...]:
    """The names of the numbers after the two ends: the header's, if it has one for each."""
    text = _UNIT.sub("", header).strip("~; \t").lower()
    for cells in (text.split("\t"), text.split()):
        names = ["_".join(cell.split()) for cell in cells if cell.strip()]
        if len(names) == len(set(names)) == width:
            return tuple(_SYNONYMS.get(squashed(name), name) for name in names[2:])
    return _FIELDS


def _beside(source: Source, *roles: str) -> Path | None:
    """The file that is named as the network's is, with a role such as `trips` for `net`."""
    path = Path(source.name)
    if source._dataset and (name := source._dataset.replace("_net", f"_{roles[0]}")) in published():
        return dataset_path(name)
    if not (parts := _OF_LINKS.fullmatch(path.name.lower())) or not path.is_file():
        return None
    stems = "|".join(re.escape(parts[1] + role + parts[2]) for role in roles)
    wanted = re.compile(rf"(?:{stems})\.(?:tntp|txt)(?:\.(?:gz|bz2|xz|zst|zip))?", re.IGNORECASE)
    try:
        return min((p for p in path.parent.iterdir() if wanted.fullmatch(p.name)), default=None)
    except OSError:
        return None


def _with_places(source: Source, graph: Graph) -> Graph:
    try:
        if source.options.nodes is not None or not (path := _beside(source, "node", "nodes")):
            return graph
        placed = with_nodes(source, graph, node_table(source, path, is_tntp=True), is_asked=False)
    except CritnodeError as error:
        source.note(f"the file of nodes was left out: {error}")
        return graph
    if len(placed.attributes) >= 2:
        source.note(f"the coordinates were read from {path.name}")
    return placed


def _trips(source: Source, graph: Graph) -> Trips | None:
    try:
        if not (path := _beside(source, "trips")):
            return None
        file = Source.open(str(path), source.options)
        file.notes = source.notes
        trips = read_trips(file, graph)
    except CritnodeError as error:
        source.note(f"the file of trips was left out: {error}")
        return None
    source.note(f"the trips were read from {path.name}")
    return trips
