"""Lets a kernel call a Python function, at about half a microsecond a call."""

import ctypes
from collections.abc import Callable
from math import nan
from typing import Any, Self

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

_SHAPE = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int64)


class Callback(int):
    """The address of a function from an item to a number. Keep it for as long as kernels use it.

    An exception cannot pass through a kernel. So the kernel gets NaN from then on, and the
    exception is added to `errors`, for the kernel's caller to raise.
    """

    function: Callable[[int], Any]

    def __new__(cls, function: Callable[[int], Any], errors: list[BaseException]) -> Self:
        def guarded(item: int) -> float:
            try:
                return nan if errors else float(function(item))
            except BaseException as error:
                errors.append(error)
                return nan

        pointer = _SHAPE(guarded)
        made = super().__new__(cls, ctypes.cast(pointer, ctypes.c_void_p).value or 0)
        vars(made).update(function=function, _pointer=pointer)
        return made


def call_back(address: int, item: int) -> Any:
    """Call the function of a `Callback`, from a kernel or from Python."""
    return address.function(item) if isinstance(address, Callback) else _SHAPE(address)(item)


@intrinsic  # type: ignore[untyped-decorator]
def _call(_: Any, address: Any, item: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        shape = ir.FunctionType(ir.DoubleType(), [ir.IntType(64)])
        return builder.call(builder.inttoptr(arguments[0], shape.as_pointer()), arguments[1:])

    return types.float64(types.int64, types.int64), generate


@overload(call_back)
def _in_kernels(address, item):  # type: ignore[no-untyped-def]  # numba compares the signatures
    return lambda address, item: _call(address, item)
