"""The files and programs that a strategy names. They count in a run by content, and not by path."""

import enum
import logging
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any, Literal, NamedTuple, TypeAlias, get_args, get_origin

from ..framework.parts.part import Part, plain
from ..framework.registry import entry_meant, entry_of
from ..framework.registry.parameters import REQUIRED, Parameter, Slot, is_ours
from .attachments import Attachment, checksum_of, is_file
from .inputs import Inputs, place_of
from .scripts import imports_and_words, modules_beside

_OPTION = re.compile(r"--?[\w-]+=")  # in front of a file, as in --config=tuned.txt
_LIKE_A_PATH = re.compile(r"[./\\]")
_OF_A_FILE = re.compile(r"(?i)(^|_)(file|path|filename|script|program)s?$")  # a parameter's name
_log = logging.getLogger("critnode")

# From a text, and whether its parameter is declared to take a file, to the text in its place.
_Change: TypeAlias = Callable[[str, bool], str | None]


class Located(NamedTuple):
    """A strategy's `spec` with absolute paths, and the `files` at those paths."""

    spec: Any
    files: tuple[Attachment, ...]
    checksums: dict[str, str]  # by path; also of installed programs, which are not sent

    def by_checksum(self, configuration: Any) -> Any:
        """Plain data with each path replaced by the checksum of its file."""
        return _in_value(configuration, self._checksum, False, set())

    @property
    def pathless(self) -> Any:
        """The spec, for its identity alone."""
        return _in_part("strategy", self.spec, self._checksum) if self.checksums else self.spec

    def _checksum(self, text: str, is_declared: bool) -> str | None:
        return f"sha256:{self.checksums[text]}" if text in self.checksums else None


class StrategyFiles:
    """Finds them for all the strategies of a study, and reads each once."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._read: dict[str, Attachment] = {}  # by absolute path
        self._installed: dict[str, str] = {}  # checksums, by absolute path
        self._said: set[str] = set()

    def locate(self, spec: Any) -> Located:
        """Follow the paths in a strategy and its parts, from the study's folder."""
        found: dict[str, None] = {}

        def change(text: str, is_declared: bool) -> str | None:
            if path := self._found(text, is_declared):
                found[path] = None
            return path

        spec = _in_part("strategy", spec, change)
        files = {path: self._read[path] for path in found if path in self._read}
        checksums = {p: files[p].checksum if p in files else self._installed[p] for p in found}
        return Located(spec, tuple(files.values()), checksums)

    def with_defaults(self, located: Located, fitted: Part) -> Located:
        """A slot's default may name a file too, and only fitting tells which default it takes."""
        if all(is_ours(part.entry.origin) for part in parts_in(fitted)):
            return located
        if self.locate(fitted).checksums.keys() <= located.checksums.keys():
            return located
        return self.locate(_spelt_out(fitted))

    def keep_all(self, strategies: Any) -> None:
        """Record every file among the choices of a tuning, for the output folder."""

        def keep(text: str, is_declared: bool) -> None:
            is_path = is_declared or _LIKE_A_PATH.search(text)
            if (
                is_path
                and is_file(path := self._inputs.path(text))
                and not _is_installed(path, text)
            ):
                self._inputs.keep(path, text)

        _in_value(strategies, keep, False, set())

    def programs(self, fitted: Part, located: Located) -> list[str]:
        """The checksums of the programs that parts say they run, where no path names them."""
        named, checksums = {place_of(Path(path)) for path in located.checksums}, set()
        for part in parts_in(fitted):
            method = getattr(part, "programs", None)
            for program in map(Path, method() if callable(method) else ()):
                if place_of(program) not in named:
                    checksums.add(self._checksum_of_installed(program))
        return sorted(checksums)

    def _found(self, text: str, is_declared: bool) -> str | None:
        """The absolute path of the file that a text names, if it does."""
        if text in self._read or text in self._installed:
            return text
        if not (path := self._path(text, is_declared)):
            return None
        if _is_installed(path, text):
            self._installed[path.as_posix()] = self._checksum_of_installed(path)
            return path.as_posix()
        file = self._inputs.attach(path, text)
        if (place := file.path.as_posix()) not in self._read:
            beside = modules_beside(file) if file.path.suffix == ".py" else {}
            self._read[place] = replace(file, beside=beside)
            for each in file, *beside.values():
                self._inputs.attach(each.path)
                self._inputs.of_strategies.add(place_of(each.path))
                if each.path.suffix == ".py":
                    self._inputs.libraries |= imports_and_words(each.data, "")[0]
        return place

    def _path(self, text: str, is_declared: bool) -> Path | None:
        inputs = self._inputs
        if not text or "\0" in text:
            return None
        path = inputs.path(text).absolute()
        if not is_declared and not _LIKE_A_PATH.search(text):
            if is_file(path):
                self._warn(f"{text!r} is taken for a word; write ./{text} if the file is meant")
            return None
        if text in inputs.written:
            if not inputs.is_rerun:
                self._warn(
                    f"{text} is taken for a file that the runs write, as they began without it; "
                    "if they read it, use a new output folder"
                )
        elif is_file(path):
            return path
        elif inputs.is_rerun:  # this machine may keep an installed program elsewhere
            if (name := Path(text).name) in inputs.former_programs and (
                program := shutil.which(name)
            ):
                return Path(program).absolute()
        elif is_file(Path(text)):
            self._warn(f"{text} is not beside the study, and is taken from the working folder")
            return Path(text).absolute()
        inputs.absent.add(text)
        return None

    def _checksum_of_installed(self, program: Path) -> str:
        if program not in self._inputs.programs:
            self._inputs.programs[program] = checksum_of(program)
        return self._inputs.programs[program]

    def _warn(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            _log.warning("%s", message)


def on_this_disk(spec: Any, files: tuple[Attachment, ...], scratch: Path) -> Any:
    """In a worker: the spec with the paths at which it has these files."""
    paths = {file.path.as_posix(): str(file.on_disk(scratch)) for file in files}
    return _in_part("strategy", spec, lambda text, _: paths.get(text)) if paths else spec


def parts_in(value: Any) -> Iterator[Part]:
    """A part, or those in a list, and all that are nested in them."""
    if isinstance(value, Part):
        yield value
        value = list(value.arguments.values())
    for item in value if isinstance(value, list) else ():
        yield from parts_in(item)


def _is_installed(path: Path, written: str) -> bool:
    """Such as an interpreter, which works only in its place among its libraries."""
    folders = {Path(folder) for folder in os.get_exec_path() if Path(folder).is_absolute()}
    is_in_place = path.parent in folders and Path(written).is_absolute()
    is_in_place |= path.resolve() == Path(sys.executable).resolve()
    is_in_place |= is_file(path.parent.parent / "pyvenv.cfg")
    return is_in_place and os.access(path, os.X_OK)


def _in_part(kind: str, spec: Any, change: _Change) -> Any:
    """The spec with its texts changed, at any depth. It is the same object if none is."""
    if spec is None or isinstance(spec, Slot):
        return spec
    if isinstance(spec, list | tuple):
        return _rebuilt(spec, [_in_part(kind, item, change) for item in spec])
    if isinstance(spec, Part):
        entry, values = spec.entry, spec.arguments
    else:
        given = dict(spec) if isinstance(spec, Mapping) else {"name": spec}
        entry = entry_meant(kind, given["name"])
        values = {n: given.get(n, parameter.default) for n, parameter in entry.parameters.items()}
    changed = {}
    for name, value in values.items():
        parameter = entry.parameters[name]
        if value is not REQUIRED and (new := _in_parameter(parameter, value, change)) is not value:
            changed[name] = new
    if not changed:
        return spec
    return spec.with_arguments(**changed) if isinstance(spec, Part) else given | changed


def _in_parameter(parameter: Parameter, value: Any, change: _Change) -> Any:
    if parameter.slot:
        return _in_part(parameter.slot.kind, value, change)
    if not isinstance(value, str | PurePath | list | tuple | dict):
        return value
    types = list(_types_in(parameter.annotation))
    is_path = any(isinstance(kind, type) and issubclass(kind, PurePath) for kind in types)
    words = {kind for kind in types if isinstance(kind, str)}
    return _in_value(value, change, is_path or bool(_OF_A_FILE.search(parameter.name)), words)


def _in_value(value: Any, change: _Change, is_declared: bool, words: set[str]) -> Any:
    """`words` are the parameter's fixed choices, which name no file."""
    if isinstance(value, PurePath):
        new = change(value.as_posix(), True)
        return value if new is None else Path(new)
    if isinstance(value, str) and value not in words:
        start = option.end() if (option := _OPTION.match(value)) else 0
        new = change(value[start:], is_declared)
        return value if new is None else value[:start] + new
    if type(value) in (list, tuple):
        return _rebuilt(value, [_in_value(item, change, is_declared, words) for item in value])
    if isinstance(value, dict):
        items = {
            key: _in_value(item, change, is_declared or bool(_OF_A_FILE.search(str(key))), words)
            for key, item in value.items()
        }
        return value if all(items[key] is value[key] for key in value) else items
    return value


def _rebuilt(old: Any, items: list[Any]) -> Any:
    is_same = all(new is item for new, item in zip(items, old, strict=True))
    return old if is_same else type(old)(items)


def _types_in(annotation: Any) -> Iterator[Any]:
    """Its types at any depth, and the values of its fixed choices."""
    if isinstance(annotation, enum.EnumType):
        yield from (member.value for member in annotation.__members__.values())  # type: ignore[var-annotated]
    elif get_origin(annotation) is Literal:
        yield from get_args(annotation)
    elif not isinstance(annotation, str):
        yield annotation
        for inner in get_args(annotation):
            yield from _types_in(inner)


def _spelt_out(value: Any) -> Any:
    """As a part's `configuration`, but a part that has no registered name goes as itself."""
    if isinstance(value, list):
        return list(map(_spelt_out, value))
    if not isinstance(value, Part):
        return plain(value)
    entry, given = value.entry, value.arguments.items()
    name = entry.name if entry_of(entry.factory) else entry.factory
    return {"name": name} | {k: _spelt_out(v) for k, v in given if not isinstance(v, Slot)}
