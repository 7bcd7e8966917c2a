"""The points where the latest descents ended, so that no other spends trials on reaching them."""

import numpy as np

from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct
from globopt.native.vectors import squared_distance

_MOST_KEPT = 128


class Minima(Struct):
    """A ring buffer: the newest replaces the oldest."""

    points: Matrix
    values: Vector
    added: int


def new_minima(dimension: int) -> Minima:
    return Minima(points=np.zeros((_MOST_KEPT, dimension)), values=np.zeros(_MOST_KEPT))


@kernel
def add(minima: Minima, x: Vector, f: float) -> None:
    place = minima.added % _MOST_KEPT
    minima.points[place], minima.values[place] = x, f
    minima.added += 1


@kernel
def has_one_as_low_within(minima: Minima, x: Vector, f: float, distance: float) -> bool:
    points, values = minima.points, minima.values
    for place in range(min(minima.added, _MOST_KEPT)):
        if values[place] <= f and squared_distance(x, points[place]) < distance * distance:
            return True
    return False
