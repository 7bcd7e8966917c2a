"""Machine code for the fields of a `Struct`, for calls through a pointer, and for atomics."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing import signature
from numba.core.typing.templates import AttributeTemplate, ConcreteTemplate
from numba.extending import NativeValue, infer_getattr, lower_builtin, unbox

from globopt.native.lowering.types import WORD, AtomicType, BoundType, StructType, load, store


@infer_getattr
class _Fields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return struct.fields[name][1] if name in struct.fields else None


@lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, struct: StructType, words: Any, name: str) -> Any:
    place, kind = struct.fields[name]
    field = builder.gep(words, [WORD(place)], inbounds=True)
    return field if isinstance(kind, AtomicType) else load(context, builder, kind, field)


@lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, sig: Any, arguments: Any, name: str) -> None:
    (place, kind), (words, value) = sig.args[0].fields[name], arguments
    value = context.cast(builder, value, sig.args[1], kind)
    store(builder, kind, value, builder.gep(words, [WORD(place)], inbounds=True))


@unbox(StructType)
def _from_its_address(struct: StructType, address: Any, c: Any) -> Any:
    return NativeValue(c.builder.bitcast(c.pyapi.long_as_voidptr(address), WORD.as_pointer()))


@lower_builtin(BoundType, BoundType, types.VarArg(types.Any))
def _call(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    bound, *given = arguments
    values = [builder.extract_value(bound, 1), *given]
    form = ir.FunctionType(context.get_value_type(sig.return_type), [v.type for v in values])
    return builder.call(builder.bitcast(builder.extract_value(bound, 0), form.as_pointer()), values)


_ATOMIC_METHODS = {
    "load": (types.int64,),
    "store": (types.void, types.int64),
    "fetch_add": (types.int64, types.int64),
    "compare_exchange": (types.boolean, types.int64, types.int64),
}


@infer_getattr
class _AtomicMethods(AttributeTemplate):
    key = AtomicType

    def generic_resolve(self, atomic: AtomicType, name: str) -> Any:
        if name not in _ATOMIC_METHODS:
            return None
        cases = [signature(*_ATOMIC_METHODS[name], recvr=atomic)]
        template = type(name, (ConcreteTemplate,), {"key": f"Atomic.{name}", "cases": cases})
        return types.BoundFunction(template, atomic)


@lower_builtin("Atomic.load", AtomicType)
def _load(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    return builder.load_atomic(arguments[0], "acquire", 8)


@lower_builtin("Atomic.store", AtomicType, types.int64)
def _store(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    builder.store_atomic(arguments[1], arguments[0], "release", 8)
    return context.get_dummy_value()


@lower_builtin("Atomic.fetch_add", AtomicType, types.int64)
def _fetch_add(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    return builder.atomic_rmw("add", *arguments, "acq_rel")


@lower_builtin("Atomic.compare_exchange", AtomicType, types.int64, types.int64)
def _compare_exchange(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
    return builder.extract_value(builder.cmpxchg(*arguments, "acq_rel", "acquire"), 1)
