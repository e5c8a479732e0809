"""Nodes, edges and links, as the command line names them."""

import csv
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..graphs import Graph

_KIND = "kind="


def labels_in(
    values: list[str] | None, delete: str | None = None, graph: "Graph | None" = None
) -> list[Any]:
    """Labels from `A,B`, quoted as in CSV, or from `@FILE`: one a line, or a saved result.

    Edges are the labels taken two by two, and in a file two to a line. Where the `graph` is given,
    `kind=pump` outside a file stands for all items of that kind.
    """
    labels: list[Any] = []
    for value in values or ():
        if value.startswith("@") and (Path(value[1:]).is_file() or "." in value):
            labels += labels_in_file(Path(value[1:]), delete)
            continue
        cells = cells_in(value)
        kinds = [cell for cell in cells if graph and _is_kind(cell, graph)]
        cells = [cell for cell in cells if cell not in kinds]
        labels += _pairs(cells, value, "") if delete == "edges" else cells
        labels += [{"kind": cell.removeprefix(_KIND)} for cell in kinds]
    return labels


def labels_or_file(given: Any, graph: "Graph") -> Any:
    """A file needs no `@`, where it is named alone and no node has its name."""
    from ..graphs.datasets import is_file

    name = str(given[0]) if isinstance(given, list) and len(given) == 1 else "-"
    if name == "-" or not is_file(name) or name in map(str, (*graph.labels, *(graph.names or ()))):
        return given
    return labels_in_file(Path(name), None)


def _is_kind(cell: str, graph: "Graph") -> bool:
    from ..framework import CritnodeError

    if not cell.startswith(_KIND):
        return False
    if not any(cell in (labels or ()) for labels in (graph.labels, graph.names, graph.links.ids)):
        return True
    if graph.kinds or graph.links.kinds:
        raise CritnodeError(f"{cell!r} is a label here too; list the labels that you mean in @FILE")
    return False


def cells_in(text: str) -> list[str]:
    cells = next(csv.reader([text], skipinitialspace=True), [])
    return [cell.strip() for cell in cells if cell.strip()]


def _pairs(ends: list[str], text: str, place: str) -> list[tuple[str, str]]:
    from ..framework import CritnodeError

    if len(ends) % 2 or (place and len(ends) > 2):
        raise CritnodeError(f"{place}an edge is two labels, as in A,B, but found {text!r}")
    return list(zip(ends[::2], ends[1::2], strict=True))


def labels_in_file(file: Path, delete: str | None) -> list[Any]:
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
        labels, holds = found
        # Pipes and junctions may share their ids, so the wrong kind of item could pass unseen.
        if holds and holds != (delete or "nodes"):
            raise CritnodeError(f"{file} holds {holds}; give --delete {holds}")
        return labels
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1)]
    if delete != "edges":
        return [line for _, line in lines if line]
    return [
        pair
        for number, line in lines
        for pair in _pairs(cells_in(line), line, f"{file}, line {number}: ")
    ]
