"""The one table of named parts."""

import inspect
import logging
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import entry_points
from typing import Any, TypeVar

from .errors import CritnodeError, PluginError, unknown
from .kinds import KINDS
from .parameters import Parameter, has_signature, parameters_of

ENTRY_POINT_GROUP = "critnode.plugins"
_OURS = "critnode."
_Factory = TypeVar("_Factory", bound=Callable[..., Any])
_log = logging.getLogger("critnode")


@dataclass(frozen=True, eq=False)
class Entry:
    """A function or class under its name, with what it fits."""

    kind: str
    name: str
    factory: Callable[..., Any]
    problems: type | tuple[type, ...] = object
    encoding: str | None = None
    refuses: tuple[str, ...] = ()

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        return parameters_of(self.factory, KINDS.get(self.kind))

    @property
    def description(self) -> str:
        return inspect.cleandoc(self.factory.__doc__ or "")

    @property
    def restrictions(self) -> list[str]:
        """What the part does not fit, in words."""
        problems = self.problems if isinstance(self.problems, tuple) else (self.problems,)
        limits = {
            "Problems": [problem.__name__ for problem in problems if problem is not object],
            "Encoding": [self.encoding] if self.encoding else [],
            "Not with": self.refuses,
        }
        return [f"{what}: {', '.join(names)}" for what, names in limits.items() if names]

    @property
    def origin(self) -> str:
        return f"{self.factory.__module__}.{getattr(self.factory, '__qualname__', self.name)}"

    def __str__(self) -> str:
        return f"{self.kind} {self.name!r}"


_entries: dict[tuple[str, str], Entry] = {}
_loading = threading.RLock()


def register(
    kind: str,
    name: str | None = None,
    *,
    problems: type | tuple[type, ...] = object,
    encoding: str | None = None,
    refuses: tuple[str, ...] = (),
) -> Callable[[_Factory], _Factory]:
    """Make a function or class usable by name; `bit_flip` and `BitFlip` become `bit-flip`.

    The part is refused for a problem that is none of `problems` or has a variant named in
    `refuses`, and for an encoding other than `encoding`.
    """
    if not isinstance(kind, str):
        raise PluginError('register needs a kind, as in @register("mutation")')
    if kind not in KINDS:
        raise PluginError(unknown("kind", kind, KINDS))

    def add(factory: _Factory) -> _Factory:
        entry = Entry(kind, name or default_name(factory), factory, problems, encoding, refuses)
        check_signature(entry)
        if not entry.origin.startswith(_OURS):
            _load_installed(ours=True)  # so that a clash is the newcomer's
        for rival in _rivals(entry):
            # The same definition again is a notebook cell run twice, not a clash.
            if rival.origin != entry.origin or rival.kind != kind:
                raise PluginError(f"{entry.origin} cannot be {entry}: {rival.origin} is {rival}")
        _entries[kind, entry.name] = entry
        return factory

    return add


def default_name(factory: Callable[..., Any]) -> str:
    words = getattr(factory, "__name__", type(factory).__name__).strip("_")
    return re.sub(r"_|(?<=[a-z0-9])(?=[A-Z])", "-", words).lower()


def check_signature(entry: Entry) -> None:
    """Refuse a class that lacks a method, or a function that cannot take its kind's inputs."""
    kind = KINDS[entry.kind]
    if inspect.isabstract(entry.factory):
        missing = ", ".join(sorted(vars(entry.factory)["__abstractmethods__"]))
        raise PluginError(f"{entry} is incomplete; expected it to define {missing}")
    if not kind.passed or inspect.isclass(entry.factory) or not has_signature(entry.factory):
        return
    signature = inspect.signature(entry.factory)
    count = len(kind.passed)
    names = list(signature.parameters)
    misplaced = "rng" in names and names.index("rng") != count - 1
    try:
        signature.bind_partial(*range(count))
    except TypeError:
        misplaced = True
    if misplaced:
        raise PluginError(f"{entry} takes ({', '.join(names)}); expected {kind.signature}")


def _rivals(entry: Entry) -> list[Entry]:
    """Entries of the same name that could fill one of the same slots."""
    kinds = {k for kind in KINDS.values() if entry.kind in kind.accepted for k in kind.accepted}
    return [_entries[kind, entry.name] for kind in kinds if (kind, entry.name) in _entries]


def entries(kind: str | None = None) -> list[Entry]:
    """Every registered part, or those of one kind."""
    with _loading:
        _load_installed(ours=True)
        _load_installed(ours=False)
    return [entry for entry in _entries.values() if kind in (None, entry.kind)]


def lookup(kind: str, name: object) -> Entry:
    """The part called `name` that fits a slot of `kind`."""
    known = entries()
    fitting = {entry.name: entry for entry in known if entry.kind in KINDS[kind].accepted}
    if isinstance(name, str) and name in fitting:
        return fitting[name]
    for entry in known:
        if entry.name == name:
            raise CritnodeError(f"{entry} does not fit a slot of kind {kind}")
    raise CritnodeError(unknown(kind, name, fitting))


def entry_of(factory: object) -> Entry | None:
    return next((entry for entry in entries() if entry.factory is factory), None)


def entry_meant(kind: str, name: Any) -> Entry:
    """The entry of a name, or of a function or class, registered or not."""
    if not callable(name):
        return lookup(kind, name)
    entry = entry_of(name) or Entry(kind, default_name(name), name)
    check_kind(entry, kind)
    check_signature(entry)
    return entry


def check_kind(entry: Entry, kind: str) -> None:
    if entry.kind in KINDS and entry.kind not in KINDS[kind].accepted:
        raise PluginError(f"{entry} does not fit a slot of kind {kind}")


@contextmanager
def isolated() -> Iterator[None]:
    """Forget, on leaving, whatever was registered inside."""
    before = {(entry.kind, entry.name): entry for entry in entries()}
    try:
        yield
    finally:
        _entries.clear()
        _entries.update(before)


@cache
def _load_installed(*, ours: bool) -> None:
    """Import the built-in parts, or those of other packages. A broken one stops no other."""
    points = entry_points(group=ENTRY_POINT_GROUP)
    for point in (point for point in points if point.module.startswith(_OURS) == ours):
        try:
            point.load()
        except (Exception, SystemExit) as error:
            _log.warning("plug-in %r (%s) was skipped: %r", point.name, point.value, error)
