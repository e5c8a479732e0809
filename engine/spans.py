"""Named tuples whose arrays a kernel sees as spans, which are little more than addresses.

numba passes seven words for an array, and tests each index for being negative. With the dozens of
arrays in a search's state, that costs about a fifth of the time, both to compile and to run.
A span can be indexed from 0 and has a `len`; it cannot be sliced or iterated. As with arrays,
NUMBA_BOUNDSCHECK=1 makes an index out of range an IndexError.
"""

import operator
from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import (
    NativeValue,
    box,
    intrinsic,
    lower_builtin,
    models,
    register_model,
    typeof_impl,
    unbox,
)

_Class = TypeVar("_Class", bound=type)


class Span(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"span({dtype})")


def of_spans(cls: _Class) -> _Class:
    """Let kernels see the arrays of this named tuple as spans."""

    def type_of(value: tuple[Any, ...], context: Any) -> Any:
        return types.NamedTuple([seen_as(typeof_impl(item, context)) for item in value], cls)

    typeof_impl.register(cls)(type_of)
    return cls


def seen_as(kind: Any) -> Any:
    is_plain = isinstance(kind, types.Array) and kind.ndim == 1 and kind.layout == "C"
    return Span(kind.dtype) if is_plain else kind


@intrinsic  # type: ignore[untyped-decorator]
def window(_: Any, span: Any, first: Any, end: Any) -> Any:
    """In a kernel: `span[first:end]` as a true array to read, which costs no reference count."""
    kind = types.Array(span.dtype, 1, "C", readonly=True)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        step = context.get_constant(types.intp, span.dtype.bitwidth // 8)
        length = builder.sub(arguments[2], arguments[1])
        data = _address(builder, arguments)
        context.populate_array(
            array, data=data, shape=[length], strides=[step], itemsize=step, meminfo=None
        )
        return array._getvalue()

    return kind(span, types.intp, types.intp), generate


class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, span: Span) -> None:
        members = (
            ("data", types.CPointer(span.dtype)),
            ("length", types.intp),
            ("owner", types.voidptr),
        )
        super().__init__(manager, span, list(members))


class _Typing(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: tuple[Any, ...], _: Any) -> Any:
        span, *rest = arguments
        if not isinstance(span, Span) or (rest and not isinstance(rest[0], types.Integer)):
            return None
        wanted = (span, types.intp, span.dtype)[: len(arguments)]
        return (types.intp, span.dtype, types.none)[len(rest)](*wanted)


def _unboxed(span: Span, array: Any, c: Any) -> Any:
    """No reference is kept: the caller holds the array for as long as the kernel runs."""
    kind = types.Array(span.dtype, 1, "C", readonly=True)
    native = c.unbox(kind, array)
    whole = c.context.make_array(kind)(c.context, c.builder, native.value)
    members = [whole.data, whole.nitems, c.builder.bitcast(array, cgutils.voidptr_t)]
    if c.context.enable_nrt:
        c.context.nrt.decref(c.builder, kind, native.value)
    return NativeValue(cgutils.make_anonymous_struct(c.builder, members), native.is_error)


def _boxed(span: Span, value: Any, c: Any) -> Any:
    array = c.builder.bitcast(c.builder.extract_value(value, 2), c.pyapi.pyobj)
    c.pyapi.incref(array)
    return array


def _address(builder: Any, arguments: Any) -> Any:
    return builder.gep(builder.extract_value(arguments[0], 0), [arguments[1]], inbounds=True)


def _checked_address(context: Any, builder: Any, arguments: Any) -> Any:
    if context.enable_boundscheck:
        length = builder.extract_value(arguments[0], 1)
        cgutils.do_boundscheck(context, builder, arguments[1], length)
        with cgutils.if_unlikely(builder, cgutils.is_neg_int(builder, arguments[1])):
            context.call_conv.return_user_exc(builder, IndexError, ("index is negative",))
    return _address(builder, arguments)


def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _checked_address(context, builder, arguments)
    return context.unpack_value(builder, signature.return_type, address)


def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _checked_address(context, builder, arguments)
    context.pack_value(builder, signature.args[2], arguments[2], address)
    return context.get_dummy_value()


register_model(Span)(_Model)
unbox(Span)(_unboxed)
box(Span)(_boxed)
for _operation, _lowering, _rest in (
    (len, _length, ()),
    (operator.getitem, _get, (types.Integer,)),
    (operator.setitem, _set, (types.Integer, types.Any)),
):
    infer_global(_operation)(_Typing)
    lower_builtin(_operation, Span, *_rest)(_lowering)
