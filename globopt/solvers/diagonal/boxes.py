"""The boxes of the partition. Values are negated, as α takes them."""

import math

from globopt.native.compiler import kernel
from globopt.native.intrinsics import Pointer, Record, doubles_at, record_at
from globopt.native.memory import DOUBLE, INTEGER, layout

# Its lowest and its highest corner follow, with N coordinates each.
BOX = layout(
    at_lower=DOUBLE,
    at_upper=DOUBLE,
    best=DOUBLE,  # h on its diagonal
    error=DOUBLE,  # Q
    is_pruned=INTEGER,
    depth=DOUBLE,  # h − l there, or before that the least that it inherits
    share=DOUBLE,  # where along the diagonal α would try next
)
UNTRIED = math.inf

_BOX_BYTES = BOX.itemsize
_SHORTEST_SIDE = 2.0**-50
# Keeps each part of a cut box a fair share of it.
_LEAST_SHARE = 0.25
# A diagonal that runs along a level line would see no slope at all, so a part inherits its parent's
# h − l, times its relative size to this power. A square would keep for good a curvature that was
# seen far away; a cube lets it fade.
_FADING = 3


@kernel
def box_at(state: Record, number: int) -> Record:
    return record_at(state.boxes + number * state.box_bytes, BOX)


@kernel
def corners_of(state: Record, number: int) -> tuple[Pointer, Pointer]:
    lower = state.boxes + number * state.box_bytes + _BOX_BYTES
    return doubles_at(lower), doubles_at(lower + 8 * state.dimension)


@kernel
def length_of(state: Record, number: int) -> float:
    lower, upper = corners_of(state, number)
    squares = 0.0
    for axis in range(state.dimension):
        squares += (upper[axis] - lower[axis]) ** 2
    return math.sqrt(squares)


@kernel
def write_point(state: Record, number: int, share: float, point: Pointer) -> None:
    lower, upper = corners_of(state, number)
    for axis in range(state.dimension):
        point[axis] = lower[axis] * (1 - share) + upper[axis] * share


@kernel
def is_beside(state: Record, number: int, point: Pointer) -> bool:
    """Whether the point is in the box, or within a quarter of a side of it."""
    lower, upper = corners_of(state, number)
    for axis in range(state.dimension):
        if abs(2 * point[axis] - lower[axis] - upper[axis]) > 1.5 * (upper[axis] - lower[axis]):
            return False
    return True


@kernel
def divide(state: Record, number: int, new_number: int) -> bool:
    """Cut a box across its longest side, at α's next point. False if floats cannot part it."""
    lower, upper = corners_of(state, number)
    new_lower, new_upper = corners_of(state, new_number)
    longest = 0
    for axis in range(state.dimension):
        new_lower[axis], new_upper[axis] = lower[axis], upper[axis]
        if upper[axis] - lower[axis] > upper[longest] - lower[longest]:
            longest = axis
    side = upper[longest] - lower[longest]
    if side < _SHORTEST_SIDE:
        return False
    box, new = box_at(state, number), box_at(state, new_number)
    length, depth = length_of(state, number), box.depth
    share = max(_LEAST_SHARE, min(box.share, 1 - _LEAST_SHARE))
    upper[longest] = new_lower[longest] = lower[longest] + share * side
    new.at_lower, new.at_upper, box.at_upper = UNTRIED, box.at_upper, UNTRIED
    new.is_pruned = False
    for part in (number, new_number):
        box_at(state, part).depth = depth * (length_of(state, part) / length) ** _FADING
    return True
