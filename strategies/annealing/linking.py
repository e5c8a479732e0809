"""Joins a user's move to the annealer's loop, which calls it by its address.

The loop is then compiled once for all moves, and stays in the cache.
"""

import inspect
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numba
from numba.extending import intrinsic, is_jitted

from ...framework import CritnodeError, PluginError
from ...framework.compiling.internals import CompileError, describe_change
from ...framework.registry import Entry
from .proposals import Walk

_LONGEST_REASON = 200  # characters
_compiling = threading.Lock()


def address_of(entry: Entry, arguments: dict[str, Any], walk: Walk) -> int:
    """Of the compiled move with its arguments built in, which lives as long as the process."""
    given = inspect.signature(entry.factory).bind(walk, **arguments)
    if given.kwargs:
        raise PluginError(f"{entry} has parameters after a *; numba takes only those before it")
    values = tuple(tuple(value) if isinstance(value, list) else value for value in given.args[1:])
    try:
        with _compiling:
            bound = _bound(entry.factory, values, numba.typeof(walk))
    except CompileError as error:
        raise PluginError(f"{entry} does not compile: {_cause(error)}") from error
    with _or_refuse():
        [compiled] = bound.overloads.values()
        return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@contextmanager
def _or_refuse() -> Iterator[None]:
    """numba has no public way to call by address and pass on what is raised."""
    try:
        yield
    except Exception as error:
        raise CritnodeError(
            f"{describe_change(error)}, so the annealer cannot call a move of your own; "
            "use the built-in moves, or install an older numba"
        ) from error


@cache
def _bound(function: Callable[..., Any], values: tuple[Any, ...], walk_type: Any) -> Any:
    """The move is compiled anew with bounds checks, so that a stray index is an IndexError."""
    options = getattr(function, "targetoptions", {}) if is_jitted(function) else {}
    options = options | {"nopython": True, "boundscheck": True}
    move = numba.jit(**options)(getattr(function, "py_func", function))

    def bound(walk: Walk) -> None:
        move(walk, *values)

    return numba.njit(numba.void(walk_type))(bound)


def _cause(error: Exception) -> str:
    """The first reason and the first place, without numba's account of its own stages."""
    text = re.sub(r"\x1b\[\d+m", "", str(error))
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    reason = next((line for line in lines if not line.startswith("Failed in")), text)
    if "choose(Walk" in text and (method := re.search(r"WithMethods'>, '(\w+)'", text)):
        reason = f"wrong arguments for walk.{method[1]}"
    place = re.search(r'File "(?:.*[/\\])?(.*?)", line (\d+)', text)
    reason = reason.partition(" of type Walk")[0][:_LONGEST_REASON]
    return f"{reason} ({place[1]}, line {place[2]})" if place else reason


@intrinsic  # type: ignore[untyped-decorator]
def call_move(_: Any, address: Any, walk: Any) -> Any:
    """In a kernel: call what `address_of` gave, and pass on what it raises."""

    @_or_refuse()
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention = context.call_conv
        shape = convention.get_function_type(numba.void, [walk])
        move = builder.inttoptr(arguments[0], shape.as_pointer())
        status, _ = convention.call_function(builder, move, numba.void, [walk], arguments[1:])
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)
        return context.get_dummy_value()

    return numba.void(address, walk), generate
