"""Where a new cell's point goes: Mitchell's best-candidate rule, which keeps points apart."""

import math

from globopt.native import random
from globopt.native.arrays import Integers, Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct
from globopt.native.vectors import squared_distance
from globopt.solvers.hybrid.partition import Partition, side_at

CANDIDATES = 16
_FACE_FACTOR = 4  # a face of the cube is as near as a point at this many times its distance


class Spacing(Struct):
    generator: random.Generator
    candidate_count: int
    candidate: Vector


@kernel
def place_point(
    spacing: Spacing, partition: Partition, cell: int, centre: Vector, neighbours: Integers
) -> None:
    """Of some random points of the cell, take the farthest from its neighbours and the faces."""
    x, generator, points = spacing.candidate, spacing.generator, partition.points
    depth, best_clearance = partition.cells[cell].depth, -1.0
    for _ in range(spacing.candidate_count):
        clearance = math.inf  # the squared distance to whatever is nearest
        for axis in range(len(x)):
            within = 0.999 * (random.uniform(generator) - 0.5)  # so that rounding keeps it inside
            x[axis] = centre[axis] + within * side_at(depth, axis, len(x))
            to_face = _FACE_FACTOR * min(x[axis], 1 - x[axis])
            clearance = min(clearance, to_face * to_face)
        for place in range(len(neighbours)):
            if clearance <= best_clearance:
                break
            clearance = min(clearance, squared_distance(x, points[neighbours[place]]))
        if clearance > best_clearance:
            best_clearance, points[cell] = clearance, x
