"""Edge lists from the Stanford Large Network Dataset Collection."""

import re

from ....framework import register
from ...graph import Graph
from ..format import Format
from ..source import Source
from .edge_list import EdgeList, edge_table, graph_of

_SIZE = re.compile(r"^#\s*Nodes:\s*([0-9]{1,18})\s+Edges:\s*([0-9]{1,18})", re.I | re.M)


@register("format")
class Snap(Format):
    """An edge list whose comments give `Nodes:` and `Edges:`."""

    options = EdgeList.options

    def is_announced(self, source: Source) -> bool:
        return _SIZE.search("\n".join(source.preamble)) is not None

    def read(self, source: Source) -> Graph:
        comments = "\n".join(source.preamble)
        edges, rows = edge_table(source)
        # The collection counts edges in several ways, so only a lack of nodes too is proof.
        if (size := _SIZE.search(comments)) and rows < int(size[2]):
            if len(edges.labels) < int(size[1]) and 2 * rows != int(size[2]):
                source.check_count(rows, int(size[2]), "edges", "edge-list")
            source.note(f"there are {rows:,} edges, but the comments say {int(size[2]):,}")
        return graph_of(source, edges, re.search(r"(?i)\bdirected", comments) is not None)
