"""`--plot` and `--save`."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any


def writer(
    plot: Path | None, save: list[Path] | None, inputs: Iterable[str | None], is_curve: bool = False
) -> Callable[[Any], None]:
    """Check the destinations now, and return what writes them once the search is over."""
    if not plot and not save:
        return lambda _: None
    from ..exports import formats
    from ..framework import CritnodeError

    if plot:
        formats.destination(plot, formats.PICTURES)
    read = [Path(name) for name in inputs if name and Path(name).is_file()]
    for file in save or ():
        formats.destination(file, formats.CURVE_FILES if is_curve else formats.RESULT_FILES)
        if file.exists() and any(map(file.samefile, read)):
            raise CritnodeError(f"cannot write {file}: it is an input of this command")

    def write(found: Any) -> None:
        for file in save or ():
            formats.save(found, file)
        if plot:
            formats.plot(found, plot)

    return write
