"""Edge lists from the KONECT collection."""

import re

import numpy as np

from ....framework import register
from ...graph import Graph
from ..assembly import Assembly, two_mode_labels
from ..format import Format
from ..labels import in_numeric_order
from ..source import Source
from .edge_list import EdgeList, edge_table, graph_of

_KIND = re.compile(r"%\s*(sym|asym|bip)(\s+\w+)?\s*$", re.IGNORECASE)
_SIZE = re.compile(r"%\s*([0-9]{1,18})(\s+[0-9]+){2}")


@register("format")
class Konect(Format):
    """An edge list under `% sym`, `% asym` or `% bip`."""

    options = EdgeList.options

    def is_announced(self, source: Source) -> bool:
        return bool(_kind(source))

    def read(self, source: Source) -> Graph:
        edges, rows = edge_table(source)
        if (size := _SIZE.fullmatch("".join(source.preamble[1:2]))) and rows < int(size[1]):
            source.check_count(rows, int(size[1]), "edges", "edge-list")
        if _kind(source) != "bip":
            return graph_of(source, edges, directed=_kind(source) == "asym")
        # Each column counts its own nodes from 1.
        labels, ends = in_numeric_order(edges.labels, edges.ends)
        left, one = np.unique(ends[::2], return_inverse=True)
        right, other = np.unique(ends[1::2], return_inverse=True)
        both = two_mode_labels(source, [labels[i] for i in left], [labels[i] for i in right])
        ends = np.column_stack([one, other + len(left)]).ravel()
        return Assembly(source).labelled(both, ends, edges.columns, clocks=edges.clocks)


def _kind(source: Source) -> str:
    found = _KIND.match("".join(source.preamble[:1]))
    return found[1].lower() if found else ""
