"""Single machine operations for compiled code: views of memory, indirect calls and atomics.

State is shared as plain addresses, so that a call costs no unboxing and no reference counting.
The price is that nothing checks an index.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, cast

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

Address: TypeAlias = int
Pointer: TypeAlias = Any  # indexed like an array
Record: TypeAlias = Any  # a view of one structure, with its fields as attributes

_WORD = ir.IntType(64)


def _intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], extending.intrinsic(definition))


def _pointer_to(builder: Any, address: Any, pointer: Any) -> Any:
    """Cast through an empty instruction that LLVM cannot see into.

    Given a plain cast of `base + offset`, it may take the offset for the pointer, and then drop the
    access where the offset is zero.
    """
    cast_through = builder.asm(ir.FunctionType(pointer, [_WORD]), "", "=r,0", [address], False)
    cast_through.attributes.add("readnone")
    cast_through.attributes.add("nounwind")
    return cast_through


def _view_as(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _pointer_to(builder, arguments[0], context.get_value_type(signature.return_type))


@_intrinsic
def doubles_at(typing: Any, address: Any) -> Any:
    return types.CPointer(types.float64)(types.int64), _view_as


@_intrinsic
def integers_at(typing: Any, address: Any) -> Any:
    return types.CPointer(types.int64)(types.int64), _view_as


@_intrinsic
def record_at(typing: Any, address: Any, layout: Any) -> Any:
    """View memory as the structured dtype `layout`."""
    return layout.dtype(types.int64, layout), _view_as


@_intrinsic
def scratch_words(typing: Any) -> Any:
    """The address of two 64-bit words on the caller's stack."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ptrtoint(cgutils.alloca_once(builder, _WORD, size=2), _WORD)

    return types.int64(), generate


def _indirect_call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    values = cgutils.unpack_tuple(builder, arguments[1])
    result = context.get_value_type(signature.return_type)
    function = ir.FunctionType(result, [value.type for value in values])
    return builder.call(builder.inttoptr(arguments[0], function.as_pointer()), values)


@_intrinsic
def call_for_integer(typing: Any, routine: Any, arguments: Any) -> Any:
    """Call the `Routine` at an address with a tuple of arguments."""
    return types.int64(types.int64, arguments), _indirect_call


@_intrinsic
def call_for_double(typing: Any, routine: Any, arguments: Any) -> Any:
    return types.float64(types.int64, arguments), _indirect_call


@_intrinsic
def prefetch(typing: Any, address: Any) -> Any:
    """Start loading a cache line that will soon be read. Any address is safe."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flag, pointer = ir.IntType(32), cgutils.voidptr_t
        form = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, form, "llvm.prefetch.p0")
        for_reading, keep_close, as_data = flag(0), flag(3), flag(1)
        line = _pointer_to(builder, arguments[0], pointer)
        builder.call(function, [line, for_reading, keep_close, as_data])
        return context.get_dummy_value()

    return types.void(types.int64), generate


def _word_at(builder: Any, address: Any) -> Any:
    return _pointer_to(builder, address, _WORD.as_pointer())


@_intrinsic
def atomic_load(typing: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_word_at(builder, arguments[0]), "acquire", 8)

    return types.int64(types.int64), generate


@_intrinsic
def atomic_add(typing: Any, address: Any, amount: Any) -> Any:
    """Add to a word and return what it held before."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.atomic_rmw("add", _word_at(builder, arguments[0]), arguments[1], "acq_rel")

    return types.int64(types.int64, types.int64), generate


@_intrinsic
def atomic_replace(typing: Any, address: Any, expected: Any, new: Any) -> Any:
    """Write `new` if the word still holds `expected`, and return whether it did."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = _word_at(builder, arguments[0])
        outcome = builder.cmpxchg(word, arguments[1], arguments[2], "acq_rel", "acquire")
        return builder.extract_value(outcome, 1)

    return types.boolean(types.int64, types.int64, types.int64), generate
