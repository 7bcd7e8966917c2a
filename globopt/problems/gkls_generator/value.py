"""The value of a GKLS function: a paraboloid with basins cut into it."""

import math
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine, kernel
from globopt.native.function import CompiledFunction, DeviceFunction
from globopt.native.struct import Struct
from globopt.native.vectors import squared_distance
from globopt.problems.gkls_generator.landscape import PRECISION, Landscape

Kind = Literal["ND", "D", "D2"]

_OPENCL_SOURCE = Path(__file__).with_suffix(".cl").read_text("utf-8")
_VERTEX = 0


class _Basins(Struct):
    """The first of each array is the paraboloid's vertex."""

    smoothness: int  # how many derivatives are continuous
    curvature: float
    radii: Vector
    bottoms: Vector
    centres: Matrix


def gkls_function(landscape: Landscape, kind: Kind) -> CompiledFunction:
    basins = _Basins(
        smoothness=get_args(Kind).index(kind),
        curvature=landscape.curvature,
        radii=np.array(landscape.radii, dtype=float),
        bottoms=np.array(landscape.values, dtype=float),
        centres=np.array(landscape.minimizers, dtype=float, order="C"),
    )
    rows = np.column_stack([landscape.radii, landscape.values, landscape.minimizers])
    header = [basins.smoothness, landscape.curvature, len(rows)]
    on_device = DeviceFunction(_OPENCL_SOURCE, np.append(header, rows))
    return CompiledFunction(_value, basins, landscape.minimizers.shape[1], on_device)


@Routine
def _value(basins: _Basins, x: Vector) -> float:
    for basin in range(1, len(basins.radii)):
        squared = squared_distance(x, basins.centres[basin])
        if squared <= basins.radii[basin] * basins.radii[basin]:
            return _value_in_basin(basins, basin, x, math.sqrt(squared))
    return squared_distance(x, basins.centres[_VERTEX])


@kernel
def _value_in_basin(basins: _Basins, basin: int, x: Vector, distance: float) -> float:
    """A polynomial in the distance from the minimiser that meets the paraboloid at the rim."""
    centre, radius, bottom = basins.centres[basin], basins.radii[basin], basins.bottoms[basin]
    if distance < PRECISION:
        return bottom
    projection = height = 0.0
    for axis in range(len(x)):
        towards_vertex = basins.centres[_VERTEX, axis] - centre[axis]
        projection += (x[axis] - centre[axis]) * towards_vertex
        height += towards_vertex * towards_vertex
    q = distance / radius
    a = (height - bottom) / (radius * radius)
    s = projection / (distance * radius)
    if basins.smoothness == 0:
        shape = 1 - 2 * s + a
    elif basins.smoothness == 1:
        shape = 1 - 4 * s + 3 * a + 2 * (s - a) * q
    else:
        half = basins.curvature / 2
        linear = 10 * a - 12 * s + 3 - 3 * half
        quadratic = 16 * s - 15 * a - 3 + 3 * half
        cubic = 6 * a - 6 * s + 1 - half
        shape = half + q * (linear + q * (quadratic + q * cubic))
    return bottom + distance * distance * shape
