"""The sample: a binary partition of the cube with one point in each cell.

A cell at depth d has been halved along the axes 0, 1, 2, … in turn, d times in all, so its point
and its depth say where it lies.
"""

import math

from globopt.native.compiler import kernel
from globopt.native.intrinsics import Pointer, Record, doubles_at, integers_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, layout

TREE = layout(
    dimension=INTEGER,
    count=INTEGER,
    cells=ADDRESS,
    points=ADDRESS,
    # A link is a fork's number, or ~n for cell n. Link 0 is the root, and fork f has 2f and 2f + 1.
    links=ADDRESS,
)
CELL = layout(value=DOUBLE, depth=INTEGER, link=INTEGER)  # the value is NaN until it is told
MOST_HALVINGS = 40  # of one side: a double has few digits left to place a point in less

_CELL_BYTES = CELL.itemsize


@kernel
def cell_at(tree: Record, number: int) -> Record:
    return record_at(tree.cells + number * _CELL_BYTES, CELL)


@kernel
def point_of(tree: Record, number: int) -> Pointer:
    return doubles_at(tree.points + 8 * number * tree.dimension)


@kernel
def side_at(depth: int, axis: int, dimension: int) -> float:
    return 1 / (1 << (depth + dimension - 1 - axis) // dimension)


@kernel
def squared_distance(one: Pointer, other: Pointer, dimension: int) -> float:
    total = 0.0
    for axis in range(dimension):
        total += (one[axis] - other[axis]) ** 2
    return total


@kernel
def find_empty_half(tree: Record, number: int, centre: Pointer) -> int:
    """Write the centre of the half that lacks the cell's point. Returns 1 if it is the upper."""
    dimension, depth, point = tree.dimension, cell_at(tree, number).depth, point_of(tree, number)
    is_upper = 0
    for axis in range(dimension):
        side = side_at(depth + 1, axis, dimension)
        place = int(point[axis] / side)
        if axis == depth % dimension:
            place ^= 1
            is_upper = place & 1
        centre[axis] = (place + 0.5) * side
    return is_upper


@kernel
def halve(tree: Record, number: int, is_upper: int) -> int:
    """Make the empty half a cell, whose point the caller writes. Returns its number."""
    new, links = tree.count, integers_at(tree.links)
    old_cell, cell = cell_at(tree, number), cell_at(tree, new)
    links[old_cell.link] = new  # the fork takes the new cell's number
    cell.link, old_cell.link = 2 * new + is_upper, 2 * new + 1 - is_upper
    links[cell.link], links[old_cell.link] = ~new, ~number
    old_cell.depth += 1
    cell.value, cell.depth = math.nan, old_cell.depth
    tree.count += 1
    return int(new)
