"""The modules beside a plug-in. They come last in a search, so they shadow nothing installed."""

import sys
from collections.abc import Sequence
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType


class FreshLoader(SourceFileLoader):
    """It uses no bytecode file, which would miss an edit within the same second."""

    source: bytes | None = None

    def get_code(self, fullname: str) -> CodeType:
        self.source = Path(self.path).read_bytes() if self.source is None else self.source
        return compile(self.source, self.path, "exec", dont_inherit=True)


class _Neighbours(MetaPathFinder):
    def __init__(self) -> None:
        self.folders: list[str] = []
        self.imported: dict[str, ModuleSpec] = {}

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if path is not None:
            return None
        spec = PathFinder.find_spec(name, self.folders)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = FreshLoader(name, spec.loader.path)
        if spec and spec.loader is None:  # a plain folder, whose path would be sought in sys.path
            spec.submodule_search_locations = list(spec.submodule_search_locations or ())
        if spec:
            self.imported[name] = spec
        return spec


_finder = _Neighbours()


def look_in(folder: Path) -> None:
    """Search it before earlier folders. Modules that are then out of date are forgotten."""
    if _finder not in sys.meta_path:
        sys.meta_path.append(_finder)
    _finder.folders = [str(folder), *(known for known in _finder.folders if known != str(folder))]
    PathFinder.invalidate_caches()
    if any(map(_is_outdated, _finder.imported.values())):
        forget_neighbours()


def forget_neighbours() -> None:
    """They are run again by their next import, and so register their parts again."""
    for name in [name for name in sys.modules if name.partition(".")[0] in _finder.imported]:
        del sys.modules[name]
    _finder.imported.clear()


def imported_as_neighbour(file: Path) -> ModuleType | None:
    spec = _finder.imported.get(file.stem)
    return sys.modules.get(file.stem) if spec and spec.origin == str(file) else None


def _is_outdated(spec: ModuleSpec) -> bool:
    now = PathFinder.find_spec(spec.name, _finder.folders)
    if now is None or now.origin != spec.origin:
        return True
    loader = spec.loader
    return isinstance(loader, FreshLoader) and loader.source not in (
        None,
        Path(loader.path).read_bytes(),
    )
