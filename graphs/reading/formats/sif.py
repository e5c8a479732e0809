"""Cytoscape's simple interaction format."""

import re

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..format import Format
from ..source import Source
from ..tables.cells import tidy
from ..tables.names import find_ends, squashed

_COMMON_TYPES = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts with"}
_TYPE_HEADING = re.compile(r"(edge|link|interaction|relation(ship)?|predicate)?(type|kind)?")


@register("format")
class Sif(Format):
    """Rows of a node, a type of interaction and its targets, or of a node alone."""

    extensions = ("sif",)
    options = ("delimiter", "comments")

    def resembles(self, source: Source) -> bool:
        delimiter = _delimiter(source)
        rows = [text.split(delimiter) for text in source.opening]
        joined = [row for row in rows if len(row) > 1]
        if source.extension in self.extensions:
            return any(len(row) > 2 for row in joined)
        return bool(joined) and all(len(row) > 2 and row[1] in _COMMON_TYPES for row in joined)

    def read(self, source: Source) -> Graph:
        graph, options = Named(source), source.options
        delimiter = _delimiter(source)
        for line, text in source.lines("#" if options.comments is None else options.comments):
            cells = [tidy(cell.strip()) for cell in text.split(delimiter)]
            if len(cells) == 2:
                raise source.error("expected a node, a type of interaction and a target", line)
            if not graph.positions and _is_header(cells):
                source.note(f"line {line} was skipped as a header")
                continue
            node = graph.mention(cells[0])
            for target in filter(None, cells[2:]):
                graph.join(node, graph.mention(target))
        return graph.sorted_graph()


def _is_header(cells: list[str]) -> bool:
    """SIF has none, but a table saved as SIF may start with `source interaction target`."""
    ends = find_ends(cells)
    is_named = len(cells) == 3 and ends is not None and ends.certain and ends.columns == (0, 2)
    return is_named and _TYPE_HEADING.fullmatch(squashed(cells[1])) is not None


def _delimiter(source: Source) -> str | None:
    """Labels may hold spaces only in a file with tabs."""
    return source.options.delimiter or ("\t" if b"\t" in source.utf8 else None)
