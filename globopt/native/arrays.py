"""The arrays of kernels, as Python sees them. Compiled, each is a pointer and a shape.

Unlike NumPy's, they have no negative indices and no strides, and slices are not clipped. Compiled
code checks none of that, so this class checks all of it.
"""

import math
import operator
from collections.abc import Callable, Iterator
from typing import (
    TYPE_CHECKING,
    Any,
    Generic,
    NamedTuple,
    Self,
    TypeVar,
    get_args,
    get_origin,
    overload,
)

import numpy as np

from globopt.native.memory import Buffer, grows_in_place, new_buffer

Item = TypeVar("Item")
Number = TypeVar("Number")

_NUMBERS = {float: np.float64, int: np.int64}


class ArrayKind(NamedTuple):
    """What an annotation such as `Matrix` or `Array[Interval]` says."""

    element: Any
    """`float`, `int` or a `Row` class."""
    ndim: int
    dtype: np.dtype[Any]

    @classmethod
    def of(cls, annotation: Any) -> Self:
        ndim = 0
        while get_origin(annotation) is Array:
            annotation, ndim = get_args(annotation)[0], ndim + 1
        if annotation not in _NUMBERS and not hasattr(annotation, "viewing"):
            raise TypeError(f"An Array holds float, int or a Row, not {annotation}.")
        return cls(annotation, ndim, np.dtype(_NUMBERS.get(annotation) or annotation.dtype))

    def checked(self, given: Any, name: str) -> np.ndarray:
        """Compiled code would read any other array as garbage. A copy would lose its writes."""
        array = given.numpy if isinstance(given, Array) else given
        if not isinstance(array, np.ndarray):
            raise TypeError(f"{name} must be a NumPy array, not a {type(given).__name__}.")
        if array.dtype != self.dtype or array.ndim != self.ndim:
            raise TypeError(
                f"{name} must be a {self.ndim}-D array of {self.dtype}, "
                f"not a {array.ndim}-D array of {array.dtype}."
            )
        if not array.flags.c_contiguous:
            raise TypeError(f"{name} must be contiguous: use np.ascontiguousarray.")
        return array


class Array(Generic[Item]):
    """Kernels may use `len`, `shape`, indices, slices of the first axis, and `@` on vectors.

    Assigning to a row or a slice copies an array into it, or fills it with a number.
    """

    __slots__ = ("_buffer", "_element", "_on_move", "numpy")

    def __init__(
        self, numpy: np.ndarray, element: Any, on_move: Callable[[np.ndarray], None] | None = None
    ) -> None:
        self.numpy = numpy
        """The same memory, for Python code."""
        self._element, self._on_move = element, on_move
        self._buffer: Buffer | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.numpy.shape

    def __len__(self) -> int:
        return len(self.numpy)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    @overload
    def __getitem__(self: "Array[Array[Number]]", index: tuple[int, int]) -> Number: ...
    def __getitem__(self, index: Any) -> Any:
        found = self.numpy[self._within_bounds(index)]
        if isinstance(found, np.ndarray):
            return Array(found, self._element)
        if self._element is float:
            return found  # NumPy's float, which divides by zero as compiled code does
        return int(found) if self._element is int else self._element.viewing(self.numpy, index)

    @overload
    def __setitem__(self, index: int, value: Item) -> None: ...
    @overload
    def __setitem__(self, index: slice, value: Self | float) -> None: ...
    @overload
    def __setitem__(
        self: "Array[Array[Number]]", index: tuple[int, int], value: Number
    ) -> None: ...
    def __setitem__(self, index: Any, value: Any) -> None:
        index = self._within_bounds(index)
        if isinstance(value, Array):
            if (shape := self.numpy[index].shape) != value.shape:
                raise ValueError(f"Cannot copy the shape {value.shape} into the shape {shape}.")
            value = value.numpy
        elif self._element is int:
            value = operator.index(value)
        elif self._element is not float:
            value = value.as_element()
        self.numpy[index] = value

    def __matmul__(self: "Array[float]", other: "Array[float]") -> float:
        """Summed from the first term on, as compiled code does and BLAS does not."""
        total: Any = np.float64(0)
        for a, b in zip(self.numpy, other.numpy, strict=True):
            total += a * b
        return total  # type: ignore[no-any-return]

    def __iter__(self) -> Iterator[Item]:
        raise TypeError("Kernels cannot iterate over an Array: use range(len(array)).")

    def __repr__(self) -> str:
        return repr(self.numpy)

    def reserve(self, length: int) -> None:
        """From Python: make a field of a `Struct` at least this long, keeping its content."""
        if self._on_move is None:
            raise TypeError("Only an array that is a field of a Struct can grow.")
        old_shape, dtype = self.numpy.shape, self.numpy.dtype
        if length <= old_shape[0]:
            return
        shape = (length, *old_shape[1:])
        size = length * dtype.itemsize * math.prod(shape[1:])
        if self._buffer is not None:
            del self.numpy  # a buffer cannot move while an array views it
            is_grown = grows_in_place(self._buffer, size)
            self.numpy = _view(self._buffer, shape if is_grown else old_shape, dtype)
        if len(self.numpy) < length:
            buffer = new_buffer(size)
            grown = _view(buffer, shape, dtype)
            if len(self.numpy):
                grown[: len(self.numpy)] = self.numpy
            self._buffer, self.numpy = buffer, grown
        self._on_move(self.numpy)

    def _within_bounds(self, index: Any) -> Any:
        if type(index) is int and 0 <= index < len(self.numpy):
            return index
        if isinstance(index, slice):
            start, stop = index.start or 0, len(self) if index.stop is None else index.stop
            if index.step is not None or not 0 <= start <= stop <= len(self):
                raise IndexError(f"The slice {start}:{stop} is not within 0:{len(self)}.")
            return index
        places = index if isinstance(index, tuple) else (index,)
        for place, length in zip(places, self.shape, strict=False):
            if not 0 <= operator.index(place) < length:
                raise IndexError(
                    f"The index {index} is outside an array of the shape {self.shape}."
                )
        return index

    if TYPE_CHECKING:  # a field of a Struct is given NumPy's array, and gives this one back

        def __get__(self, struct: object, owner: type) -> Self: ...
        def __set__(self, struct: object, value: Self | np.ndarray) -> None: ...


def _view(buffer: Buffer, shape: tuple[int, ...], dtype: np.dtype[Any]) -> np.ndarray:
    return np.frombuffer(buffer, dtype, math.prod(shape)).reshape(shape)


Vector = Array[float]
Integers = Array[int]
Matrix = Array[Vector]


def prefetch(array: Array[Any], index: int) -> None:
    """Have the processor start to load an element that will soon be read. Any index is safe."""
