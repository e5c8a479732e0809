"""Any problem's state in a form whose methods a kernel can call.

Each form is a named tuple with `delta(item)`, `violation_delta(item)` and `flip(item)`. Most of
ours are that already. An author's compiled state is wrapped, and any other is called back in
Python.
"""

from collections import namedtuple
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from threading import Lock
from typing import Any, NamedTuple

import numba
from numba.extending import is_jitted

from ..engine.callbacks import Callback, call_back
from ..engine.methods import offer_methods
from ..framework import PluginError
from ..framework.flip_states import FromScratch, OwnState
from ..framework.registry import Entry
from ..framework.registry.parameters import is_ours

_METHODS = "delta", "violation_delta", "flip"
_wrappers: dict[type, Any] = {}
_numbers, _wrapping = count(), Lock()


class InPython(NamedTuple):
    """The addresses of three callbacks."""

    delta_at: int
    violation_delta_at: int
    flip_at: int

    def delta(self, item: int) -> Any:
        return call_back(self.delta_at, item)

    def violation_delta(self, item: int) -> Any:
        return call_back(self.violation_delta_at, item)

    def flip(self, item: int) -> None:
        call_back(self.flip_at, item)


offer_methods(InPython)


class Adapted:
    """`form` is for kernels, and numbers its items from the solution's place `first`.

    What Python code raises inside a kernel is put into `errors`.
    """

    def __init__(self, state: FromScratch) -> None:
        self.entry, self.errors = state.entry, list[BaseException]()
        self.form: Any = None
        self.first = 0
        source: Any = state
        if type(state) is OwnState:  # one that checks must see every call
            source, self.first = state.state, state.first
            is_form = is_ours(type(source).__module__) and isinstance(source, tuple)
            self.form = source if is_form else _wrapped(source, self.entry)
        self.is_compiled = self.form is not None
        if not self.is_compiled:
            delta, violation_delta, flip = (getattr(source, name, _no_change) for name in _METHODS)
            functions = delta, violation_delta, lambda item: flip(item) is None
            self._callbacks = [Callback(function, self.errors) for function in functions]
            self.form = InPython(*map(int, self._callbacks))


def _no_change(item: int) -> float:
    return 0.0


def _wrapped(state: Any, entry: Entry) -> Any:
    """None unless it is a jitclass, or a named tuple whose methods are under `@njit`."""
    cls = type(state)
    names = [name for name in _METHODS if hasattr(cls, name)]
    is_tuple = isinstance(state, tuple) and all(is_jitted(getattr(cls, name)) for name in names)
    if not is_tuple and not hasattr(state, "_numba_type_"):
        return None
    with _wrapping:
        if cls not in _wrappers:
            methods = {n: getattr(cls, n) if is_tuple else _calling(n) for n in names}
            _compile(methods, state, entry)
            _wrappers[cls] = _new_wrapper(**methods)
    return _wrappers[cls](state)


def _calling(name: str) -> Any:
    calls: dict[str, Callable[[Any, int], Any]] = {
        "delta": lambda state, item: state.delta(item),
        "violation_delta": lambda state, item: state.violation_delta(item),
        "flip": lambda state, item: state.flip(item),
    }
    return numba.njit(calls[name])


def _compile(methods: dict[str, Any], state: Any, entry: Entry) -> None:
    """Now, or they would inherit the options of our kernels, which may not allocate arrays."""
    for name, method in methods.items():
        try:
            with suppress(RuntimeError):  # it has its signatures already, and takes no more
                method.compile((numba.typeof(state), numba.int64))
        except Exception as error:
            raise PluginError(f"the `{name}` of {entry} does not compile: {error}") from error


def _new_wrapper(delta: Any, flip: Any, violation_delta: Any = None) -> type:
    """With a name of its own, since numba takes named tuples of one name for one type.

    A state that is edited in a notebook would otherwise keep running its old code.
    """
    violation = violation_delta or numba.njit(lambda state, item: 0.0)

    def own_delta(self: Any, item: int) -> Any:
        return delta(self.own, item)

    def own_violation_delta(self: Any, item: int) -> Any:
        return violation(self.own, item)

    def own_flip(self: Any, item: int) -> None:
        flip(self.own, item)

    wrapper = namedtuple(f"Compiled{next(_numbers)}", "own")  # type: ignore[misc]
    for name, method in zip(_METHODS, (own_delta, own_violation_delta, own_flip), strict=True):
        setattr(wrapper, name, method)
    offer_methods(wrapper, *_METHODS)
    return wrapper
