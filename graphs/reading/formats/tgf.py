"""The Trivial Graph Format."""

import re

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..content import quoted
from ..format import Format
from ..source import Source

_DIVIDER = re.compile(rb"(?m)^#[ \t]*$")
_MOST_BYTES_TO_JUDGE = 2**24


@register("format")
class Tgf(Format):
    """TGF: a line for each node, a line with #, then a line for each edge."""

    extensions = ("tgf",)

    def resembles(self, source: Source) -> bool:
        if source.preamble or not _DIVIDER.search(source.utf8, 0, _MOST_BYTES_TO_JUDGE):
            return False
        if source.extension in self.extensions:
            return True
        nodes, edges = _parts(source)
        ids = {words[0] for _, words in nodes}
        are_edges = all(len(words) > 1 and ids.issuperset(words[:2]) for _, words in edges)
        are_nodes = len(ids) == len(nodes) and not all(w[-1] in ids - {w[0]} for _, w in nodes[:9])
        return bool(edges) and are_edges and are_nodes

    def read(self, source: Source) -> Graph:
        if not _DIVIDER.search(source.utf8):
            raise source.error("there is no line with #; it may be cut short", source.last_line)
        (nodes, edges), graph = _parts(source), Named(source)
        for line, (label, *name) in nodes:
            graph.names[graph.declare(label, line)] = "".join(name)
        for line, words in edges:
            if len(words) < 2:
                raise source.error(f"an edge needs two ends, but is {quoted(words[0])}", line)
            graph.join_declared(words[0], words[1], line)
            graph.describe_edge("weight", "".join(words[2:]))
        return graph.graph()


def _parts(source: Source) -> tuple[list[tuple[int, list[str]]], list[tuple[int, list[str]]]]:
    lines = source.lines()
    nodes = []
    for line, text in lines:
        if text == "#":
            break
        nodes.append((line, text.split(maxsplit=1)))
    return nodes, [(line, text.split(maxsplit=2)) for line, text in lines]
