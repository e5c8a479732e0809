"""Which file holds what. The suffix chooses the format."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..framework import CritnodeError, Result
from ..problems import Dismantling
from ..strategies import Front, RemovalOrder
from .removal import Removal

PICTURES = (".png", ".svg", ".pdf")
RESULT_FILES = (".csv", ".graphml")
CURVE_FILES = (".csv",)


def plot(found: Result | Front | RemovalOrder, path: str | os.PathLike[str]) -> None:
    """Draw a result's network before and after, a front or an order's curve, as PNG, SVG or PDF."""
    from . import curves, pictures

    file, found = destination(path, PICTURES), _as_order(found)
    if isinstance(found, Front):
        curves.draw_front(found, file)
    elif isinstance(found, RemovalOrder):
        curves.draw_order(found, file)
    else:
        pictures.draw_removal(Removal.of(found), file)


def save(found: Result | Front | RemovalOrder, path: str | os.PathLike[str]) -> None:
    """Write a result as CSV or GraphML, or a front or a removal order as CSV."""
    from . import files

    if isinstance(found, Front):
        files.write_front(found, destination(path, CURVE_FILES))
        return
    if isinstance(found := _as_order(found), RemovalOrder):
        files.write_order(found, destination(path, CURVE_FILES))
        return
    file = destination(path, RESULT_FILES)
    write = files.write_table if file.suffix.lower() == ".csv" else files.write_graphml
    write(Removal.of(found), file)


def _as_order(found: Result | Front | RemovalOrder) -> Result | Front | RemovalOrder:
    is_order = isinstance(found, Result) and isinstance(found.problem, Dismantling)
    return RemovalOrder(found) if is_order and isinstance(found, Result) else found


def destination(path: str | os.PathLike[str], suffixes: Sequence[str]) -> Path:
    """Refuse a place that cannot be written, which is worth knowing before a long search."""
    file = Path(path)
    if file.suffix.lower() not in suffixes:
        raise CritnodeError(f"cannot write {file}: the name should end in {' or '.join(suffixes)}")
    if not file.parent.is_dir():
        raise CritnodeError(f"cannot write {file}: there is no folder {file.parent}")
    if file.is_dir():
        raise CritnodeError(f"cannot write {file}: it is a folder")
    if not os.access(file if file.exists() else file.parent, os.W_OK):
        raise CritnodeError(f"cannot write {file}: permission denied")
    return file
