"""Matrix Market, as the standard has it and as collections republish it."""

import re
from collections.abc import Iterator
from itertools import chain
from math import isinf, isnan

from ....framework import register
from ...graph import Graph
from ..assembly import Numbered, two_mode_labels
from ..content import quoted
from ..format import Format
from ..labels import is_count, number
from ..source import Source
from .edge_list import edge_table, graph_of

_BANNER = re.compile(r"%+\s*matrixmarket\b", re.IGNORECASE)
_Rows = Iterator[tuple[int, list[str]]]


@register("format")
class MatrixMarket(Format):
    """A sparse or dense matrix in which a value other than 0 is an edge."""

    extensions = ("mtx", "mm")

    def is_announced(self, source: Source) -> bool:
        return any(map(_BANNER.match, source.preamble))

    def resembles(self, source: Source) -> bool:
        size = "".join(source.opening[:1]).split()
        return source.extension in self.extensions and _is_size(size) and size[0] == size[1]

    def read(self, source: Source) -> Graph:
        banner = next(filter(_BANNER.match, source.preamble), "").lower().split()
        rows: _Rows = ((line, text.split()) for line, text in source.lines("%#"))
        line, size = next(rows, (source.last_line, []))
        is_dense = "array" in banner
        if not is_dense and _is_size(
            commented := "".join(source.preamble[-1:]).strip("% ").split()
        ):
            count = sum(1 for _ in source.lines("%#"))
            if size and (not _is_size(size) or int(commented[2]) == count) and not _is_true(source):
                rows, size = chain([(line, size)], rows), commented
        if len(size) != 3 - is_dense or not all(map(is_count, size)):
            if is_dense or len(size) < 2:
                raise source.error("expected the matrix's size", line)
            source.note("the matrix's size is missing, so its entries were read as an edge list")
            return graph_of(source, edge_table(source)[0])
        height, width = int(size[0]), int(size[1])
        shift = 0 if height == width else height
        graph = Numbered(source, shift + width, line)
        is_half = not {"symmetric", "skew-symmetric", "hermitian"}.isdisjoint(banner)
        if is_dense:
            diagonal = "skew-symmetric" not in banner
            declared = height * (height - 1 + 2 * diagonal) // 2 if is_half else height * width
            source.check_count(sum(1 for _ in source.lines("%#")) - 1, declared, "entries")
            rows = _with_places(rows, height, width, is_half, diagonal)
        needs_value = is_dense or not {"real", "integer", "complex"}.isdisjoint(banner)
        found = _add_entries(graph, rows, height, width, needs_value)
        if not is_dense:
            source.check_count(found, int(size[2]), "entries")
        if shift:
            return graph.labelled(two_mode_labels(source, range(1, shift + 1), range(1, width + 1)))
        if is_half:
            graph.unfold_half()
        elif not graph.fold_mirrored():
            graph.directed = True
        return graph.graph()


def _is_size(words: list[str]) -> bool:
    return len(words) == 3 and all(map(is_count, words))


def _is_true(source: Source) -> bool:
    """Whether the first line is a size that the entries bear out, whatever a comment says."""
    size, *entries = (text.split() for _, text in source.lines("%#"))
    if not _is_size(size) or int(size[2]) != len(entries):
        return False
    places = (pair for words in entries for pair in zip(words[:2], size, strict=False))
    return all(is_count(index) and int(index) <= int(most) for index, most in places)


def _value(word: str) -> float | None:
    is_special = word.lstrip("+-") in ("inf", "infinity", "nan") and word[1] not in "+-"
    return float(word) if is_special else number(word.replace("d", "e"))


def _with_places(rows: _Rows, height: int, width: int, is_half: bool, diagonal: bool) -> _Rows:
    """A dense matrix's values, which run down the columns, as entries of a sparse one."""
    places = (
        [str(row), str(column)]
        for column in range(1, width + 1)
        for row in range(column + (not diagonal) if is_half else 1, height + 1)
    )
    return ((line, place + words) for (line, words), place in zip(rows, places, strict=False))


def _add_entries(graph: Numbered, rows: _Rows, height: int, width: int, needs_value: bool) -> int:
    source, found, shift = graph.source, 0, graph.count - width
    for line, words in rows:
        values = [_value(word.lower()) for word in words[2:4]]
        # Some collections strip the values, so only a lack in some rows is damage.
        needs_value &= found > 0 or bool(values)
        if len(words) < 2 + needs_value or None in values:
            raise source.error(f"expected an entry, but found {quoted(' '.join(words))}", line)
        row, column = (source.integer(word, "an index", line) for word in words[:2])
        if not (1 <= row <= height and 1 <= column <= width):
            raise source.error(f"entry {row} {column} is outside the {height} by {width}", line)
        found += 1
        if not values or any(value and not isnan(value) for value in values):
            graph.join(row - 1, shift + column - 1)
            if len(values) == 1 and not isinf(values[0] or 0):
                graph.describe_edge("weight", values[0])
    return found
