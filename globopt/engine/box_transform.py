"""From a solver's unit cube to the problem's box."""

import math

from globopt.native.arrays import Integers, Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct


class BoxTransform(Struct):
    axes: Integers  # the solver's variables
    lower: Vector
    upper: Vector
    is_from_unit_cube: bool  # or else the solver writes points of the box, which are only clipped


@kernel
def map_to_box(transform: BoxTransform, asked: Vector, point: Vector) -> bool:
    """Write the solver's variables into `point`. False if one of them is NaN."""
    for column in range(len(asked)):
        axis, x = transform.axes[column], asked[column]
        if math.isnan(x):
            return False
        lower, upper = transform.lower[axis], transform.upper[axis]
        if transform.is_from_unit_cube:
            x = lower * (1 - x) + upper * x  # upper − lower could overflow
        point[axis] = min(max(x, lower), upper)
    return True
