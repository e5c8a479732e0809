"""The format of METIS and of the 10th DIMACS challenge."""

import re
from itertools import dropwhile
from operator import eq

from ....framework import CritnodeError, register
from ...graph import Graph
from ..assembly import Numbered
from ..format import Format
from ..source import Source

_HEADER = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})(?:\s+([01]{1,3})(?:\s+([0-9]{1,3}))?)?")


@register("format")
class Metis(Format):
    """A line `NODES EDGES`, then each node's neighbours on a line of its own."""

    extensions = ("graph", "metis", "chaco")

    def resembles(self, source: Source) -> bool:
        if not (header := _HEADER.fullmatch("".join(source.opening[:1]))):
            return False
        rows = source.last_line - len(source.preamble) - 1
        widths = {len(row.split()) for row in source.opening}
        if source.extension in self.extensions:
            return rows <= int(header[1]) or len(widths) > 1
        # Rows of two are rings or else an edge list, which may be too large to try.
        is_long_list = widths == {2} and rows > len(source.opening) and header[1] != header[2]
        if is_long_list or not rows / 2 <= int(header[1]) <= 2 * rows:
            return False
        try:
            return self.read(source).edge_count > 0
        except CritnodeError:
            return False

    def read(self, source: Source) -> Graph:
        lines = ((n, text.strip()) for n, text in source.every_line())
        lines = (pair for pair in lines if not pair[1].startswith(("%", "#")))
        line, text = next(dropwhile(lambda pair: not pair[1], lines), (1, ""))
        if not (header := _HEADER.fullmatch(text)):
            raise source.error("expected the METIS header `NODES EDGES [FORMAT]`", line)
        graph = Numbered(source, int(header[1]), line)
        has_size, has_weights, has_edge_weights = map(int, (header[3] or "").zfill(3))
        if (header[3], header[4]) == ("100", None) and _lists_only_neighbours(source, header):
            has_size = 0
        weights = max(int(header[4] or 1), 1) * has_weights
        keys = ["size"] * has_size + [f"weight{i + 1 if i else ''}" for i in range(weights)]
        node = -1
        for node, (line, text) in enumerate(lines):
            words = text.split()
            if node >= graph.count:
                if words:
                    raise source.error(f"there are more rows than the {graph.count} nodes", line)
                continue
            if len(words) < len(keys) or (len(words) - len(keys)) % (1 + has_edge_weights):
                raise source.error("a weight is missing", line)
            for key, word in zip(keys, words, strict=False):
                graph.describe(node, key, word)
            for at in range(len(keys), len(words), 1 + has_edge_weights):
                graph.join(node, graph.node(words[at], line))
                if has_edge_weights:
                    graph.describe_edge("weight", words[at + 1])
        # An editor may drop the blank rows of isolated nodes at the end; the edges show the rest.
        loops = sum(map(eq, graph.ends[::2], graph.ends[1::2]))
        edge_count = (graph.edge_count + loops) // 2
        is_mirrored = graph.fold_mirrored()
        if node + 1 < graph.count and (keys or not is_mirrored):
            source.check_count(node + 1, graph.count, "rows of nodes")
        if not is_mirrored:
            raise source.error(*_one_sided(graph))
        if not (header[3] == "100" and not has_size):
            source.check_count(edge_count, int(header[2]), "edges")
        return graph.graph()


def _lists_only_neighbours(source: Source, header: re.Match[str]) -> bool:
    """To METIS the code 100 puts a size first in each row; to DIMACS it means a multigraph.

    There the header counts each listing of an edge, or each pair of listings.
    """
    words = sum(len(text.split()) for _, text in source.lines("%#")) - 3
    nodes, edges = int(header[1]), int(header[2])
    return words != nodes + 2 * edges and words in (edges, 2 * edges)


def _one_sided(graph: Numbered) -> tuple[str, int | None]:
    arcs = set(zip(graph.ends[::2], graph.ends[1::2], strict=True))
    lone = min((arc for arc in arcs if arc[::-1] not in arcs), default=None)
    if lone is None:
        return "a node lists a neighbour twice", None
    source = graph.source
    rows = [n for n, text in source.every_line() if not text.lstrip().startswith(("%", "#"))]
    line = rows[rows.index(next(source.lines("%#"))[0]) + 1 + lone[0]]
    return f"node {lone[0] + 1} lists node {lone[1] + 1}, which does not list it", line
