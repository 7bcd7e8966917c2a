"""From a solver's unit cube to the problem's box."""

from typing import Self

import numpy as np

from globopt.engine.subproblem import Subproblem
from globopt.native.arrays import Integers, Matrix, Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct
from globopt.solver_api.search import Ask


class BoxTransform(Struct):
    asked: Matrix  # what the solver writes: its own variables
    is_in_unit_cube: bool
    points: Matrix  # the same points in the box, with the variables that other levels have fixed
    axes: Integers  # the solver's variables
    lower: Vector
    upper: Vector

    @classmethod
    def of(cls, subproblem: Subproblem, batch: int) -> Self:
        box, axes = subproblem.box, subproblem.axes
        return cls(
            asked=np.zeros((batch, len(axes))),
            points=np.zeros((batch, box.dimension)),
            axes=axes,
            lower=box.lower,
            upper=box.upper,
        )


@kernel
def ask_in_box(ask: Ask, transform: BoxTransform, limit: int, slot: int) -> int:
    """Ask for at most `limit` points, and write them into `points`. Returns how many came."""
    count = ask(transform.asked[:limit], slot)
    for row in range(count):
        asked, point = transform.asked[row], transform.points[row]
        for column in range(len(asked)):
            axis, x = transform.axes[column], asked[column]
            lower, upper = transform.lower[axis], transform.upper[axis]
            if transform.is_in_unit_cube:
                x = lower * (1 - x) + upper * x  # upper − lower could overflow
            point[axis] = min(max(x, lower), upper)
    return count
