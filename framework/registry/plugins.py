"""Plug-ins that are single files."""

import hashlib
import inspect
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from ..errors import CritnodeError, PluginError
from .plugin_imports import imported_as_neighbour, look_in
from .table import Entry, entries


def load_plugin(path: str | os.PathLike[str]) -> ModuleType:
    """Run the Python file at `path`, so that its parts are registered, and return its module.

    The file may import the files beside it. Raises CritnodeError if it cannot be read, and
    PluginError if running it raises.
    """
    file = Path(path).resolve()
    try:
        source = file.read_bytes()
    except OSError as error:
        raise CritnodeError(f"cannot read plug-in {path}: {error.strerror}") from None
    entries()  # installed parts first, so that a clash is reported against this file
    look_in(file.parent)
    if known := imported_as_neighbour(file):
        return known
    # A name of its own keeps a file called random.py from shadowing anything.
    name = f"{file.stem.replace('.', '_')}_{hashlib.sha256(bytes(file)).hexdigest()[:8]}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(file)
    try:
        exec(compile(source, file, "exec"), module.__dict__)
    except Exception as error:
        raise PluginError(f"plug-in {path} failed to load: {explain(error, str(file))}") from error
    return module


def explain(error: BaseException, file: str | None) -> str:
    """An exception in one line, with the last line of `file` that it passed through."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    cause = error if isinstance(error, CritnodeError) else f"{type(error).__name__}: {error}"
    return f"{cause}{place}"


@contextmanager
def blamed_on(entry: Entry) -> Iterator[None]:
    """Name the part in any exception that it raises."""
    try:
        yield
    except (CritnodeError, MemoryError):
        raise
    except Exception as error:
        raise PluginError(f"{entry} raised {explain(error, file_of(entry))}") from error


def file_of(entry: Entry) -> str | None:
    try:
        return inspect.getsourcefile(inspect.unwrap(entry.factory))
    except (TypeError, OSError):
        return None
