"""The Numba type of each annotation, and its form in registers and in memory."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import cache
from typing import Any, get_args, get_origin

from llvmlite import ir
from numba import types
from numba.core.typing import signature
from numba.extending import models, register_model

from globopt.native.arrays import Array, ArrayKind
from globopt.native.atomic import Atomic
from globopt.native.fields import is_struct

WORD = ir.IntType(64)
_WORDS = types.CPointer(types.int64)


class StructType(types.Type):
    """A pointer to words. `fields` has the place and the type of each."""

    def __init__(self, name: str, fields: tuple[tuple[str, int, Any], ...], words: int) -> None:
        self.fields = {field: (place, kind) for field, place, kind in fields}
        self.words, self._key = words, (name, fields)
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self._key


class ArrayType(types.Type):
    """A pointer to words, and a shape. Rows lie in it, unless it `holds_references`."""

    def __init__(self, element: Any, ndim: int, holds_references: bool = False) -> None:
        self.element, self.ndim, self.holds_references = element, ndim, holds_references
        self.holds_rows = isinstance(element, StructType) and not holds_references
        self.element_words = element.words if self.holds_rows else 1
        outer = "Sequence[" if holds_references else "Array[" * ndim
        super().__init__(f"{outer}{element}{']' * ndim}")

    @property
    def key(self) -> Any:
        return self.element, self.ndim, self.holds_references

    def indexed(self, times: int) -> Any:
        return self.element if times == self.ndim else ArrayType(self.element, self.ndim - times)


class BoundType(types.Callable):
    """The addresses of a C function and of its first argument."""

    def __init__(self, parameters: tuple[Any, ...], result: Any) -> None:
        self.parameters, self.result = parameters, result
        super().__init__(f"Callable[{list(parameters)}, {result}]")

    @property
    def key(self) -> Any:
        return self.parameters, self.result

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        return context.resolve_overload(
            self, self.get_call_signatures()[0], arguments, keywords, unsafe_casting=False
        )

    def get_call_signatures(self) -> tuple[list[Any], bool]:
        return [signature(self.result, *self.parameters, recvr=self)], False

    def get_impl_key(self, sig: Any) -> type:
        return BoundType


class AtomicType(types.Type):
    """A pointer to its word."""


@register_model(StructType)
@register_model(AtomicType)
class _PointerModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


@register_model(ArrayType)
class _ArrayModel(models.StructModel):
    def __init__(self, manager: Any, kind: ArrayType) -> None:
        shape = types.UniTuple(types.int64, kind.ndim)
        super().__init__(manager, kind, [("data", _WORDS), ("shape", shape)])


@register_model(BoundType)
class _BoundModel(models.StructModel):
    def __init__(self, manager: Any, kind: BoundType) -> None:
        super().__init__(manager, kind, [("code", _WORDS), ("state", _WORDS)])


_PLAIN = {
    int: types.int64,
    float: types.float64,
    bool: types.boolean,
    None: types.void,
    type(None): types.void,
    Atomic: AtomicType("Atomic"),
}


def numba_type(annotation: Any) -> Any:
    origin = get_origin(annotation)
    if origin is Array:
        kind = ArrayKind.of(annotation)
        return ArrayType(numba_type(kind.element), kind.ndim)
    if origin is Sequence:
        return ArrayType(numba_type(get_args(annotation)[0]), 1, holds_references=True)
    if origin is Callable:
        parameters, result = get_args(annotation)
        return BoundType(tuple(map(numba_type, parameters)), numba_type(result))
    if is_struct(annotation):
        return _struct_type(annotation)
    if isinstance(annotation, type) and issubclass(annotation, IntEnum):
        return types.IntEnumMember(annotation, types.int64)
    if annotation not in _PLAIN:
        raise TypeError(f"Compiled code cannot be given, or return, a {annotation}.")
    return _PLAIN[annotation]


@cache
def _struct_type(struct: Any) -> StructType:
    fields = tuple((name, f.place, numba_type(f.annotation)) for name, f in struct.layout.items())
    return StructType(f"{struct.__module__}.{struct.__qualname__}", fields, struct.nbytes // 8)


def load(context: Any, builder: Any, kind: Any, words: Any) -> Any:
    """The value of this type that lies at a pointer to words."""
    if kind == types.boolean:
        return builder.icmp_signed("!=", load(context, builder, types.int64, words), WORD(0))
    pointer = builder.bitcast(words, context.get_value_type(kind).as_pointer())
    return _tagged(builder.load(pointer), kind)


def store(builder: Any, kind: Any, value: Any, words: Any) -> None:
    if kind == types.boolean:
        kind, value = types.int64, builder.zext(value, WORD)
    _tagged(builder.store(value, builder.bitcast(words, value.type.as_pointer())), kind)


def _tagged(access: Any, kind: Any) -> Any:
    """Tell LLVM that floats, integers and references never overlap, which spares it reloads."""
    is_reference = isinstance(kind, StructType | ArrayType | BoundType)
    name = "reference" if is_reference else "float" if kind == types.float64 else "integer"
    metadata = access.module.add_metadata
    described = metadata([name, metadata(["globopt"]), WORD(0)])
    access.set_metadata("tbaa", metadata([described, described, WORD(0)]))
    return access
