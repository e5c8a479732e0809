"""A digest of code and objects from a notebook, the same in every session for the same content.

Their pickle would not do: it holds the names of temporary files, and ids drawn at random.
"""

import copyreg
import hashlib
import sys
from functools import cached_property
from pathlib import PurePath
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from ..framework.parts.part import Part
from ..framework.registry import Entry

_ATOMS = type(None), bool, int, float, complex, bytes, range, type(...), PurePath
# Python and its dataclasses write these into a class, and some hold line numbers or addresses.
_BOOKKEEPING = {
    "__dict__", "__weakref__", "__doc__", "__module__", "__firstlineno__", "__slotnames__",
    "__dataclass_fields__", "__dataclass_params__", "__abstractmethods__", "_abc_impl",
    "__repr__", "__replace__", "__annotate_func__", "__annotations_cache__", "__networkx_cache__",
}  # fmt: skip


def is_importable(thing: Any) -> bool:
    """Whether a function or class can be found again by its module and name."""
    found: Any = sys.modules.get(getattr(thing, "__module__", None) or "__main__")
    if found is None or found.__name__ == "__main__":
        return False
    for name in getattr(thing, "__qualname__", "?").split("."):
        found = getattr(found, name, None)
    return found is thing


class Fingerprint:
    """It also lists the `modules` that the things refer to, and the `words` in them."""

    def __init__(self, thing: Any) -> None:
        self.modules: set[str] = set()
        self.words: set[str] = set()
        self._open: dict[int, int] = {}
        self._done: dict[int, tuple[Any, str]] = {}
        self.digest = self._of(thing)

    def _of(self, thing: Any) -> str:
        if isinstance(thing, str):
            self.words.add(thing)
        if isinstance(thing, (str, *_ATOMS)):
            return repr(thing)
        if id(thing) in self._open:
            return f"up {len(self._open) - self._open[id(thing)]}"
        if id(thing) not in self._done:
            self._open[id(thing)] = len(self._open)
            text = "\0".join(map(self._of, self._pieces(thing)))
            del self._open[id(thing)]
            digest = hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
            self._done[id(thing)] = thing, digest
        return self._done[id(thing)][1]

    def _pieces(self, thing: Any) -> list[Any]:
        kind = type(thing)
        if kind in (list, tuple):
            return [kind.__name__, *thing]
        if kind in (dict, MappingProxyType):
            return ["dict", *thing, *thing.values()]
        if kind in (set, frozenset):
            return ["set", *sorted(map(self._of, thing))]
        if kind is np.ndarray and not thing.dtype.hasobject:
            return [thing.dtype.str, thing.shape, hashlib.sha256(thing.tobytes()).digest()]
        if isinstance(thing, ModuleType):
            self.modules.add(thing.__name__)
            return ["module", thing.__name__]
        if callable(thing) and is_importable(thing):
            self.modules.add(thing.__module__)
            return [thing.__qualname__, thing.__module__ if _has_spec(thing.__module__) else ""]
        return self._of_code(thing) or self._of_object(thing)

    def _of_code(self, thing: Any) -> list[Any]:
        if isinstance(thing, CodeType):
            return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
        if isinstance(thing, FunctionType):
            self.modules.update(_imports_in(thing.__code__))
            used = {
                n: thing.__globals__[n] for n in _names(thing.__code__) if n in thing.__globals__
            }
            cells = [cell.cell_contents for cell in thing.__closure__ or () if _is_filled(cell)]
            defaults = thing.__defaults__, thing.__kwdefaults__
            return [thing.__code__, *defaults, cells, used, vars(thing)]
        if isinstance(thing, type) and thing.__module__ != "builtins":
            own = {k: v for k, v in sorted(vars(thing).items()) if k not in _BOOKKEEPING}
            return [thing.__name__, thing.__bases__, own]
        if isinstance(thing, property):
            return [thing.fget, thing.fset]
        for wrapped in "py_func", "func", "__func__":
            is_wrapper = isinstance(thing, cached_property | classmethod | staticmethod)
            if (is_wrapper or wrapped == "py_func") and wrapped in dir(thing):
                return [getattr(thing, wrapped)]
        return [thing.__wrapped__] if hasattr(type(thing), "cache_info") else []

    def _of_object(self, thing: Any) -> list[Any]:
        if isinstance(thing, Entry):
            return [thing.factory]
        if isinstance(thing, Part):
            return [thing.entry, thing.arguments]
        try:
            reduce = copyreg.dispatch_table.get(type(thing))
            reduced: Any = reduce(thing) if reduce else thing.__reduce_ex__(4)
        except TypeError:  # if it matters, pickling will refuse it
            return [type(thing).__name__]
        if isinstance(reduced, str):
            return [reduced]
        make, arguments, state, items, pairs = [*reduced, None, None, None][:5]
        if isinstance(state, dict):
            state = {k: v for k, v in state.items() if not _is_cache(type(thing), k)}
        return [make, arguments, state, list(items or ()), list(pairs or ())]


def _is_cache(kind: type, name: Any) -> bool:
    is_cached = isinstance(name, str) and isinstance(getattr(kind, name, None), cached_property)
    return is_cached or name in _BOOKKEEPING


def _has_spec(module: str) -> bool:
    """A plug-in has none, and its name depends on where it lies."""
    return getattr(sys.modules[module], "__spec__", None) is not None


def _is_filled(cell: Any) -> bool:
    try:
        cell.cell_contents  # noqa: B018
    except ValueError:
        return False
    return True


def _instructions(code: CodeType) -> list[Any]:
    import dis

    inner = (const for const in code.co_consts if isinstance(const, CodeType))
    return [*dis.get_instructions(code), *(step for each in inner for step in _instructions(each))]


def _names(code: CodeType) -> list[str]:
    steps = _instructions(code)
    return sorted({step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")})


def _imports_in(code: CodeType) -> set[str]:
    return {step.argval for step in _instructions(code) if step.opname == "IMPORT_NAME"}
