"""The boxes of the partition. Values are negated, as α takes them."""

import math

from globopt.native import ieee
from globopt.native.arrays import Array, Matrix, Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Row, Struct

UNTRIED = math.inf

_SHORTEST_SIDE = 2.0**-50
# Keeps each part of a cut box a fair share of it.
_LEAST_SHARE = 0.25
# A diagonal that runs along a level line would see no slope at all, so a part inherits its parent's
# h − l, times its relative size to this power. A square would keep for good a curvature that was
# seen far away; a cube lets it fade.
_FADING = 3


class Box(Row):
    at_lower: float  # the value at its lowest corner, or UNTRIED
    at_upper: float
    best: float  # h on its diagonal
    error: float  # Q
    is_pruned: bool
    depth: float  # h − l there, or before that the least that it inherits
    next_share: float  # where along the diagonal α would try next


class Partition(Struct):
    boxes: Array[Box]
    corners: Array[Matrix]  # of each box, the lowest and the highest
    count: int  # of the boxes in use


@kernel
def _corners_of(partition: Partition, number: int) -> tuple[Vector, Vector]:
    corners = partition.corners[number]
    return corners[0], corners[1]


@kernel
def diagonal_length(partition: Partition, number: int) -> float:
    lower, upper = _corners_of(partition, number)
    squares = 0.0
    for axis in range(len(lower)):
        side = upper[axis] - lower[axis]
        squares += side * side
    return ieee.sqrt(squares)


@kernel
def write_point(partition: Partition, number: int, share: float, point: Vector) -> None:
    """The one that lies this share of the way along the box's diagonal."""
    lower, upper = _corners_of(partition, number)
    for axis in range(len(lower)):
        point[axis] = lower[axis] * (1 - share) + upper[axis] * share


@kernel
def is_beside(partition: Partition, number: int, point: Vector) -> bool:
    """Whether the point is in the box, or within a quarter of a side of it."""
    lower, upper = _corners_of(partition, number)
    for axis in range(len(lower)):
        if abs(2 * point[axis] - lower[axis] - upper[axis]) > 1.5 * (upper[axis] - lower[axis]):
            return False
    return True


@kernel
def divide(partition: Partition, number: int, share: float) -> bool:
    """Cut a box at a share of its longest side. False if floats cannot part it.

    The lower part keeps the box's number, and the upper part becomes the last box.
    """
    lower, upper = _corners_of(partition, number)
    longest = _longest_axis(lower, upper)
    side = upper[longest] - lower[longest]
    if side < _SHORTEST_SIDE:
        return False
    new_number = partition.count
    partition.count += 1
    box, new = partition.boxes[number], partition.boxes[new_number]
    length, depth = diagonal_length(partition, number), box.depth

    new_lower, new_upper = _corners_of(partition, new_number)
    for axis in range(len(lower)):
        new_lower[axis], new_upper[axis] = lower[axis], upper[axis]
    share = max(_LEAST_SHARE, min(share, 1 - _LEAST_SHARE))
    upper[longest] = new_lower[longest] = lower[longest] + share * side

    new.at_lower, new.at_upper, box.at_upper = UNTRIED, box.at_upper, UNTRIED
    new.is_pruned = False
    for part in (number, new_number):
        relative_size = diagonal_length(partition, part) / length
        partition.boxes[part].depth = depth * ieee.whole_power(relative_size, _FADING)
    return True


@kernel
def _longest_axis(lower: Vector, upper: Vector) -> int:
    longest = 0
    for axis in range(1, len(lower)):
        if upper[axis] - lower[axis] > upper[longest] - lower[longest]:
            longest = axis
    return longest
