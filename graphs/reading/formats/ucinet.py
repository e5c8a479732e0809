"""UCINET's data language."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from ....framework import register
from ...graph import Graph
from ..assembly import Assembly, two_mode_labels
from ..content import quoted
from ..format import Format
from ..labels import as_labels, is_count, is_missing, number
from ..source import Source

_OPENING = re.compile(r"dl[\s,:]+(n[rcm]?[\s=,]+[0-9]|format\b)", re.IGNORECASE)
_SECTION = re.compile(r"\b(?:(row|col|column|matrix|level)\s+)?(labels|data)\s*:", re.IGNORECASE)
_EMBEDDED = re.compile(r"\b(?:(row|col)\w*\s+)?labels\s*=?\s*embedded\s*:?", re.IGNORECASE)
_SETTING = re.compile(r"\b(n[rcm]?|format|diagonal)[\s=,]+(\w+)", re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_LAYOUTS = {
    "fullmatrix": "full", "fm": "full", "upperhalf": "upper", "uh": "upper", "lowerhalf": "lower",
    "lh": "lower", "edgelist1": "edges", "el1": "edges", "edgelist": "edges", "edgelist2": "edges",
    "el2": "edges", "nodelist1": "lists", "nl1": "lists", "nodelist": "lists",
    "nodelist2": "lists", "nl2": "lists",
}  # fmt: skip
_Ties = Iterator[tuple[int, int, float | None]]  # a row, a column and the value, if any
_Rows = list[tuple[int, list[str]]]


@dataclass
class _Mode:
    """The nodes of the rows or of the columns, which in most files are the same."""

    source: Source
    count: int
    labels: list[str]
    is_embedded: bool
    positions: dict[str, int] = field(init=False)

    def __post_init__(self) -> None:
        self.positions = {label.casefold(): node for node, label in enumerate(self.labels)}

    def node(self, word: str, line: int) -> int:
        if not self.is_embedded and is_count(word) and 1 <= int(word) <= self.count:
            return int(word) - 1
        if word.casefold() not in self.positions:  # UCINET ignores letter case
            if not self.is_embedded or len(self.labels) == self.count:
                raise self.source.error(f"{quoted(word)} is none of the {self.count} nodes", line)
            self.positions[word.casefold()] = len(self.labels)
            self.labels.append(word)
        return self.positions[word.casefold()]

    def texts(self) -> list[str]:
        return self.labels + [str(node + 1) for node in range(len(self.labels), self.count)]


@register("format", "ucinet")
class Ucinet(Format):
    """UCINET DL: full and half matrices, edge lists and node lists, of one mode or two."""

    extensions = ("dl",)

    def is_announced(self, source: Source) -> bool:
        return _OPENING.match(" ".join(source.opening[:2])) is not None

    def read(self, source: Source) -> Graph:
        settings, sections = _parse(source)
        rows, columns = _modes(source, settings, sections)
        graph, shift = Assembly(source), 0 if rows is columns else rows.count
        if not (layout := _LAYOUTS.get(settings.get("format", "fm"))):
            raise source.error(f"the DL format {settings['format']!r} is not supported", 1)
        if layout in ("edges", "lists"):
            pairs = list(_listed(rows, columns, sections["data"], layout))
        else:
            pairs = list(_in_matrices(rows, columns, sections["data"], layout, settings))
        if (
            shift
            and len(rows.labels) == shift
            and rows.positions.keys() == columns.positions.keys()
        ):
            same, shift = [rows.positions[label.casefold()] for label in columns.labels], 0
            pairs = [(row, same[column], value) for row, column, value in pairs]
        for row, column, value in pairs:
            graph.join(row, shift + column)
            graph.describe_edge("weight", value)
        if layout in ("upper", "lower"):
            graph.unfold_half()
        elif not shift and not graph.fold_mirrored():
            graph.directed = layout == "full"
        if not rows.labels and not shift:
            return graph.labelled(range(1, rows.count + 1))
        labels = rows.texts() + (columns.texts() if shift else [])
        if len(set(labels)) == len(labels):
            return graph.labelled(as_labels(labels))
        if shift and not rows.labels:
            return graph.labelled(two_mode_labels(source, rows.texts(), columns.texts()))
        graph.names = dict(enumerate(labels))
        return graph.labelled(range(1, len(labels) + 1))


def _parse(source: Source) -> tuple[dict[str, str], dict[str, _Rows]]:
    """The settings, and the words under each of `labels:`, `row labels:`, `data:` and so on."""
    settings: dict[str, str] = {}
    sections: dict[str, _Rows] = {}
    current = ""
    for line, text in source.lines():
        if current != "data":
            for embedded in _EMBEDDED.finditer(text):
                settings[f"embedded {embedded[1] or ''}".lower().strip()] = "yes"
            text = _EMBEDDED.sub("", text)
        while True:
            section = None if current == "data" else _SECTION.search(text)
            before = text[: section.start()] if section else text
            if not current or (current != "data" and "=" in before and _SETTING.match(before)):
                settings |= {k.lower(): v.lower() for k, v in _SETTING.findall(before)}
            elif words := [inside or bare for inside, bare in _WORD.findall(before)]:
                sections[current].append((line, words))
            if not section:
                break
            current = (section[1] or "")[:3].lower() or section[2].lower()
            sections[current], text = [], text[section.end() :]
    if "data" not in sections:
        raise source.error("there is no `data:`; the file may be cut short", source.last_line)
    return settings, sections


def _modes(
    source: Source, settings: dict[str, str], sections: dict[str, _Rows]
) -> tuple[_Mode, _Mode]:
    modes: list[_Mode] = []
    for side, size in (("row", "nr"), ("col", "nc")):
        count = source.integer(settings.get(size, settings.get("n", "")), "the size N", 1)
        source.check_nodes(count + sum(mode.count for mode in modes if "n" not in settings), 1)
        given = sections.get(side, sections.get("labels", []))
        labels = [word for _, words in given for word in words]
        if len(labels) > count == len(given):
            labels = [" ".join(words) for _, words in given]  # one on each line, with spaces
        if labels and len(labels) != count:
            raise source.error(f"there are {len(labels)} labels for {count} nodes", given[-1][0])
        sides = (side,) if "nr" in settings else ("row", "col")
        is_embedded = any(_is_embedded(settings, either) for either in sides)
        modes.append(_Mode(source, count, labels, is_embedded))
    rows, columns = modes
    is_square = rows.count == columns.count and rows.labels == columns.labels and rows.labels
    if "nr" not in settings or is_square:
        return (rows, rows) if rows.labels or not columns.labels else (columns, columns)
    return rows, columns


def _is_embedded(settings: dict[str, str], side: str) -> bool:
    return "embedded" in settings or f"embedded {side}" in settings


def _listed(rows: _Mode, columns: _Mode, data: _Rows, layout: str) -> _Ties:
    for line, (head, *rest) in data:
        if head in ("!", "|"):  # the next relation
            continue
        row = rows.node(head, line)
        if layout == "edges" and not rest and not rows.is_embedded:
            raise rows.source.error("an edge needs two ends", line)
        for word in rest if layout == "lists" else rest[:1]:
            column = columns.node(word, line)
            value = None if layout == "lists" or len(rest) < 2 else number(rest[1])
            if value != 0:
                yield row, column, value


def _in_matrices(
    rows: _Mode, columns: _Mode, data: _Rows, layout: str, settings: dict[str, str]
) -> _Ties:
    source = rows.source
    words = [(line, word) for line, some in data for word in some if word not in ("!", "|")]
    diagonal = not settings.get("diagonal", "").startswith(("a", "n"))
    values = rows.count * columns.count if layout == "full" else rows.count * (rows.count + 1) // 2
    values -= rows.count * (not diagonal)
    beside, above = (_is_embedded(settings, side) for side in ("row", "col"))
    each = values + rows.count * beside + columns.count * above
    matrices = source.integer(settings.get("nm", "1"), "NM", 1)
    source.check_count(len(words), each * matrices, "values and labels in the data")
    stream = iter(words)
    for _ in range(matrices if each else 0):
        heads = islice(stream, columns.count * above)
        order = [columns.node(word, line) for line, word in heads] or range(columns.count)
        for place in range(rows.count):
            labelled = [rows.node(word, line) for line, word in islice(stream, beside)]
            span = {"full": order, "lower": order[: place + 1], "upper": order[place:]}[layout]
            wanted = [c for c in span if diagonal or c not in order[place : place + 1]]
            for column, (line, word) in zip(wanted, stream, strict=False):
                if (value := number(word)) is None and not is_missing(word):
                    raise source.error(f"{quoted(word)} in the matrix is not a number", line)
                if value:
                    yield (labelled or [place])[0], column, value
