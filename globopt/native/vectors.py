"""Arithmetic on vectors that several kernels need."""

from globopt.native.arrays import Vector
from globopt.native.compiler import kernel


@kernel
def squared_distance(one: Vector, other: Vector) -> float:
    total = 0.0
    for axis in range(len(one)):
        offset = one[axis] - other[axis]
        total += offset * offset
    return total
