"""`--plot` and `--save`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .output import note
from .progress import progress_bar

if TYPE_CHECKING:
    from ..framework import Progress
    from ..graphs import Graph


class Outputs:
    """The files that a command will write. They are checked now, before a long search.

    Within `with outputs:`, which should span the search and the writing, Ctrl-C and SIGTERM end
    the search and leave the rest to be done.
    """

    def __init__(
        self,
        plot: Path | None,
        save: list[Path] | None,
        inputs: Iterable[Path],
        graph: "Graph | None",
        graph_name: str | None,
        is_curve: bool = False,
    ) -> None:
        self._graph_name = graph_name
        self._saved: list[Path] = []
        self._picture: Path | None = None
        self._signals = ExitStack()
        if not plot and not save:
            return
        from ..exports import formats, places
        from ..framework import CritnodeError

        for file in save or ():
            formats.destination(file, formats.CURVE_FILES if is_curve else formats.RESULT_FILES)
            if graph and file.suffix.lower() == ".geojson":
                places.required(graph, file)
            self._saved.append(file.expanduser())
        if plot:
            self._picture = formats.destination(plot, formats.PICTURES)
        for file in filter(None, [*self._saved, self._picture]):
            if file.exists() and any(map(file.samefile, inputs)):
                raise CritnodeError(f"cannot write {file}: it is an input of this command")

    def __enter__(self) -> None:
        from ..framework.running.signals import deferred_signals

        self._signals.enter_context(deferred_signals())

    def __exit__(self, *_: object) -> None:
        self._signals.close()

    @contextmanager
    def searching(self, shows_best: bool = True) -> Iterator["Callable[[Progress], None] | None"]:
        """A callback for the search, which draws the progress bar and refreshes the saved files."""
        from ..framework.running.signals import deferred_signals

        with progress_bar(shows_best) as draw:
            if not self._saved:
                yield draw
                return
            from ..exports.checkpoints import Checkpoints

            checkpoints = Checkpoints(self._saved, draw)
            try:
                yield checkpoints
            except KeyboardInterrupt:  # a second one, as the search did not heed the first
                with deferred_signals(is_shielded=True):
                    checkpoints.refresh_all()
                raise

    @contextmanager
    def written(self, found: Any) -> Iterator[None]:
        """Write them before the answer is printed. One that fails costs nothing else.

        No signal cuts the saving or the printing short. A second one gives up a slow picture.
        """
        from ..framework.running.signals import deferred_signals

        with deferred_signals(is_shielded=True):
            errors = self._write(found)
            yield
        for failure in errors[:-1]:
            note(f"error: {failure}")
        if errors:
            raise errors[-1]

    def _write(self, found: Any) -> list[Exception]:
        """Returns the errors."""
        errors: list[Exception] = []
        if not self._saved and not self._picture:
            return errors
        from ..exports import formats
        from ..framework import CritnodeError
        from ..framework.running.signals import deferred_signals

        for file in filter(None, [*self._saved, self._picture]):
            try:
                if file is self._picture:
                    with deferred_signals():
                        formats.plot(found, file, name=self._graph_name)
                else:
                    formats.save(found, file)
            except (OSError, CritnodeError) as error:
                errors.append(error)
            except KeyboardInterrupt:
                note(f"interrupted while writing {file}")
        return errors
