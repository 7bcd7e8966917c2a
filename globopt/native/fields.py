"""The kinds of field that a `Struct` can have: their words of memory, and what each accepts."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import partial
from typing import Any, get_args, get_origin

import numpy as np

from globopt.native.arrays import Array, ArrayKind
from globopt.native.atomic import Atomic
from globopt.native.callables import Bound
from globopt.native.memory import address_of
from globopt.native.mode import IS_CHECKED


class Field(ABC):
    words = 1
    is_required = False
    """Whether compiled code would crash on it while it is unset."""

    def __init__(self, annotation: Any, name: str, place: int) -> None:
        self.annotation, self.name, self.place = annotation, name, place

    @abstractmethod
    def get(self, struct: Any) -> Any: ...

    @abstractmethod
    def set(self, struct: Any, value: Any) -> None: ...


class NumberField(Field):
    dtype: type = np.int64


class _Float(NumberField):
    dtype = np.float64

    def get(self, struct: Any) -> float:
        value: float = struct._floats[self.place]
        # NumPy's float divides by zero as compiled code does.
        return np.float64(value) if IS_CHECKED else value

    def set(self, struct: Any, value: float) -> None:
        try:
            struct._floats[self.place] = value
        except TypeError:
            raise TypeError(f"{self.name} must be a float, not {value!r}.") from None


class _Integer(NumberField):
    def get(self, struct: Any) -> Any:
        return struct._integers[self.place]

    def set(self, struct: Any, value: Any) -> None:
        try:
            struct._integers[self.place] = value
        except (TypeError, ValueError):
            raise TypeError(f"{self.name} must be an integer of 64 bits, not {value!r}.") from None


class _Boolean(NumberField):
    def get(self, struct: Any) -> bool:
        return bool(struct._integers[self.place])

    def set(self, struct: Any, value: Any) -> None:
        struct._integers[self.place] = bool(value)


class _Enumeration(_Integer):
    def __init__(self, annotation: Any, name: str, place: int) -> None:
        super().__init__(annotation, name, place)
        self._members = {member.value: member for member in annotation}  # quicker than a call

    def get(self, struct: Any) -> Any:
        return self._members[struct._integers[self.place]]


class _Atomic(Field):
    def get(self, struct: Any) -> Atomic:
        return Atomic(struct._integers[self.place : self.place + 1])

    def set(self, struct: Any, value: Any) -> None:
        raise TypeError(f"{self.name} is atomic: call its method store.")


class _Reference(Field):
    def get(self, struct: Any) -> Any:
        try:
            return struct._referents[self.place]
        except KeyError:
            raise AttributeError(f"{self.name} has not been set.") from None

    def _refer(self, struct: Any, referent: Any, *words: int) -> None:
        struct._referents[self.place] = referent
        for place, word in enumerate(words, self.place):
            struct._integers[place] = word

    def _check(self, value: Any, kind: type) -> None:
        if not isinstance(value, kind):
            raise TypeError(f"{self.name} must be a {kind.__name__}, not a {type(value).__name__}.")


class _Struct(_Reference):
    is_required = True

    def set(self, struct: Any, value: Any) -> None:
        self._check(value, self.annotation)
        self._refer(struct, value, value.address)


class _Structs(_Reference):
    words = 2

    def get(self, struct: Any) -> tuple[Any, ...]:
        return struct._referents.get(self.place, ((),))[0]  # type: ignore[no-any-return]

    def set(self, struct: Any, value: Sequence[Any]) -> None:
        for item in value:
            self._check(item, get_args(self.annotation)[0])
        addresses = np.array([item.address for item in value], np.int64)
        self._refer(struct, (tuple(value), addresses), address_of(addresses), len(value))


class _Callable(_Reference):
    words = 2
    is_required = True

    def __init__(self, annotation: Any, name: str, place: int) -> None:
        super().__init__(annotation, name, place)
        parameters, result = get_args(annotation)
        self._signature = (*parameters, result)

    def set(self, struct: Any, value: Any) -> None:
        self._check(value, Bound)
        if value.code.signature[1:] != self._signature:
            raise TypeError(f"{self.name} must be a {self.annotation}, not {value}.")
        self._refer(struct, value, 0 if IS_CHECKED else value.code.address, value.state.address)


class _Array(_Reference):
    def __init__(self, annotation: Any, name: str, place: int) -> None:
        super().__init__(annotation, name, place)
        self._kind = ArrayKind.of(annotation)
        self.words = 1 + self._kind.ndim

    def get(self, struct: Any) -> Any:
        if self.place not in struct._referents:
            self.set(struct, np.zeros((0,) * self._kind.ndim, self._kind.dtype))
        return struct._referents[self.place]

    def set(self, struct: Any, value: Any) -> None:
        array = self._kind.checked(value, self.name)
        point_to = partial(_point_to, struct._integers, self.place)
        struct._referents[self.place] = Array(array, self._kind.element, point_to)
        point_to(array)


def _point_to(words: memoryview, first: int, array: np.ndarray) -> None:
    words[first] = address_of(array)
    for length in array.shape:
        first += 1
        words[first] = length


def is_struct(annotation: Any) -> bool:
    return isinstance(annotation, type) and hasattr(annotation, "layout")


def field_for(annotation: Any, name: str, place: int) -> Field:
    kinds: dict[Any, type[Field]] = {
        float: _Float,
        int: _Integer,
        bool: _Boolean,
        Atomic: _Atomic,
        Array: _Array,
        Sequence: _Structs,
        Callable: _Callable,
    }
    kind = kinds.get(get_origin(annotation) or annotation)
    if is_struct(annotation):
        kind = _Struct
    elif isinstance(annotation, type) and issubclass(annotation, IntEnum):
        kind = _Enumeration
    if kind is None or (kind is _Structs and not is_struct(get_args(annotation)[0])):
        raise TypeError(
            f"{name} cannot be a {annotation}. A field is an int, float, bool, IntEnum, Atomic, "
            "Array, Struct, Sequence of Structs or Callable."
        )
    return kind(annotation, name, place)
