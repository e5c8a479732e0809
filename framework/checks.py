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
    """A snapshot of these objects, by the path to each leaf. Private attributes may be caches."""
    seen: set[int] = set()
    return dict(leaf for item in named.items() for leaf in _leaves(*item, seen))


def refuse_changes(entry: Entry, before: dict[str, Any], after: dict[str, Any]) -> None:
    for path in (path for path in before if before[path] != after.get(path)):
        raise PluginError(f"{entry} changed {path}; expected it to work on a copy")


def _leaves(path: str, value: Any, seen: set[int]) -> Iterator[tuple[str, Any]]:
    if isinstance(value, np.ndarray):
        yield path, (value.shape, value.tobytes())
    elif isinstance(value, set | frozenset):
        yield path, frozenset(value)
    elif isinstance(value, Mapping | list | tuple):
        yield path, len(value)
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _leaves(f"{path}[{key!r}]", item, seen)
    elif callable(value) or not hasattr(value, "__dict__"):
        yield path, repr(value)
    elif id(value) not in seen:
        seen.add(id(value))
        for name, item in list(vars(value).items()):
            if not name.startswith("_"):
                yield from _leaves(f"{path}.{name}", item, seen)
