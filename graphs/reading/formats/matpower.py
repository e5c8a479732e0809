"""The case files of MATPOWER, for power grids."""

import re
from collections.abc import Mapping
from math import isfinite, nan

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..content import Content, counted, quoted
from ..format import Format
from ..labels import number
from ..source import Source

Rows = list[tuple[int | None, list[float]]]  # each with its line

_ANNOUNCEMENT = re.compile(rb"(?m)^[ \t]*+(?:\w++\.)?bus[ \t]*+=[ \t]*+\[")
_START = re.compile(r"(?m)^[ \t]*+(?:\w++\.)?(bus|branch|gen|dcline|bus_name)\s*+=\s*+([\[{])")
_CHANGE = re.compile(r"(?m)^[ \t]*+(?:\w++\.)?(bus|branch)\s*+\([^=\n]*+=")
_REMARK = re.compile(r"(?m)^[ \t]*%\{[ \t]*$(?s:.*?)(?:^[ \t]*%\}|\Z)|('[^'\n]*')|[%#].*")
_ROW = re.compile(r"(?:\.\.\..*+\n|[^;\n])++")
_TEXT = re.compile(r"'((?:[^'\n]|'')*+)'")
# Columns, from 0, as MATPOWER's caseformat gives them.
_OF_BUSES = {"demand": 2, "area": 6, "base_kv": 9, "zone": 10}
_OF_LINES = {"branch": {"resistance": 2, "reactance": 3, "rating": 5}, "dcline": {"rating": 10}}
_STATUS = {"branch": 10, "dcline": 2, "gen": 7}
_MOST_POWER = 8


@register("format")
class Matpower(Format):
    """A MATPOWER case: buses, joined by the branches and DC lines that are in service."""

    extensions = ("m",)

    def is_announced(self, source: Source) -> bool:
        is_code = source.extension == "m" or "".join(source.opening[:1]).startswith(("func", "mpc"))
        return is_code and _ANNOUNCEMENT.search(source.utf8) is not None

    def read(self, source: Source) -> Graph:
        text = _REMARK.sub(lambda found: found[1] or "\n" * found[0].count("\n"), source.text)
        tables: dict[str, Rows] = {}
        names: list[str] = []
        at, line = 0, 1
        while start := _START.search(text, at):
            line += text.count("\n", at, start.end())
            if (at := text.find("]" if start[2] == "[" else "}", start.end())) < 0:
                raise source.error(f"{start[1]} is not closed; the file may be cut short", line)
            body = text[start.end() : at]
            if start[1] == "bus_name":
                names = [name.replace("''", "'").strip() for name in _TEXT.findall(body)]
            else:
                tables[start[1]] = _rows(body, line)
            line += body.count("\n")
        if change := _CHANGE.search(text):
            line = text.count("\n", 0, change.end()) + 1
            source.note(f"the code that changes {change[1]} on line {line} was not run")
        return grid(source, tables, names, source.last_line)


def grid(
    source: Content, tables: Mapping[str, Rows], names: list[str], end: int | None = None
) -> Graph:
    """From the matrices bus and branch, and perhaps gen and dcline. `end` is the last line."""
    for key in {"bus", "branch"} - tables.keys():
        raise source.error(f"there is no matrix mpc.{key}; the file may be cut short", end)
    for key, rows in tables.items():
        for line, values in rows:
            if len(values) != len(rows[0][1]) or len(values) < 2:
                found = counted(len(values), "value")
                raise source.error(f"a row of {key} has {found}, unlike the others", line)
    graph, generation = Named(source), dict[str, float]()
    for line, values in tables.get("gen", []):
        if _is_in_service("gen", values) and len(values) > _MOST_POWER:
            bus = _bus(source, values[0], line)
            generation[bus] = generation.get(bus, 0) + values[_MOST_POWER]
    for line, values in tables["bus"]:
        node = graph.declare(bus := _bus(source, values[0], line), line)
        for name, column in _OF_BUSES.items():
            graph.describe(node, name, _at(values, column))
        graph.describe(node, "generation", _at([generation.get(bus, 0)], 0))
    if len(names) == len(graph.positions):
        graph.names = dict(enumerate(names))
    idle = 0
    for key, columns in _OF_LINES.items():
        for line, values in tables.get(key, []):
            if not _is_in_service(key, values):
                idle += 1
                continue
            graph.join_declared(_bus(source, values[0], line), _bus(source, values[1], line), line)
            for name, column in columns.items():
                graph.describe_edge(name, _at(values, column))
    if idle:
        source.note(f"left out {counted(idle, 'line')} out of service")
    return graph.graph()


def _rows(body: str, line: int) -> Rows:
    """A value that is an expression, such as 135/sqrt(3), is not worked out."""
    rows: Rows = []
    at = 0
    for row in _ROW.finditer(body):
        line, at = line + body.count("\n", at, row.start()), row.start()
        if words := re.sub(r"\.\.\..*", " ", row[0]).replace(",", " ").split():
            rows.append((line, [nan if (v := number(word)) is None else v for word in words]))
    return rows


def _bus(source: Content, value: float, line: int | None) -> str:
    if not float(value).is_integer():
        raise source.error(f"a bus's number should be whole, but is {quoted(str(value))}", line)
    return str(int(value))


def _at(values: list[float], column: int) -> float | None:
    return values[column] if column < len(values) and isfinite(values[column]) else None


def _is_in_service(key: str, values: list[float]) -> bool:
    status = _at(values, _STATUS[key])
    return status is None or status > 0
