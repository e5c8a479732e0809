"""The decorators for our numba kernels: cached safely, and compiled off the clock."""

import hashlib
import logging
import os
import sys
from collections.abc import Callable
from functools import cache
from inspect import isfunction
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import event
from numba.extending import register_jitable

from . import clock

_Function = TypeVar("_Function", bound=Callable[..., Any])
_PACKAGE = __name__.partition(".")[0] + "."
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}

# In a kernel `int` keeps 32 bits, and each width of an argument compiles the callee once more.
wide = cast(Callable[[Any], int], np.int64)


def kernel(function: _Function) -> _Function:
    """Compile a function that may allocate arrays. It releases the GIL."""
    return _compile(function)


def lean(function: _Function) -> _Function:
    """Compile a function that neither allocates nor returns an array.

    It skips reference counts, which otherwise cost an atomic step for each array of a named tuple
    at each call.
    """
    return _compile(function, _nrt=False)


def inner(function: _Function) -> _Function:
    """As `lean`, for a function that only kernels call.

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
    jit = numba.njit(nogil=True, **_OPTIONS, **options)
    compiled = jit(function)
    home = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("critnode")
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(Path(home, "kernels", _source_key(function.__module__)))
    try:
        Path(numba.config.CACHE_DIR).mkdir(parents=True, exist_ok=True)
        if os.access(numba.config.CACHE_DIR, os.W_OK) and compiled is not function:
            compiled.enable_caching()
    except (OSError, RuntimeError):
        pass  # with nowhere to write, each process compiles anew
    finally:
        numba.config.CACHE_DIR = previous
    return cast(_Function, compiled)


@cache
def _source_key(module: str) -> str:
    """A digest of a module and of ours that it imports from: numba misses a changed callee."""
    sources, waiting = {}, [module]
    while waiting:
        name = waiting.pop()
        if name not in sources:
            members = vars(sys.modules[name])
            sources[name] = Path(members["__file__"]).read_bytes()
            homes = (m.__module__ for m in members.values() if _is_compiled_in(m))
            waiting += [home for home in homes if home.startswith(_PACKAGE)]
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()[:16]


def _is_compiled_in(member: object) -> bool:
    """Kernels, their named tuples, and the decorators that shape both."""
    return (
        isfunction(member)
        or hasattr(member, "py_func")
        or (isinstance(member, type) and issubclass(member, tuple))
    )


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
                "compiling kernels, each only once; this does not count against the time limit"
            )

    def on_end(self, _: Any) -> None:
        """Nothing to add."""


event.register("numba:compiler_lock", _PauseClock())
event.register("numba:compile", _Announce())
