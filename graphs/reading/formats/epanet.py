"""The input files of EPANET, for water networks."""

import re
from collections import defaultdict

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..content import quoted
from ..format import Format
from ..labels import number
from ..source import Source
from ..tables.table import Row

_NODES = re.compile(rb"(?im)^[ \t]*\[(?:JUNCTIONS|RESERVOIRS|TANKS|PIPES)\]")
_HEADING = re.compile(r"\[([A-Z_]{3,})\]", re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
# EPANET knows a section by its first letters. Each has the numbers that follow a link's two ends.
_LINKS = {"PIPE": ("length", "diameter", "roughness"), "PUMP": (), "VALV": ("diameter",)}


@register("format")
class Epanet(Format):
    """EPANET: junctions, reservoirs and tanks, joined by pipes, pumps and valves."""

    extensions = ("inp",)

    def is_announced(self, source: Source) -> bool:
        first = next((line for line in source.opening if line[0] != ";"), "[TITLE]")
        is_headed = source.extension == "inp" or _HEADING.match(first) is not None
        return is_headed and _NODES.search(source.utf8) is not None

    def read(self, source: Source) -> Graph:
        sections, graph = _sections(source), Named(source)
        if sections["COND"] or sections["OUTF"]:
            raise source.error("is an input file of SWMM, and only EPANET's are read")
        demands = _demands(sections)
        nodes = ((row, kind) for kind in ("JUNC", "RESE", "TANK") for row in sections[kind])
        for (line, (label, *values)), kind in sorted(nodes):
            node = graph.declare(label, line)
            graph.describe(node, "head" if kind == "RESE" else "elevation", "".join(values[:1]))
            own = number("".join(values[1:2])) if kind == "JUNC" else 0
            graph.describe(node, "demand", demands.get(label, own or 0))
        statuses = {cells[0]: cells[-1].upper() for _, cells in sections["STAT"]}
        closed = 0
        for kind, fields in _LINKS.items():
            for line, cells in sections[kind]:
                if len(cells) < 3:
                    raise source.error(f"the link {quoted(cells[0])} needs two nodes", line)
                graph.join_declared(cells[1], cells[2], line)
                for field, word in zip(fields, cells[3:], strict=False):
                    graph.describe_edge(field, word)
                closed += statuses.get(cells[0], cells[-1].upper()) == "CLOSED"
        for _, (label, *place) in sections["COOR"]:
            for axis, word in zip("xy", place if label in graph.positions else (), strict=False):
                graph.describe(graph.positions[label], axis, word)
        if closed:
            source.note(f"links that start closed are edges too; there are {closed:,}")
        if "END" not in sections:
            source.note("there is no [END], so the file may be cut short")
        return graph.graph()


def _sections(source: Source) -> dict[str, list[Row]]:
    sections: dict[str, list[Row]] = defaultdict(list)
    rows: list[Row] = []
    for line, text in source.lines(";"):
        if heading := _HEADING.match(text):
            rows = sections[heading[1][:4].upper()]
            if heading[1].upper() == "END":
                break
        elif words := [inside or bare for inside, bare in _WORD.findall(text.partition(";")[0])]:
            rows.append(Row(line, words))
    return sections


def _demands(sections: dict[str, list[Row]]) -> dict[str, float]:
    """The rows of [DEMANDS] add up, and replace the demand that a junction has in its own row."""
    demands: dict[str, float] = defaultdict(float)
    for _, (label, *values) in sections["DEMA"]:
        demands[label] += number("".join(values[:1])) or 0
    return demands
