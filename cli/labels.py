"""Nodes and edges, as the command line names them."""

import csv
from pathlib import Path
from typing import Any


def labels_in(values: list[str] | None, delete: str | None = None) -> list[Any]:
    """Labels from `A,B`, quoted as in CSV, or from `@FILE`: one a line, or a saved result.

    Edges are the labels taken two by two, and in a file two to a line.
    """
    labels: list[Any] = []
    for value in values or ():
        if value.startswith("@") and (Path(value[1:]).is_file() or "." in value):
            labels += labels_in_file(Path(value[1:]), delete == "edges")
        else:
            labels += _pairs(value, "") if delete == "edges" else cells_in(value)
    return labels


def cells_in(text: str) -> list[str]:
    cells = next(csv.reader([text], skipinitialspace=True), [])
    return [cell.strip() for cell in cells if cell.strip()]


def _pairs(text: str, place: str) -> list[tuple[str, str]]:
    from ..framework import CritnodeError

    ends = cells_in(text)
    if len(ends) % 2 or (place and len(ends) > 2):
        raise CritnodeError(f"{place}an edge is two labels, as in A,B, but found {text!r}")
    return list(zip(ends[::2], ends[1::2], strict=True))


def labels_in_file(file: Path, of_edges: bool) -> list[Any]:
    from ..exports.saved import saved_in
    from ..framework import CritnodeError

    try:
        text = file.read_bytes().decode("utf-8-sig")
        found = saved_in(text)
    except CritnodeError as error:
        raise CritnodeError(f"{file}: {error}") from None
    except (ValueError, KeyError, TypeError, RecursionError, csv.Error):
        raise CritnodeError(f"{file}: expected UTF-8 with a label a line, or a result") from None
    if found is not None:
        labels, holds_edges = found
        if holds_edges and not of_edges:
            raise CritnodeError(f"{file} holds edges; give --delete edges")
        return labels
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1)]
    if of_edges:
        return [pair for number, line in lines for pair in _pairs(line, f"{file}, line {number}: ")]
    return [line for _, line in lines if line]
