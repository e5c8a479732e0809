"""In a worker: the user's modules, exactly as they were when the study began."""

import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType

from ..framework import PluginError, register
from ..framework.registry import Entry, entries
from ..framework.registry.plugin_imports import FreshLoader, look_in
from ..framework.registry.plugins import explain
from .attachments import Attachment
from .jobs import Setup


class _Sent(MetaPathFinder):
    def __init__(self, files: dict[str, Attachment], scratch: Path) -> None:
        self._files, self._scratch = files, scratch

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if file := self._files.get(name):
            loader = FreshLoader(name, str(file.on_disk(self._scratch)))
            loader.source = file.data
            return spec_from_file_location(name, loader.path, loader=loader)
        is_folder = any(other.startswith(f"{name}.") for other in self._files)
        if is_folder and not PathFinder.find_spec(name, path):
            return ModuleSpec(name, None, is_package=True)
        return None


def install(setup: Setup, scratch: Path) -> None:
    entries()
    sys.meta_path.insert(0, _Sent(setup.files, scratch))
    for name in setup.imports:
        file = setup.files.get(name)
        if file and "." not in name:  # for a neighbour whose name is made up as it runs
            look_in(file.path.parent)
        try:
            import_module(name)
        except Exception as error:
            cause = explain(error, str(file.path) if file else None)
            raise PluginError(
                f"{file.path.name if file else name} failed to load: {cause}"
            ) from error
    register_cells(setup.cells.unpacked())


def register_cells(cells: Iterable[Entry]) -> None:
    """Register again the parts that are in no file."""
    for entry in cells:
        limits = {key: getattr(entry, key) for key in ("problems", "encoding", "refuses")}
        register(entry.kind, entry.name, **limits)(entry.factory)
