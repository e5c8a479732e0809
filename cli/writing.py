"""`--plot` and `--save`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .output import note

if TYPE_CHECKING:
    from ..graphs import Graph


class Outputs:
    """The files that a command will write. They are checked now, before a long search."""

    def __init__(
        self,
        plot: Path | None,
        save: list[Path] | None,
        inputs: Iterable[Path],
        graph: "Graph | None",
        is_curve: bool = False,
    ) -> None:
        self._writers: list[tuple[Any, Path]] = []
        if not plot and not save:
            return
        from ..exports import formats, places
        from ..framework import CritnodeError

        for file in save or ():
            formats.destination(file, formats.CURVE_FILES if is_curve else formats.RESULT_FILES)
            if graph and file.suffix.lower() == ".geojson":
                places.required(graph, file)
            self._writers.append((formats.save, file.expanduser()))
        if plot:
            self._writers.append((formats.plot, formats.destination(plot, formats.PICTURES)))
        for _, file in self._writers:
            if file.exists() and any(map(file.samefile, inputs)):
                raise CritnodeError(f"cannot write {file}: it is an input of this command")

    @contextmanager
    def written(self, found: Any) -> Iterator[None]:
        """Write them before the answer is printed. One that fails costs nothing else."""
        from ..framework import CritnodeError

        errors: list[Exception] = []
        for write, file in self._writers:
            try:
                write(found, file)
            except (OSError, CritnodeError) as error:
                errors.append(error)
        yield
        for failure in errors[:-1]:
            note(f"error: {failure}")
        if errors:
            raise errors[-1]
