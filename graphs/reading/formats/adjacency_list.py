"""Adjacency lists: the benchmarks' `node: neighbours`, and those of networkx and Gephi."""

import re
from collections.abc import Iterator
from itertools import islice

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..content import quoted
from ..format import Format
from ..labels import is_count
from ..source import Source
from ..tables.cells import SPACE, OpenQuoteError, split, tidy
from ..tables.table import Row
from ..unpacking import is_zip

_HEAD = re.compile(r'("[^"]*+"|[^:,;\t"]++)\s*+:(?=\s|$)(?!.*:\s)|([0-9]+):(?=[0-9 ]*$)')
_WRITTEN_BY_NETWORKX = re.compile(r"# GMT \w{3} \w{3} ")


@register("format")
class AdjacencyList(Format):
    """A row for each node, then its neighbours; perhaps with a colon, under the node count."""

    extensions = ("adjlist", "adj")
    options = ("delimiter", "comments", "sheet")

    def is_announced(self, source: Source) -> bool:
        return _has_colons(source) or any(map(_WRITTEN_BY_NETWORKX.match, source.preamble[1:2]))

    def resembles(self, source: Source) -> bool:
        rows = [list(filter(None, row.cells)) for row in source.table.sample]
        if source.extension in self.extensions:
            return len({row[0] for row in rows}) == len(rows)
        rows = rows[_has_count(source) :]
        lists = {head: set(rest) for head, *rest in rows}
        widths = {len(row) for row in rows} - {1}
        if len(lists) < len(rows) or widths <= {2}:
            return False
        is_mutual = all(head in lists.get(other, [head]) for head in lists for other in lists[head])
        if len(widths) == 1 and not is_mutual:
            return False
        # The weights of an edge list would not all be nodes with a row of their own.
        heads, listed = set(), set()
        for _, (head, *neighbours) in islice(_plain_rows(source), _has_count(source), None):
            if head in heads or head in neighbours:
                return False
            heads.add(head)
            listed.update(neighbours)
        return listed <= heads

    def read(self, source: Source) -> Graph:
        graph, declared, heads = Named(source), None, set()
        if has_count := _has_count(source):
            declared = int(source.opening[0])
            source.check_nodes(declared, next(source.lines("#%"))[0])
        if _has_colons(source):
            rows = list(_colon_rows(source, has_count))
        else:
            rows = list(_plain_rows(source))[has_count:]
        for line, (head, *_) in rows:
            heads.add(graph.mention(head) if declared is None else graph.declare(head, line))
        if declared is not None:
            source.check_count(len(heads), declared, "rows of nodes")
        for line, (head, *neighbours) in rows:
            for neighbour in neighbours:
                if declared is None:
                    graph.join(graph.mention(head), graph.mention(neighbour))
                else:
                    graph.join_declared(head, neighbour, line)
        graph.fold_mirrored()
        return graph.sorted_graph()


def _has_colons(source: Source) -> bool:
    if is_zip(source.data) or not source.opening:
        return False
    first, *rest = source.opening
    headed = sum(_HEAD.match(line) is not None for line in rest)
    return bool(is_count(first) or _HEAD.match(first)) and headed > 0.8 * len(rest)


def _has_count(source: Source) -> bool:
    """Whether the first line counts the nodes. Without colons it might be an isolated node."""
    if is_zip(source.data) or not source.opening or not is_count(source.opening[0]):
        return False
    if _has_colons(source):
        return True
    rows = sum(1 for _ in source.lines("#%")) - 1
    return int(source.opening[0]) == rows and not source.preamble


def _colon_rows(source: Source, has_count: bool) -> Iterator[Row]:
    marks = "#%" if source.options.comments is None else source.options.comments
    rows = []
    for line, text in list(source.lines(marks))[has_count:]:
        if not (head := _HEAD.match(text)):
            raise source.error(f"expected `node: neighbours`, but found {quoted(text)}", line)
        rows.append((line, (head[1] or head[2]).strip().strip('"'), text[head.end() :].strip()))
    lists = [re.sub(r'"[^"]*"', "", rest) for _, _, rest in rows]
    found = (mark for mark in ",;\t" if any(mark in rest for rest in lists))
    delimiter = source.options.delimiter or next(found, SPACE)
    heads = {label for _, label, _ in rows}
    for line, label, rest in rows:
        bare = rest[1:-1] if rest.startswith("[") and rest.endswith("]") else rest
        try:
            cells = [rest] if rest in heads else split(bare, delimiter)
        except OpenQuoteError:
            raise source.error("a quote is not closed", line) from None
        yield Row(line, [tidy(cell) for cell in (label, *cells) if cell])


def _plain_rows(source: Source) -> Iterator[Row]:
    for line, cells in source.table.rows():
        if source.table.delimiter == SPACE and cells[1:2] and cells[1].startswith("{"):
            raise source.error("is a multi-line adjacency list; save it as an edge list", line)
        yield Row(line, [tidy(cell) for cell in cells if cell])
