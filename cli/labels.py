"""Nodes and edges, as the command line names them."""

import csv
import json
from pathlib import Path
from typing import Any


def labels_in(values: list[str] | None, delete: str | None = None) -> list[Any]:
    """Labels from `A,B`, quoted as in CSV, or from `@FILE`: one a line, or a result's JSON.

    Edges are the labels taken two by two, and in a file two to a line.
    """
    labels: list[Any] = []
    for value in values or ():
        if value.startswith("@") and (Path(value[1:]).is_file() or "." in value):
            labels += _labels_in_file(Path(value[1:]), delete == "edges")
        else:
            labels += _pairs(value, "") if delete == "edges" else _cells(value)
    return labels


def _cells(text: str) -> list[str]:
    cells = next(csv.reader([text], skipinitialspace=True), [])
    return [cell.strip() for cell in cells if cell.strip()]


def _pairs(text: str, place: str) -> list[tuple[str, str]]:
    from ..framework import CritnodeError

    ends = _cells(text)
    if len(ends) % 2 or (place and len(ends) > 2):
        raise CritnodeError(f"{place}an edge is two labels, as in A,B, but found {text!r}")
    return list(zip(ends[::2], ends[1::2], strict=True))


def _labels_in_file(file: Path, of_edges: bool) -> list[Any]:
    from ..framework import CritnodeError

    try:
        text = file.read_text(encoding="utf-8-sig")
        result = json.loads(text) if text.lstrip().startswith("{") else None
        removed = None if result is None else list(result["removed"])
    except (ValueError, KeyError, TypeError):
        raise CritnodeError(f"{file}: expected UTF-8 with a label a line, or a result") from None
    if result and removed is not None:
        if result.get("delete") == "edges" and not of_edges:
            raise CritnodeError(f"{file} holds edges; give --delete edges")
        return [_hashable(label) for label in removed]
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1)]
    if of_edges:
        return [pair for number, line in lines for pair in _pairs(line, f"{file}, line {number}: ")]
    return [line for _, line in lines if line]


def _hashable(label: Any) -> Any:
    return tuple(map(_hashable, label)) if isinstance(label, list) else label
