"""The switch that checks every step of a run, and how a changed input is noticed."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from .errors import PluginError
from .registry import Entry

_is_on = ContextVar("is_checking", default=False)
is_checking = _is_on.get


@contextmanager
def checking(wanted: bool = True) -> Iterator[None]:
    """Within, objectives, states and operators are held to their rules at every call."""
    token = _is_on.set(wanted or is_checking())
    try:
        yield
    finally:
        _is_on.reset(token)


def contents(named: Mapping[str, Any]) -> dict[str, Any]:
    """A snapshot of these objects, as nested dicts. Private attributes may be caches."""
    seen: set[int] = set()
    return {name: _snapshot(value, seen) for name, value in named.items()}


def refuse_changes(entry: Entry, before: dict[str, Any], after: dict[str, Any]) -> None:
    for path in _changes("", before, after):
        raise PluginError(f"{entry} changed {path}; expected it to work on a copy")


def _changes(path: str, before: Any, after: Any) -> Iterator[str]:
    """The paths to what differs. An attribute that is new may be a cached property."""
    if before == after:
        return
    if not isinstance(before, dict) or not isinstance(after, dict):
        yield path
        return
    for step, held in before.items():
        yield from _changes(path + step, held, after.get(step))


def _snapshot(value: Any, seen: set[int]) -> Any:
    """Each key of a dict is a step of a path, such as ".name" or "[3]"."""
    if isinstance(value, str | int | float):
        return repr(value)
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, set | frozenset):
        return frozenset(value)
    if isinstance(value, list | tuple | Mapping):
        items = enumerate(value) if isinstance(value, list | tuple) else value.items()
        return {"": len(value)} | {f"[{key!r}]": _snapshot(item, seen) for key, item in items}
    if callable(value) or not hasattr(value, "__dict__"):
        return repr(value)
    if id(value) in seen:
        return {}
    seen.add(id(value))
    named = list(vars(value).items())
    return {f".{name}": _snapshot(item, seen) for name, item in named if not name.startswith("_")}
