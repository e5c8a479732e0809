"""The user's code that a run can reach: what identifies it, and what a worker needs of it."""

import sys
import sysconfig
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from ..framework import CritnodeError, load_plugin
from ..framework.registry import Entry, entries
from ..framework.registry.parameters import is_ours
from ..framework.registry.plugin_imports import forget_neighbours
from .attachments import Attachment
from .fingerprint import Fingerprint
from .inputs import Inputs
from .jobs import Packed, Setup
from .scripts import imports_and_words, with_packages

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


class _Module(NamedTuple):
    file: Attachment
    imports: set[str]
    words: set[str]  # a part that one of them names may be called


class Sources:
    """Imports are read from the text, so those inside functions count too."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._of_plugins: set[Entry] = set()
        self._modules: dict[str, _Module | None] = {}
        self._parts: dict[Entry, None] = {}  # those that were reached, in that order
        self._digests: dict[tuple[int, ...], tuple[Any, list[str]]] = {}
        forget_neighbours()

    def load(self, file: Path) -> None:
        Attachment.read(path := self._inputs.path(file))
        self._inputs.attach(path.resolve(), file)  # its neighbours are those of a link's target
        before = set(entries())
        self._inputs.plugins.append(name := load_plugin(path).__name__)
        self._of_plugins |= set(entries()) - before
        self._reach({name}, set())
        self._refuse_namesakes()

    def checksums(self, used: Iterable[Entry], objects: Iterable[Any] = ()) -> list[str]:
        """Of these parts and other objects, and of all that they import or name."""
        parts, objects = [e for e in dict.fromkeys(used) if not is_ours(e.origin)], list(objects)
        if (key := tuple(map(id, [*parts, *objects]))) not in self._digests:
            found = self._reach(set(), set(), parts, objects)
            self._digests[key] = (parts, objects), sorted(found)
        return self._digests[key][1]

    def setup(self, threads: int) -> Setup:
        files = {n: m.file for n, m in self._modules.items() if m and _is_local(m.file.path)}
        registered = [entry for entry in self._parts if entry in entries()]
        cells = [entry for entry in registered if not self._is_in_file(entry)]
        homes = (entry.factory.__module__ for entry in registered if entry not in cells)
        imports = tuple(dict.fromkeys([*self._inputs.plugins, *homes]))
        return Setup(files, imports, Packed(cells), threads, self._inputs)

    def _reach(
        self, modules: set[str], words: set[str], parts: Iterable[Entry] = (), objects: Any = ()
    ) -> set[str]:
        found, waiting, things = set(), list(parts), [objects] if objects else []
        unseen = {entry for entry in entries() if not is_ours(entry.origin)} - set(waiting)
        seen: set[str] = set()
        while waiting or things or modules:
            for entry in waiting:
                self._parts[entry] = None
                if self._is_in_file(entry):
                    modules.add(entry.factory.__module__)
                else:
                    things.append(entry.factory)
            for thing in map(Fingerprint, things):
                found.add(thing.digest)
                modules |= {name for name in thing.modules if self._is_users(name)}
                words |= thing.words
            reached = [module for name in modules - seen if (module := self._module(name))]
            seen |= modules
            found |= {module.file.checksum for module in reached}
            words = words.union(*(module.words for module in reached))
            modules = set().union(*(module.imports for module in reached)) - seen
            waiting, things = [entry for entry in unseen if entry.name in words], []
            unseen -= set(waiting)
        return found

    def _is_in_file(self, entry: Entry) -> bool:
        """Whether importing its module brings the part back. Any other travels as a pickle."""
        is_nested = "<" in getattr(entry.factory, "__qualname__", "<")
        return (entry in self._of_plugins or not is_nested) and bool(
            self._module(entry.factory.__module__)
        )

    def _is_users(self, name: str) -> bool:
        path = _located(name)
        return path is not None and _is_local(path)

    def _module(self, name: str) -> _Module | None:
        if name not in self._modules:
            path = _located(name)
            self._modules[name] = self._read(name, Attachment.read(path)) if path else None
        return self._modules[name]

    def _read(self, name: str, file: Attachment) -> _Module:
        package = name if file.path.name == "__init__.py" else name.rpartition(".")[0]
        imports, words = imports_and_words(file.data, package)
        imports |= with_packages(name)
        top = name.partition(".")[0]
        own = {n for n in imports if n.partition(".")[0] == top or self._is_users(n)}
        self._inputs.libraries |= imports - own
        return _Module(file, own, words)

    def _refuse_namesakes(self) -> None:
        """One process can hold only one module of a name."""
        for name, module in self._modules.items():
            if module and (now := _located(name)) not in (None, module.file.path):
                raise CritnodeError(f"{module.file.path} and {now} are both {name!r}; rename one")


def _located(name: str) -> Path | None:
    """A module's Python file. Nothing is imported to find it."""
    top, *rest = name.split(".")
    if top in ("__main__", "critnode", "") or top in sys.stdlib_module_names:
        return None
    if file := getattr(sys.modules.get(name), "__file__", None):
        candidates = [Path(file)]
    else:
        try:
            spec = find_spec(top)
        except (ImportError, ValueError):
            return None
        places = [
            Path(folder, *rest) for folder in (spec and spec.submodule_search_locations) or ()
        ]
        candidates = [
            f for at in places for f in (at / "__init__.py", at.with_name(f"{at.name}.py"))
        ]
        candidates = candidates if rest else [Path(spec.origin)] if spec and spec.origin else []
    return next((f.absolute() for f in candidates if _is_text(f)), None)


def _is_text(file: Path) -> bool:
    return file.suffix not in (".so", ".pyd", ".pyc") and file.is_file()


def _is_local(path: Path) -> bool:
    """Not installed, so a worker elsewhere would lack it."""
    is_standard = path.is_relative_to(sysconfig.get_path("stdlib"))
    return not is_standard and not _LIBRARY_FOLDERS & set(path.parts)
