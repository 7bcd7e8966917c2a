"""From a solver's unit cube to the problem's box."""

import numpy as np

from globopt.engine.subproblem import Subproblem
from globopt.native.compiler import kernel
from globopt.native.intrinsics import Address, doubles_at, integers_at, record_at
from globopt.native.memory import ADDRESS, INTEGER, Struct, layout

_PLACING = layout(
    unit_points=ADDRESS,
    points=ADDRESS,
    dimension=INTEGER,
    lower=ADDRESS,
    upper=ADDRESS,
    axis_count=INTEGER,
    axes=ADDRESS,
    is_placed=INTEGER,  # whether the solver writes points of the box itself
)


class BoxTransform(Struct):
    """A solver writes `unit_points`, and `place_in_box` sets its variables in `points`."""

    def __init__(self, subproblem: Subproblem, p: int) -> None:
        box, axes = subproblem.box, subproblem.axes
        self.unit_points, self.points = np.zeros((p, len(axes))), np.zeros((p, box.dimension))
        super().__init__(
            _PLACING,
            unit_points=self.unit_points,
            points=self.points,
            dimension=box.dimension,
            lower=box.lower,
            upper=box.upper,
            axis_count=len(axes),
            axes=axes,
        )


@kernel
def place_in_box(address: Address, count: int) -> None:
    transform = record_at(address, _PLACING)
    shares, points = doubles_at(transform.unit_points), doubles_at(transform.points)
    columns, dimension = transform.axis_count, transform.dimension
    for column in range(columns):
        axis = integers_at(transform.axes)[column]
        lower, upper = doubles_at(transform.lower)[axis], doubles_at(transform.upper)[axis]
        for row in range(count):
            share = shares[row * columns + column]
            # The side itself could overflow.
            x = share if transform.is_placed else lower * (1 - share) + upper * share
            points[row * dimension + axis] = min(max(x, lower), upper)
