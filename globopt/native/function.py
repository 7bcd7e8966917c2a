"""A compiled objective: a routine `value(state, x) -> float` with its state."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from globopt.errors import InputError
from globopt.native.arrays import Vector
from globopt.native.callables import MachineFunction
from globopt.native.compiler import entry
from globopt.native.struct import Struct


class DeviceFunction(NamedTuple):
    """The same function for OpenCL: source that defines `objective`, and the data that it takes."""

    source: str
    data: np.ndarray


class _Function(Struct):
    value: Callable[[Vector], float]


class CompiledFunction:
    def __init__(
        self,
        routine: MachineFunction,
        state: Struct,
        dimension: int,
        on_device: DeviceFunction | None = None,
    ) -> None:
        self.routine, self.state = routine, state
        self.dimension, self.on_device = dimension, on_device

    def __call__(self, x: ArrayLike) -> float:
        point = np.array(x, dtype=np.float64)
        if point.shape != (self.dimension,):
            raise InputError(f"x must hold {self.dimension} numbers, not the shape {point.shape}.")
        return self._value_at(point)

    def load_code(self) -> None:
        """Compile now what the first call would."""
        self(np.zeros(self.dimension))

    @cached_property
    def _value_at(self) -> Callable[[np.ndarray], float]:
        return _value.bound(_Function(value=self.routine.bound(self.state)), trusts_arrays=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.routine, self.state, self.dimension, self.on_device)


@entry
def _value(function: _Function, x: Vector) -> float:
    return float(function.value(x))
