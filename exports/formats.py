"""Which file holds what. The suffix chooses the format."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..framework import CritnodeError, Result
from ..strategies import Front
from .removal import Removal

PICTURES = (".png", ".svg", ".pdf")
RESULT_FILES = (".csv", ".graphml")
FRONT_FILES = (".csv",)


def plot(found: Result | Front, path: str | os.PathLike[str]) -> None:
    """Draw a result's network before and after, or a front, as PNG, SVG or PDF."""
    from . import pictures

    file = destination(path, PICTURES)
    if isinstance(found, Front):
        pictures.draw_front(found, file)
    else:
        pictures.draw_removal(Removal.of(found), file)


def save(found: Result | Front, path: str | os.PathLike[str]) -> None:
    """Write a result as CSV or GraphML, with a row for each node or edge, or a front as CSV."""
    from . import files

    if isinstance(found, Front):
        files.write_front(found, destination(path, FRONT_FILES))
        return
    file = destination(path, RESULT_FILES)
    write = files.write_table if file.suffix.lower() == ".csv" else files.write_graphml
    write(Removal.of(found), file)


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
