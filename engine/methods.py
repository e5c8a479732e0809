"""Lets compiled code call the methods of a named tuple, as Python code does."""

import inspect
from collections.abc import Callable
from types import FunctionType
from typing import Any

from numba import types
from numba.extending import models, overload_method, register_model, typeof_impl

from ..framework.compiling.internals import usable_options
from .spans import seen_as


class _TupleWithMethods(types.NamedTuple):  # type: ignore[misc]
    """A type of its own, or the methods would hide equally named fields of every named tuple."""


register_model(_TupleWithMethods)(models.TupleModel)
_offered: set[str] = set()  # numba takes one overload for a name, so classes share it


def offer_methods(cls: type, *names: str, as_spans: bool = False) -> None:
    """Compile these methods, or all, as they stand, so that both kinds of caller share one body."""

    def type_of(value: tuple[Any, ...], context: Any) -> Any:
        fields = [typeof_impl(item, context) for item in value]
        return _TupleWithMethods(list(map(seen_as, fields)) if as_spans else fields, type(value))

    typeof_impl.register(cls)(type_of)
    for name in names or [n for n, m in vars(cls).items() if inspect.isfunction(m) and n[0] != "_"]:
        if name not in _offered:
            _offered.add(name)
            _offer(getattr(cls, name), counts_references=as_spans)


def _offer(method: Callable[..., Any], *, counts_references: bool) -> None:
    """Counting lets a method return an array, and costs nothing for spans."""

    def choose(owner: Any, *_: Any) -> Any:
        own = getattr(owner.instance_class, method.__name__, None)
        return own and _unannotated(own)

    vars(choose)["__signature__"] = inspect.signature(_unannotated(method))
    options = usable_options(_nrt=counts_references, forceinline=True)
    overload_method(_TupleWithMethods, method.__name__, jit_options=options)(choose)


def _unannotated(method: Any) -> Callable[..., Any]:
    """numba wants one signature for all methods of a name, and would compare annotations too."""
    return FunctionType(method.__code__, method.__globals__, closure=method.__closure__)
