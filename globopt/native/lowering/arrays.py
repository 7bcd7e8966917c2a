"""Machine code for what `Array` offers to kernels. It checks nothing."""

import operator
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import NativeValue, lower_builtin, make_attribute_wrapper, unbox

from globopt.native.arrays import prefetch
from globopt.native.lowering.types import WORD, ArrayType, load, store

_VECTOR = ArrayType(types.float64, 1)
_LINE_WORDS = 8

make_attribute_wrapper(ArrayType, "shape", "shape")


def _typed(function: Any) -> Any:
    """Type calls of `function` on an array by a rule, which gives a signature or None."""

    def register(rule: Any) -> None:
        def generic(self: Any, arguments: Any, keywords: Any) -> Any:
            is_ours = arguments and isinstance(arguments[0], ArrayType) and not keywords
            return rule(*map(types.unliteral, arguments)) if is_ours else None

        infer_global(function)(type(rule.__name__, (AbstractTemplate,), {"generic": generic}))

    return register


@_typed(operator.getitem)
def _type_of_getitem(array: ArrayType, index: Any) -> Any:
    return _subscript(array, index)


@_typed(operator.setitem)
def _type_of_setitem(array: ArrayType, index: Any, value: Any) -> Any:
    if not (read := _subscript(array, index)) or array.holds_references:
        return None
    if value == read.return_type:
        return signature(types.void, *read.args, value)
    # A float would lose its fraction in an array of integers, which checked mode refuses too.
    numbers = (types.Integer, types.Boolean, types.IntEnumMember)
    is_number = isinstance(value, numbers) or value == array.element
    return signature(types.void, *read.args, array.element) if is_number else None


def _subscript(array: ArrayType, index: Any) -> Any:
    if index == types.slice2_type:
        return signature(array, array, index)
    if isinstance(index, types.Integer | types.IntEnumMember):
        return signature(array.indexed(1), array, types.int64)
    is_tuple = isinstance(index, types.BaseTuple) and len(index) <= array.ndim
    if is_tuple and all(isinstance(place, types.Integer) for place in index):
        return signature(array.indexed(len(index)), array, types.UniTuple(types.int64, len(index)))
    return None


@_typed(len)
def _type_of_len(array: ArrayType) -> Any:
    return signature(types.int64, array)


@_typed(operator.matmul)
def _type_of_dot(one: ArrayType, other: Any) -> Any:
    return signature(types.float64, one, other) if one == other == _VECTOR else None


@_typed(prefetch)
def _type_of_prefetch(array: ArrayType, index: Any) -> Any:
    return signature(types.void, array, types.int64)


def _opened(builder: Any, array: Any) -> tuple[Any, list[Any]]:
    shape = cgutils.unpack_tuple(builder, builder.extract_value(array, 1))
    return builder.extract_value(array, 0), shape


def _made(context: Any, builder: Any, kind: ArrayType, data: Any, shape: list[Any]) -> Any:
    array = builder.insert_value(context.get_value_type(kind)(ir.Undefined), data, 0)
    return builder.insert_value(array, cgutils.pack_array(builder, shape), 1)


def _words_in(builder: Any, kind: ArrayType, shape: list[Any]) -> Any:
    return reduce(builder.mul, shape, WORD(kind.element_words))


def _located(builder: Any, sig: Any, arguments: Any) -> tuple[Any, list[Any]]:
    """The first word and the shape of `array[index]`."""
    (kind, index_type), (data, shape) = sig.args[:2], _opened(builder, arguments[0])
    index = arguments[1]
    if isinstance(index_type, types.SliceType):
        start, stop = builder.extract_value(index, 0), builder.extract_value(index, 1)
        # A stop that is left out is the largest integer.
        stop = builder.select(builder.icmp_signed("<", stop, shape[0]), stop, shape[0])
        offset = builder.mul(start, _words_in(builder, kind, shape[1:]))
        return builder.gep(data, [offset]), [builder.sub(stop, start), *shape[1:]]
    is_tuple = isinstance(index_type, types.BaseTuple)
    for place in cgutils.unpack_tuple(builder, index) if is_tuple else [index]:
        shape = shape[1:]
        data = builder.gep(data, [builder.mul(place, _words_in(builder, kind, shape))])
    return data, shape


@lower_builtin(operator.getitem, ArrayType, types.Any)
def _getitem(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    data, shape = _located(builder, sig, arguments)
    if shape:
        return _made(context, builder, sig.return_type, data, shape)
    return data if sig.args[0].holds_rows else load(context, builder, sig.return_type, data)


@lower_builtin(operator.setitem, ArrayType, types.Any, types.Any)
def _setitem(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    (data, shape), (kind, _, given), value = (
        _located(builder, sig, arguments),
        sig.args,
        arguments[2],
    )
    words = _words_in(builder, kind, shape)
    if isinstance(given, ArrayType) or kind.holds_rows:
        source = builder.extract_value(value, 0) if isinstance(given, ArrayType) else value
        cgutils.raw_memmove(builder, data, source, words, 8, align=8)
    elif shape:
        with cgutils.for_range(builder, words) as loop:
            store(builder, given, value, builder.gep(data, [loop.index]))
    else:
        store(builder, given, value, data)
    return context.get_dummy_value()


@lower_builtin(len, ArrayType)
def _len(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    return _opened(builder, arguments[0])[1][0]


@lower_builtin(operator.matmul, ArrayType, ArrayType)
def _dot(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    (one, shape), (other, _) = (_opened(builder, vector) for vector in arguments)
    total = cgutils.alloca_once_value(builder, ir.DoubleType()(0.0))
    with cgutils.for_range(builder, shape[0]) as loop:
        a, b = (
            load(context, builder, types.float64, builder.gep(v, [loop.index]))
            for v in (one, other)
        )
        builder.store(builder.fadd(builder.load(total), builder.fmul(a, b)), total)
    return builder.load(total)


@lower_builtin(prefetch, ArrayType, types.int64)
def _prefetch(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    flag, pointer, words = ir.IntType(32), cgutils.voidptr_t, sig.args[0].element_words
    form = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
    function = cgutils.get_or_insert_function(builder.module, form, "llvm.prefetch.p0")
    for_reading, keep_close, as_data = flag(0), flag(3), flag(1)
    first = _located(builder, sig, arguments)[0]
    for word in (0, words - 1) if _LINE_WORDS % words else (0,):  # a row may span two lines
        line = builder.bitcast(builder.gep(first, [WORD(word)]), pointer)
        builder.call(function, [line, for_reading, keep_close, as_data])
    return context.get_dummy_value()


@unbox(ArrayType)
def _from_numpy(kind: ArrayType, array: Any, c: Any) -> Any:
    """`Entry` has checked its dtype and layout."""
    # Numba's own unboxing would allocate a reference count, which doubles the cost of a call.
    header = c.context.make_array(types.Array(types.int64, kind.ndim, "C"))(c.context, c.builder)
    form = ir.FunctionType(ir.IntType(32), [c.pyapi.pyobj, c.pyapi.voidptr])
    adapt = cgutils.get_or_insert_function(c.builder.module, form, "numba_adapt_ndarray")
    c.builder.call(adapt, [array, c.builder.bitcast(header._getpointer(), c.pyapi.voidptr)])
    shape = cgutils.unpack_tuple(c.builder, header.shape)
    return NativeValue(_made(c.context, c.builder, kind, header.data, shape))
