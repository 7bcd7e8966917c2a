"""The value of a GKLS function: a paraboloid with basins cut into it."""

import math
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from globopt.native.compiler import Routine, kernel
from globopt.native.function import CompiledFunction
from globopt.native.intrinsics import Address, Pointer, doubles_at
from globopt.problems.gkls_generator.landscape import PRECISION, Landscape

Kind = Literal["ND", "D", "D2"]

# The data is a header, then a row for the vertex and for each basin.
_SMOOTHNESS, _CURVATURE, _ROWS, _HEADER = range(4)
_RADIUS, _VALUE, _CENTRE = range(3)
_OPENCL_SOURCE = Path(__file__).with_suffix(".cl").read_text("utf-8")


def gkls_function(landscape: Landscape, kind: Kind) -> CompiledFunction:
    rows = np.column_stack([landscape.radii, landscape.values, landscape.minimizers])
    header = [get_args(Kind).index(kind), landscape.curvature, len(rows)]
    dimension = landscape.minimizers.shape[1]
    return CompiledFunction(_value, dimension, np.append(header, rows), _OPENCL_SOURCE)


@Routine
def _value(point: Address, dimension: int, data_address: Address) -> float:
    x, data = doubles_at(point), doubles_at(data_address)
    row = _HEADER
    for _ in range(1, int(data[_ROWS])):
        row += _CENTRE + dimension
        squared_distance = _squared_distance(x, dimension, data, row)
        if squared_distance <= data[row + _RADIUS] * data[row + _RADIUS]:
            return _value_in_basin(x, dimension, data, row, math.sqrt(squared_distance))
    return _squared_distance(x, dimension, data, _HEADER)


@kernel
def _squared_distance(x: Pointer, dimension: int, data: Pointer, row: int) -> float:
    total = 0.0
    for axis in range(dimension):
        step = x[axis] - data[row + _CENTRE + axis]
        total += step * step
    return total


@kernel
def _value_in_basin(x: Pointer, dimension: int, data: Pointer, row: int, distance: float) -> float:
    """A polynomial in the distance from the minimiser that meets the paraboloid at the rim."""
    radius: float = data[row + _RADIUS]
    bottom: float = data[row + _VALUE]
    if distance < PRECISION:
        return bottom
    projection = height = 0.0
    for axis in range(dimension):
        centre = data[row + _CENTRE + axis]
        towards_vertex = data[_HEADER + _CENTRE + axis] - centre
        projection += (x[axis] - centre) * towards_vertex
        height += towards_vertex * towards_vertex
    q = distance / radius
    a = (height - bottom) / (radius * radius)
    s = projection / (distance * radius)
    if data[_SMOOTHNESS] == 0:
        shape = 1 - 2 * s + a
    elif data[_SMOOTHNESS] == 1:
        shape = 1 - 4 * s + 3 * a + 2 * (s - a) * q
    else:
        half = data[_CURVATURE] / 2
        linear = 10 * a - 12 * s + 3 - 3 * half
        quadratic = 16 * s - 15 * a - 3 + 3 * half
        cubic = 6 * a - 6 * s + 1 - half
        shape = half + q * (linear + q * (quadratic + q * cubic))
    return bottom + distance * distance * shape
