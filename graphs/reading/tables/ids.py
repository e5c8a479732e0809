"""Labels as spreadsheets, pandas and R leave them: mended where that is safe, else refused."""

import re
from itertools import filterfalse

import numpy as np

from ..content import Content, quoted
from ..labels import is_count, is_missing
from .cells import tidy
from .edges import Edges
from .table import Table

_EXPONENT = re.compile(r"[1-9](?:(\.[0-9]{1,9})?e|E)\+0[0-9]")
_ROUNDED = re.compile(r"^(?:[1-9](?:[.,]([0-9]+))?E|[1-9][.,]([0-9]+)e)\+(1[1-9]|2[0-9])$", re.M)
_NARROW = re.compile(r"^[1-9][.,][0-9]{1,4}E\+(?:0[6-9]|10)$", re.M)  # as a narrow column shows ids
_LONG = re.compile(r"^[1-9][0-9]{14}([0-9]{2,9})$", re.M)
_AS_DATE = re.compile(r"^(?:[0-9]{1,2}-(?:Mar|Sep|Dec|Oct)|(?:Mar|Sep)-[0-9]{2})$", re.M)
_REMARK = re.compile(r"\s#(\s|$)")
_EXCEL_DIGITS = 15
_FEWEST_LONG_IDS = 3  # so many end in two zeros by chance once in a million


def mended(table: Table, edges: Edges, are_ends: bool = True) -> Edges:
    """`are_ends` says that each side of the edges comes from a single column."""
    if not edges.labels:
        return edges
    if table.is_written:
        edges = _without_exponents(table, _without_points(table, _tidied(table, edges), are_ends))
    check_spreadsheet_damage(table.source, edges.labels)
    return edges


def check_spreadsheet_damage(source: Content, labels: list[str]) -> None:
    text = "\n".join(labels)
    advice = "so ids that differed may now be the same; export them again, as text"
    for found in _ROUNDED.finditer(text) if "+" in text else ():
        if min(len(found[1] or found[2] or ""), _EXCEL_DIGITS) < int(found[3]):
            raise source.error(f"ids such as {found[0]} were rounded, as Excel does, {advice}")
    if "E+" in text and (narrow := _NARROW.search(text)):
        raise source.error(f"ids such as {narrow[0]} were rounded, as Excel does, {advice}")
    tails = _LONG.findall(text) if max(map(len, labels), default=0) > _EXCEL_DIGITS else []
    if len(tails) >= _FEWEST_LONG_IDS and not any(map(int, tails)):
        raise source.error(f"long ids were rounded to 15 digits, as Excel does, {advice}")
    dates = _AS_DATE.findall(text) if "-" in text else []
    if 0 < 2 * len(dates) < len(labels):
        source.note(f"{quoted(dates[0])} may be a name that a spreadsheet turned into a date")


def _tidied(table: Table, edges: Edges) -> Edges:
    """Cells that differ only in padding, or in a comment after the row, are one node."""
    joined = "".join(edges.labels)
    if joined.isascii() and " " not in joined and "\t" not in joined:
        return edges
    labels = [tidy(label.strip()) for label in edges.labels]
    if "#" in table.comment_marks and "#" in joined:
        known = set(labels)
        for node, label in enumerate(labels):
            bare = _REMARK.split(label)[0].strip()
            if bare != label and (bare in known or is_count(bare)):
                table.source.note("text after ' # ' was skipped; --comments none keeps it")
                labels[node] = bare
    return relabelled(edges, labels)


def _without_points(table: Table, edges: Edges, are_ends: bool) -> Edges:
    """pandas writes one column as 12.0 once it has held a gap, and the other still as 12."""
    if not any(label.endswith(".0") for label in edges.labels[:1000]):
        return edges
    labels = [label.removesuffix(".0") for label in edges.labels]
    if len(set(labels)) == len(labels) or not all(is_count(t) or is_missing(t) for t in labels):
        return edges
    pointed, whole = (
        np.array([test(label) for label in edges.labels])[edges.ends].reshape(-1, 2).any(axis=0)
        for test in (lambda label: label.endswith(".0"), is_count)
    )
    if (pointed & whole).any() and are_ends:
        return edges
    table.source.note("one column has numbers such as 12.0, which were read as 12")
    return relabelled(edges, labels)


def _without_exponents(table: Table, edges: Edges) -> Edges:
    """R writes the id 100000 as 1e+05."""
    whole = {}
    for label in filterfalse(str.isdigit, edges.labels):
        if is_missing(label):
            continue
        if not _EXPONENT.fullmatch(label) or not float(label).is_integer():
            return edges
        whole[label] = str(int(float(label)))
    if not whole:
        return edges
    table.source.note(f"ids such as {next(iter(whole))} were read as whole numbers")
    return relabelled(edges, [whole.get(label, label) for label in edges.labels])


def relabelled(edges: Edges, labels: list[str]) -> Edges:
    positions: dict[str, int] = {}
    merged = np.array([positions.setdefault(label, len(positions)) for label in labels], np.int32)
    return edges._replace(labels=list(positions), ends=merged[edges.ends])
