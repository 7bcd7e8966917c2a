"""A compiled objective: a function pointer with its data."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from globopt.errors import InputError
from globopt.native.compiler import entry
from globopt.native.intrinsics import Address, call_for_double


class Code(Protocol):
    """A `Routine`, or a formula's machine code."""

    @property
    def address(self) -> Address: ...


class CompiledFunction:
    """`routine(point, dimension, data) -> value`, where `point` and `data` are addresses.

    `opencl_source`, if given, defines the same function for a device under the name `objective`.
    """

    def __init__(
        self, routine: Code, dimension: int, data: np.ndarray, opencl_source: str | None = None
    ) -> None:
        self.opencl_source = opencl_source
        self.routine = routine
        self.dimension = dimension
        self.data = np.array(data, dtype=np.float64)

    def __call__(self, x: ArrayLike) -> float:
        point = np.array(x, dtype=np.float64)
        if point.shape != (self.dimension,):
            raise InputError(f"x must hold {self.dimension} numbers, not the shape {point.shape}.")
        return _value(self.routine.address, point, self.data)

    def load_code(self) -> None:
        """Compile now what the first call would."""
        self(np.zeros(self.dimension))


@entry
def _value(routine: Address, point: np.ndarray, data: np.ndarray) -> float:
    return float(call_for_double(routine, (point.ctypes.data, len(point), data.ctypes.data)))
