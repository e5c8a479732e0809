"""The decorators for our numba kernels: cached safely, and compiled off the clock."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from ..running import clock
from .kernel_cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])
_PACKAGE = __name__.partition(".")[0] + "."
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}

# In a kernel `int` keeps 32 bits, and each width of an argument compiles the callee once more.
as_int64 = cast(Callable[[Any], int], np.int64)


def kernel(function: _Function) -> _Function:
    """Compile a function that may allocate arrays. It releases the GIL."""
    return _compile(function)


def kernel_no_alloc(function: _Function) -> _Function:
    """Compile a function that neither allocates nor returns an array.

    It skips reference counts, which otherwise cost an atomic step for each array of a named tuple
    at each call.
    """
    return _compile(function, _nrt=False)


def inner(function: _Function) -> _Function:
    """As `kernel_no_alloc`, for a function that only kernels call.

    It has no entry from Python, which saves compiling one; there it stays plain Python.
    """
    return _for_kernels(function)


def inline(function: _Function) -> _Function:
    """As `inner`, for a function that is built into the kernels that call it."""
    return _for_kernels(function, forceinline=True)


def _for_kernels(function: _Function, **options: bool) -> _Function:
    vars(function)["py_func"] = function
    register_jitable(_nrt=False, **_OPTIONS, **options)(function)
    return function


def _compile(function: _Function, **options: bool) -> _Function:
    compiled = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    if compiled is not function:  # it is under NUMBA_DISABLE_JIT
        compiled._cache = KernelCache(function)
    return cast(_Function, compiled)


class _PauseClock(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        clock.pause()

    def on_end(self, _: Any) -> None:
        clock.resume()


class _Announce(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith(_PACKAGE):
            self.said = True
            logging.getLogger("critnode").warning(
                "compiling for this machine, once: up to about 20 s, outside the time limit"
            )

    def on_end(self, _: Any) -> None:
        """Nothing to add."""


event.register("numba:compiler_lock", _PauseClock())
event.register("numba:compile", _Announce())
