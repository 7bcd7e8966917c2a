"""Finite differences in the unit cube: the points x + hᵢeᵢ round x, and the derivatives they give.

Points 0 to N − 1 lie along the axes in turn. A central stencil has a second N of them.
"""

import math

import numpy as np

from globopt.native.arrays import Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct


class Stencil(Struct):
    h: float
    is_central: bool
    differences: Vector  # f(x + hᵢeᵢ) − f(x), for each point


def new_stencil(dimension: int) -> Stencil:
    return Stencil(differences=np.zeros(2 * dimension))


@kernel
def size_of(stencil: Stencil, dimension: int) -> int:
    return 2 * dimension if stencil.is_central else dimension


@kernel
def write_point(stencil: Stencil, x: Vector, number: int, point: Vector) -> None:
    i = number % len(x)
    h1, h2 = _offsets(stencil.h, x[i])
    point[:] = x
    point[i] += h1 if number < len(x) else h2


@kernel
def largest_difference(stencil: Stencil, dimension: int) -> float:
    largest = 0.0
    for i in range(dimension):
        if math.isfinite(stencil.differences[i]):
            largest = max(largest, abs(stencil.differences[i]))
    return largest


@kernel
def derivative(stencil: Stencil, x: Vector, i: int, unit: float) -> float:
    """∂f/∂xᵢ, with f measured in this unit. Two quotients are extrapolated to h = 0."""
    h1, h2 = _offsets(stencil.h, x[i])
    first, second = stencil.differences[i], stencil.differences[len(x) + i]
    q1 = first / unit / h1
    if not (stencil.is_central and math.isfinite(second)):
        return q1
    q2 = second / unit / h2
    return (q1 * h2 - q2 * h1) / (h2 - h1)


@kernel
def _offsets(h: float, coordinate: float) -> tuple[float, float]:
    """The first goes inwards. The second goes the other way, or twice as far if it cannot."""
    inwards = h if coordinate < 0.5 else -h
    return inwards, -inwards if 0 <= coordinate - inwards <= 1 else 2 * inwards
