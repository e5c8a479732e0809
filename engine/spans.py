"""Named tuples whose arrays a kernel sees as spans, which are little more than addresses.

numba passes seven words for an array, and tests each index for being negative. With the dozens of
arrays in a search's state, that costs about a fifth of the time, both to compile and to run.
A span can be indexed from 0 and has a `len`; it cannot be sliced or iterated. As with arrays,
NUMBA_BOUNDSCHECK=1 makes an index out of range an IndexError.
Where numba lacks the private parts that spans are made of, kernels see the arrays themselves.
"""

import operator
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import config, typeof, types
from numba.extending import (
    NativeValue,
    box,
    intrinsic,
    is_jitted,
    lower_builtin,
    models,
    register_model,
    typeof_impl,
    unbox,
)

from ..framework.compiling.internals import SPANS, is_known_release
from ..framework.compiling.kernels import inline, kernel

_Class = TypeVar("_Class", bound=type)
_Tuple = TypeVar("_Tuple", bound=NamedTuple)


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


class _Typed(tuple[Any, ...]):
    """It is no named tuple to numba, which therefore takes its type from `_numba_type_`."""


typeof_impl.register(_Typed)(lambda value, _: value._numba_type_)


def typed_once(value: _Tuple) -> _Tuple:
    """A twin of a named tuple, with the same fields, for many short calls of kernels.

    numba otherwise inspects every field at each call, which can take longer than the kernel.
    """
    twin = _Typed(value)
    vars(twin).update(value._asdict(), _numba_type_=typeof(value))
    return cast(_Tuple, twin)


def seen_as(kind: Any) -> Any:
    is_plain = isinstance(kind, types.Array) and kind.ndim == 1 and kind.layout == "C"
    return Span(kind.dtype) if is_plain and SPANS.is_usable else kind


@intrinsic  # type: ignore[untyped-decorator]
def _window_of_span(_: Any, span: Any, first: Any, end: Any) -> Any:
    """The array has no owner, so it costs no reference count."""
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


def _window_of_array(array: Any, first: int, end: int) -> Any:
    return array[first:end]


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch_of_span(_: Any, span: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_address(builder, arguments), SPANS["voidptr_t"])
        options = [ir.IntType(32)(number) for number in (1, 3, 1)]  # to write, to keep, and data
        shape = ir.FunctionType(ir.VoidType(), [each.type for each in (address, *options)])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], shape)
        builder.call(function, [address, *options])
        return context.get_dummy_value()

    return types.none(span, types.intp), generate


def _no_prefetch(array: Any, index: int) -> None:
    """It is only a hint."""


class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, span: Span) -> None:
        members = (
            ("data", types.CPointer(span.dtype)),
            ("length", types.intp),
            ("owner", types.voidptr),
        )
        super().__init__(manager, span, list(members))


def _signature(_: Any, arguments: tuple[Any, ...], *__: Any) -> Any:
    """Of `len`, of reading an item or of writing one, by the number of arguments."""
    span, *rest = arguments
    if not isinstance(span, Span) or (rest and not isinstance(rest[0], types.Integer)):
        return None
    wanted = (span, types.intp, span.dtype)[: len(arguments)]
    return (types.intp, span.dtype, types.none)[len(rest)](*wanted)


def _unboxed(span: Span, array: Any, c: Any) -> Any:
    """No reference is kept: the caller holds the array for as long as the kernel runs.

    Its type has been checked. Unboxing it as an array would slow each call, and the compiler.
    """
    item, size = c.context.get_data_type(span.dtype), c.context.get_data_type(types.intp)
    # How numpy's C API lays out an array: the object's header, `data`, `ndim` and `shape`.
    header = ir.ArrayType(ir.IntType(8), object.__basicsize__)
    layout = ir.LiteralStructType([header, item.as_pointer(), ir.IntType(32), size.as_pointer()])
    fields = c.builder.load(c.builder.bitcast(array, layout.as_pointer()))
    data, shape = (c.builder.extract_value(fields, at) for at in (1, 3))
    members = [data, c.builder.load(shape), c.builder.bitcast(array, SPANS["voidptr_t"])]
    return NativeValue(SPANS["make_anonymous_struct"](c.builder, members))


def _boxed(span: Span, value: Any, c: Any) -> Any:
    array = c.builder.bitcast(c.builder.extract_value(value, 2), c.pyapi.pyobj)
    c.pyapi.incref(array)
    return array


def _address(builder: Any, arguments: Any) -> Any:
    return builder.gep(builder.extract_value(arguments[0], 0), [arguments[1]], inbounds=True)


def _checked_address(context: Any, builder: Any, arguments: Any) -> Any:
    if context.enable_boundscheck:
        length = builder.extract_value(arguments[0], 1)
        SPANS["do_boundscheck"](context, builder, arguments[1], length)
        with builder.if_then(SPANS["is_neg_int"](builder, arguments[1]), likely=False):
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


def _register() -> None:
    register_model(Span)(_Model)
    unbox(Span)(_unboxed)
    box(Span)(_boxed)
    template = type("SpanTemplate", (SPANS["AbstractTemplate"],), {"generic": _signature})
    for operation, lowering, rest in (
        (len, _length, ()),
        (operator.getitem, _get, (types.Integer,)),
        (operator.setitem, _set, (types.Integer, types.Any)),
    ):
        SPANS["infer_global"](operation)(template)
        lower_builtin(operation, Span, *rest)(lowering)


@of_spans
class _Sample(NamedTuple):
    items: Any


def _use_all(sample: _Sample) -> tuple[Any, int]:
    _prefetch_of_span(sample.items, 1)
    sample.items[0] = sample.items[1] + len(sample.items)
    return sample.items, _window_of_span(sample.items, 1, 3)[1]


def _try_out() -> None:
    """Raise unless spans work. A kernel that failed later could not go back to plain arrays."""
    trial, items = kernel(_use_all), np.array([10, 20, 30])
    if is_jitted(trial):
        same, last = trial(_Sample(items))
        if same is not items or (items[0], last) != (23, 30):
            raise ValueError("a span gave a wrong answer")


if SPANS.is_usable:
    with SPANS.or_give_up():
        _register()
        if not is_known_release():
            _try_out()

# In a kernel: `window(span, first, end)` is `span[first:end]` as a true array to read.
window: Any = _window_of_span if SPANS.is_usable else inline(_window_of_array)
# In a kernel: `prefetch(span, index)` asks the processor to bring that item into its cache.
prefetch: Any = (
    _prefetch_of_span if SPANS.is_usable and not config.DISABLE_JIT else inline(_no_prefetch)
)
