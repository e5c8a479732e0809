"""The decorators for our numba kernels: cached safely, and compiled off the clock."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from ..running import clock
from .internals import DISK_CACHE, EVENTS, usable_options
from .kernel_cache import PACKAGE, KernelCache, has_outside_class

_Function = TypeVar("_Function", bound=Callable[..., Any])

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


def kernel_with_gil(function: _Function) -> _Function:
    """As `kernel_no_alloc`, for arrays that a user's threads may share. It holds the GIL."""
    return _compile(function, nogil=False, _nrt=False)


def kernel_not_inlined(function: _Function) -> _Function:
    """As `kernel_with_gil`, for a long function that `inline` ones call.

    It would inherit their inlining, and be compiled again at each of their call sites.
    """
    return _compile(function, nogil=False, _nrt=False, forceinline=False)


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
    register_jitable(**_options(_nrt=False, **options))(function)
    return function


def _compile(function: _Function, nogil: bool = True, **options: bool) -> _Function:
    compiled = numba.njit(nogil=nogil, **_options(**options))(function)
    if compiled is function:  # under NUMBA_DISABLE_JIT
        return function
    if DISK_CACHE.is_usable:
        with DISK_CACHE.or_give_up():
            _ = compiled._cache  # setting one that numba no longer reads would pass in silence
            compiled._cache = KernelCache(function)
    if not EVENTS.is_usable:
        with suppress(AttributeError):
            compiled.compile = _off_the_clock(compiled.compile)
    return cast(_Function, compiled)


def _options(**private: bool) -> dict[str, Any]:
    return {"error_model": "numpy", **usable_options(no_cfunc_wrapper=True, **private)}


def _off_the_clock(function: Callable[..., Any]) -> Callable[..., Any]:
    def paused(*arguments: Any, **options: Any) -> Any:
        clock.pause()
        try:
            return function(*arguments, **options)
        finally:
            clock.resume()

    return paused


def _listen(listener: Any, register: Callable[[str, Any], None]) -> None:
    class PauseClock(listener):  # type: ignore[misc]
        def on_start(self, *_: Any) -> None:
            clock.pause()

        def on_end(self, *_: Any) -> None:
            clock.resume()

    class Announce(listener):  # type: ignore[misc]
        said = False

        def on_start(self, *given: Any) -> None:
            if self.said or not DISK_CACHE.is_usable:  # then it is not just once
                return
            with EVENTS.or_give_up():
                facts = given[0].data
                is_ours = str(facts["dispatcher"].py_func.__module__).startswith(PACKAGE)
                if is_ours and not has_outside_class(facts.get("args", ())):  # else it is not kept
                    self.said = True
                    logging.getLogger("critnode").warning(
                        "compiling for this machine, once: up to about 20 s, outside the time limit"
                    )

        def on_end(self, *_: Any) -> None:
            """Nothing to add."""

    register("numba:compiler_lock", PauseClock())
    register("numba:compile", Announce())


if EVENTS.is_usable:
    with EVENTS.or_give_up():
        _listen(EVENTS["Listener"], EVENTS["register"])
