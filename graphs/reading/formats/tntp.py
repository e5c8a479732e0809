"""Road networks as the Transportation Networks for Research collection has them."""

import re
from pathlib import Path

from ....framework import CritnodeError, register
from ...graph import Graph
from ..assembly import Named, Numbered
from ..content import quoted
from ..format import Format
from ..labels import is_count
from ..node_files import node_table
from ..nodes import with_nodes
from ..source import Source

_OPENING = re.compile(r"<\s*(NUMBER OF (ZONES|NODES|LINKS)|FIRST THRU NODE)\s*>", re.IGNORECASE)
_SETTING = re.compile(r"<([^>]*)>([^~]*)")
_FIELDS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_OF_LINKS = re.compile(r"net(?=\.tntp$|\.txt$)", re.IGNORECASE)


@register("format")
class Tntp(Format):
    """TNTP roads: metadata, then a row for each one-way link. The node file beside it is used."""

    extensions = ("tntp",)

    def is_announced(self, source: Source) -> bool:
        first = next((line for line in source.opening if line[0] != "~"), "")
        return first.startswith("<") and any(map(_OPENING.match, source.opening))

    def read(self, source: Source) -> Graph:
        settings, rows = {}, []
        for line, text in source.lines("~#"):
            if setting := _SETTING.match(text):
                settings[" ".join(setting[1].upper().split())] = setting[2].strip(" \t;"), line
            elif words := text.partition("~")[0].replace(";", " ").split():
                rows.append((line, words))
        if not {"NUMBER OF NODES", "NUMBER OF LINKS"} <= settings.keys():
            raise source.error(
                "has no <NUMBER OF NODES> and <NUMBER OF LINKS>; the roads are in the file whose "
                "name ends in _net.tntp, and a file of nodes goes to --nodes"
            )

        def count(key: str) -> int:
            text, line = settings.get(key, ("1", 1))
            return source.integer(text, f"<{key}>", line)

        source.check_count(len(rows), count("NUMBER OF LINKS"), "links")
        graph = _roads(source, rows, count("NUMBER OF NODES"), settings["NUMBER OF NODES"][1])
        if (first := count("FIRST THRU NODE")) > 1:
            source.note(
                f"the nodes below {first} are zones, which traffic does not pass through; "
                "here they join their links as any node does"
            )
        return _with_places(source, graph)


def _roads(source: Source, rows: list[tuple[int, list[str]]], count: int, line: int) -> Graph:
    graph = Named(source)
    for row, words in rows:
        if len(words) < 2 or not all(map(is_count, words[:2])):
            raise source.error(f"expected a link, but found {quoted(' '.join(words))}", row)
        if row == rows[-1][0] and len(words) < min(len(rows[0][1]), len(rows[len(rows) // 2][1])):
            raise source.error("the last link is incomplete; the file may be cut short", row)
        graph.join(*(graph.mention(str(int(word))) for word in words[:2]))
        for field, word in zip(_FIELDS, words[2:], strict=False):
            graph.describe_edge(field, word)
    if all(1 <= int(label) <= count for label in graph.positions):  # some files number freely
        for label in Numbered(source, count, line).graph().labels:
            graph.mention(str(label))
    graph.directed = not graph.fold_mirrored()
    return graph.sorted_graph()


def _with_places(source: Source, graph: Graph) -> Graph:
    path = Path(source.name)
    wanted = _OF_LINKS.sub("node", path.name).lower()
    if source.options.nodes is not None or wanted == path.name.lower() or not path.is_file():
        return graph
    names = (wanted, wanted.replace("node.", "nodes."))
    for beside in sorted(other for other in path.parent.iterdir() if other.name.lower() in names):
        try:
            placed = with_nodes(source, graph, node_table(source, beside), is_asked=False)
        except CritnodeError as error:
            source.note(f"the file of nodes was left out: {error}")
            continue
        if placed is not graph:
            source.note(f"the coordinates were read from {beside.name}")
        return placed
    return graph
