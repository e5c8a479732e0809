"""A file of several tables: which holds the edges, and which the nodes."""

import copy
import re
from itertools import combinations, islice
from pathlib import Path, PurePosixPath

from ....framework import CritnodeError, unknown
from ..choice import Fit, Reading, decide
from ..content import Content, listed
from ..labels import is_count, is_number
from .columns import columns_of
from .header import Header
from .names import find_ends, names_nodes, squashed
from .table import Table, text_table

_EDGES = "edges?|edge ?list|links|ties|connections|arcs"
_NODES = "nodes?|node ?list|vertices"
_TITLE = re.compile(
    rf'^[#%*\[=" \t-]*+(?:({_NODES})|{_EDGES})(?::? ?\(?[0-9]+\)?)?[\]:=" \t,;-]*+$'.encode(),
    re.IGNORECASE | re.M,
)
_ENDS = re.compile(
    rb"^(?:(?<=\n\n)[^\n,;\t]++[,;\t]*+\n)?"
    rb'([# ]*+"?(?:source|from|src|origin|start|node_?[1a])\w*+"?'
    rb'[,;\t ]++"?(?:target|to|dst|dest|end|node_?[2b]))',
    re.IGNORECASE | re.M,
)
_MEMBER = re.compile(rf"(?:.*[-_. ])?(?:({_NODES})|{_EDGES})\.(?:csv|tsv|txt)(?:\.\w+)?", re.I)
_OF_TABLES = re.compile(r"\.(?:csv|tsv|txt)(?:\.(?:gz|bz2|xz|zst))?$", re.IGNORECASE)
_LINES_ABOVE_A_TITLE = 30


def is_node_sheet(name: str) -> bool:
    return re.fullmatch(_NODES, squashed(name)) is not None


def main_table(source: Content, sheets: dict[str, Table]) -> Table:
    """The sheet that the user named or that fits best, with the sheet of nodes if there is one."""
    filled = {name: table for name, table in sheets.items() if table.sample}
    if (wanted := source.options.sheet) is not None:
        table = sheets[named_among(source, list(sheets), wanted, "sheet")]
    elif not filled:
        raise source.error("the workbook is empty")
    else:
        table = decide(source, (_reading(n, t, len(filled) == 1) for n, t in filled.items()))
    for name, other in filled.items():
        if is_node_sheet(name) and other is not table:
            table.node_sheet = other
    unread = (
        n for n, other in filled.items() if other is not table and other is not table.node_sheet
    )
    source.note_unread("sheet", unread)
    return table


def named_among(source: Content, names: list[str], wanted: str, noun: str) -> str:
    """By its name, or by its number from 1."""
    for name in sorted(names, key=lambda name: name != wanted):
        if name.casefold() == wanted.casefold():
            return name
    if is_count(wanted) and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise source.error(unknown(noun, wanted, names))


def _reading(name: str, table: Table, is_alone: bool) -> Reading[Table]:
    is_named = re.fullmatch(_EDGES, squashed(name)) is not None
    is_headed = bool((ends := find_ends(table.body[0].cells)) and ends.certain)
    claim, option = f"the sheet {name!r} holds the edges", f"--sheet {_in_quotes(name)}"
    if is_named:
        fit, why = Fit.SURE if is_headed else Fit.STRONG, "its name says so"
    elif is_headed and (
        len(table.body) > 2 or squashed(table.body[0].cells[0]) in ("source", "from")
    ):
        fit, why = Fit.GOOD, "its header names two ends"
    elif (table.width > 1 and not is_node_sheet(name)) or is_alone:
        fit, why = (Fit.FAIR, "its labels recur") if _recurs(table) else (Fit.WEAK, "it is a table")
    else:
        return Reading(Fit.NONE, claim, "", option, table)
    return Reading(fit, claim, why, option, table, is_plain=is_alone)


def _in_quotes(name: str) -> str:
    """As a shell takes it."""
    return "'" + name.replace("'", "'\\''") + "'"


def _recurs(table: Table) -> bool:
    """Whether labels stand in two columns, as ends do, or in a column and above a matrix."""
    top, *rows = table.body
    columns = columns_of(table, Header([], None, rows))
    if columns and len(columns[0].labels.intersection(top.cells)) > max(1, len(top.cells) / 2):
        return True
    pairs = combinations((column for column in columns if not column.is_fractional), 2)
    return any(
        3 * len(one.labels & other.labels) > max(len(one.labels), len(other.labels), 3)
        for one, other in pairs
    )


def archive_table(source: Content) -> Table:
    """Of the files of an archive or a folder, one named as edges are, with one named as nodes."""
    found = [(path, _MEMBER.fullmatch(PurePosixPath(path).name)) for path in source.members]
    edges = [path for path, named in found if named and not named[1]]
    nodes = [path for path, named in found if named and named[1]]
    if len(edges) != 1:
        names = ", ".join(PurePosixPath(path).name for path in source.members[:5])
        if Path(source.name).is_dir():
            raise CritnodeError(f"{source.name} is a folder that holds {names}; name a file in it")
        raise source.error(f"is an archive that holds {names}; unpack it and name one file")
    table = text_table(source.member(edges[0]))
    if len(nodes) == 1:
        table.node_sheet = text_table(source.member(nodes[0]))
    unread = [path for path in source.members if path not in edges + nodes * (len(nodes) == 1)]
    # A grid's links.csv holds only a few of its edges, and lines.csv the others.
    if "edge" not in PurePosixPath(edges[0]).name.lower() and (ends := _ends_of(table)):
        tables = (path for path in unread if _OF_TABLES.search(path))
        if alike := [path for path in tables if _ends_of(text_table(source.member(path))) == ends]:
            raise source.error(
                f"{listed([*edges, *alike])} each list edges; name one file, or join them in one "
                "table, and give the table of nodes to --nodes"
            )
    if unread:
        source.note(f"the edges were read from {edges[0]}")
    source.note_unread("file", unread)
    return table


def _ends_of(table: Table) -> list[str]:
    """The headings of the two ends, if there are such."""
    names = table.body[0].cells if table.sample else []
    return [names[place] for place in ends.columns] if (ends := find_ends(names)) else []


def sectioned_table(source: Content) -> Table:
    """The table of a text, or of its section of edges if another section lists the nodes."""
    if not (starts := _titled_sections(source) or _headed_sections(source)):
        return text_table(source)
    (nodes, below_nodes), (edges, below_edges) = starts
    table = _section(source, below_edges, nodes if nodes > edges else None)
    table.node_sheet = _section(source, below_nodes, edges if edges > nodes else None)
    return table if table.sample and table.node_sheet.sample else text_table(source)


def _titled_sections(source: Content) -> list[tuple[int, int]]:
    """Where the title of the nodes begins and ends, and likewise that of the edges."""
    top = sum(len(line.encode()) for _, line in islice(source.every_line(), _LINES_ABOVE_A_TITLE))
    if not _TITLE.search(source.utf8, 0, top):
        return []
    titles = list(islice(_TITLE.finditer(source.utf8), 3))
    above = source.utf8[: titles[0].start()].decode().split("\n") if titles else []
    rows_above = sum(bool(line.strip(" \t,;")) and line[0] not in "#%" for line in above)
    if len(titles) != 2 or bool(titles[0][1]) == bool(titles[1][1]) or rows_above > 1:
        return []
    return [title.span() for title in sorted(titles, key=lambda title: not title[1])]


def _headed_sections(source: Content) -> list[tuple[int, int]]:
    """Without titles, a header such as `id,name` stands first, and `source,target` further down."""
    first = next((line for line in source.opening[:2] if re.search(r"\w[\"]?[,;\t]", line)), "")
    names = re.findall(r"\w+", first or "".join(source.opening[:1]))
    if not names or not names_nodes(names[0]) or find_ends(names) or any(map(is_number, names)):
        return []
    header = _ENDS.search(source.utf8)
    if not header or source.utf8[: header.start()].strip().count(b"\n") < 2:
        return []
    return [(0, 0), (header.start(), header.start(1))]


def _section(source: Content, start: int, end: int | None) -> Table:
    """With the line numbers that it has in the file."""
    part = copy.copy(source)
    part.utf8 = b"\n" * source.utf8.count(b"\n", 0, start) + source.utf8[start:end]
    return text_table(part)
