"""Which file holds what. The suffix chooses the format."""

import logging
import os
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..framework import CritnodeError, Result
from ..problems import Defence, DeletionProblem, Dismantling
from ..strategies import Front, Plan, RemovalOrder
from ..writing.tables import shown
from .alternatives import cases_of
from .places import required
from .questions import question_of
from .removal import Removal

PICTURES = (".png", ".svg", ".pdf", ".html")
RESULT_FILES = (".csv", ".graphml", ".geojson")
CURVE_FILES = (".csv",)
_DOTS_IN_AN_INCH, _LETTERS_IN_AN_INCH = 170, 10
Found: TypeAlias = Result | Front | RemovalOrder | Plan


def plot(
    found: Found,
    path: str | os.PathLike[str] | None = None,
    *,
    ax: Any = None,
    name: str | None = None,
) -> Any:
    """Draw a result's network before and after, a front, an order's curve, or a defence.

    `found` is what `solve`, `pareto`, `dismantle` or `defend` returned. `path` is the file to
    write: it ends in .png, .svg or .pdf, or in .html for a page to explore. `ax` is matplotlib axes
    to draw on, or two for before and after. `name` is what the heading calls the network.

    Returns the matplotlib figure if there is no `path`, and else None.
    """
    file, found = None if path is None else destination(path, PICTURES), _as_its_kind(found)
    if file and file.suffix.lower() == ".html":
        from .pages.defence import write_plan_page
        from .pages.page import write_page

        if ax is not None:
            raise CritnodeError("a page is not drawn on axes; leave out ax, or write a picture")
        if isinstance(found, Plan):
            return write_plan_page(found, file, name)
        return write_page(found, file, name)
    from ..writing.figures import find_fonts, own_style, their_style, write_figure
    from . import curves, defence_pictures, pictures

    given = _axes(ax, most=2 if isinstance(found, Result) else 1)
    with their_style() if given else own_style({"axes.titlesize": 11}):
        if isinstance(found, Front):
            figure = curves.draw_front(found, given)
        elif isinstance(found, RemovalOrder):
            figure = curves.draw_order(found, given)
        elif isinstance(found, Plan):
            figure = defence_pictures.draw_plan(found, given)
        else:
            figure = pictures.draw_removal(Removal.of(found), given)
        if name and not given:
            _head(figure, f"{shown(name)}: {question_of(found)}")
        if file:
            return write_figure(figure.figure, file, dpi=_DOTS_IN_AN_INCH, bbox_inches="tight")
    find_fonts(figure)
    return figure


def save(found: Found, path: str | os.PathLike[str]) -> None:
    """Write `found`, which `solve`, `pareto`, `dismantle` or `defend` returned, to the file `path`.

    The suffix chooses the format: .csv, .graphml or .geojson for a result or a plan, and .csv for
    a front or a removal order.
    """
    write(found, path)
    file, problem = Path(path).expanduser(), getattr(found, "problem", None)
    is_map = file.suffix.lower() == ".geojson" and isinstance(problem, DeletionProblem)
    places = required(problem.items.network, file) if is_map and problem else None
    if places and not (places.are_degrees and places.fit_the_globe):
        logging.getLogger("critnode").warning(
            "%s: the coordinates %s degrees, so tell your GIS which system they are in",
            file,
            "may not be" if places.fit_the_globe else "are not",
        )


def write(found: Found, path: str | os.PathLike[str]) -> None:
    """As `save`, with no warnings."""
    from . import defence_files, files

    if isinstance(found, Front):
        files.write_front(found, destination(path, CURVE_FILES))
        return
    if isinstance(found := _as_its_kind(found), RemovalOrder):
        files.write_order(found, destination(path, CURVE_FILES))
        return
    file = destination(path, RESULT_FILES)
    if isinstance(found, Plan):
        defence_files.write_plan(found, file)
        return
    removal = Removal.of(found)
    write_table = files.write_cases if cases_of(removal.result) else files.write_table
    writers = write_table, files.write_graphml, files.write_geojson
    writers[RESULT_FILES.index(file.suffix.lower())](removal, file)


def _head(figure: Any, heading: str) -> None:
    lines = textwrap.wrap(heading, int(_LETTERS_IN_AN_INCH * figure.get_figwidth()))
    # With room to spare, as matplotlib lets the titles of a map that fills its height run over.
    figure.set_figheight(figure.get_figheight() + 0.4 + 0.25 * len(lines))
    figure.suptitle("\n".join(lines), weight="bold", size=11)


def _axes(given: Any, most: int) -> list[Any]:
    from matplotlib.axes import Axes

    listed = [] if given is None else list(np.ravel(np.array(given, object)))
    if len(listed) > most or not all(isinstance(axes, Axes) for axes in listed):
        wanted = "matplotlib's axes" + ", or two for before and after" * (most == 2)
        raise CritnodeError(f"ax should be {wanted}, but is {given!r:.60}")
    return listed


def _as_its_kind(found: Found) -> Found:
    if isinstance(found, Result) and isinstance(found.problem, Defence):
        return Plan(found)
    is_order = isinstance(found, Result) and isinstance(found.problem, Dismantling)
    return RemovalOrder(found) if is_order and isinstance(found, Result) else found


def destination(path: str | os.PathLike[str], suffixes: Sequence[str]) -> Path:
    """Refuse a place that cannot be written, which is worth knowing before a long search."""
    file = Path(path).expanduser()
    if file.suffix.lower() not in suffixes:
        raise CritnodeError(f"cannot write {file}: the name should end in {' or '.join(suffixes)}")
    if not file.parent.is_dir():
        raise CritnodeError(f"cannot write {file}: there is no folder {file.parent}")
    if file.is_dir():
        raise CritnodeError(f"cannot write {file}: it is a folder")
    if not os.access(file if file.exists() else file.parent, os.W_OK):
        raise CritnodeError(f"cannot write {file}: permission denied")
    return file
