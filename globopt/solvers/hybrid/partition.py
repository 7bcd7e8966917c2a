"""A k-d tree that cuts the unit cube into cells, with one point in each.

A cell at depth d has been halved along the axes 0, 1, 2, … in turn, d times in all, so its point
and its depth say where it lies.
"""

import math

import numpy as np

from globopt.native.arrays import Array, Integers, Matrix, Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Row, Struct

NO_CELL = -1
ROOT_LINK = 0
MOST_HALVINGS = 40  # of one side: a double has few digits left to place a point in less


class Cell(Row):
    value: float  # NaN until it is told
    depth: int
    link: int  # the one that leads to it


class Partition(Struct):
    dimension: int
    count: int
    cells: Array[Cell]
    points: Matrix
    links: Integers  # each leads to an inner node, by its number, or to cell n, as ~n

    def reserve(self, count: int) -> None:
        self.cells.reserve(count)
        self.points.reserve(count)
        self.links.reserve(2 * count)


def new_partition(dimension: int) -> Partition:
    return Partition(dimension=dimension, points=np.zeros((0, dimension)))


@kernel
def child_link(node: int, is_upper: int) -> int:
    """Inner nodes are numbered from 1, so none of these is the root's link."""
    return 2 * node + is_upper


@kernel
def side_at(depth: int, axis: int, dimension: int) -> float:
    halvings = (depth + dimension - 1 - axis) // dimension
    return 1 / (1 << halvings)


@kernel
def add_whole_cube(partition: Partition) -> None:
    """Cell 0, whose point is the centre."""
    cell = partition.cells[0]
    cell.value, cell.depth, cell.link = math.nan, 0, ROOT_LINK
    partition.points[0][:] = 0.5
    partition.links[ROOT_LINK], partition.count = ~0, 1


@kernel
def find_empty_half(partition: Partition, number: int, centre: Vector) -> int:
    """Write the centre of the half that lacks the cell's point. Returns 1 if it is the upper."""
    point, depth = partition.points[number], partition.cells[number].depth
    dimension, is_upper = len(point), 0
    for axis in range(dimension):
        side = side_at(depth + 1, axis, dimension)
        place = int(point[axis] / side)  # on the grid of cells of that side
        if axis == depth % dimension:
            place ^= 1
            is_upper = place & 1
        centre[axis] = (place + 0.5) * side
    return is_upper


@kernel
def halve(partition: Partition, number: int, is_upper: int) -> int:
    """Make the empty half a cell, whose point the caller writes. Returns its number."""
    new = node = partition.count  # each halving adds one cell and one inner node
    old_cell, new_cell, links = partition.cells[number], partition.cells[new], partition.links
    links[old_cell.link] = node
    new_cell.link, old_cell.link = child_link(node, is_upper), child_link(node, 1 - is_upper)
    links[new_cell.link], links[old_cell.link] = ~new, ~number
    old_cell.depth += 1
    new_cell.value, new_cell.depth = math.nan, old_cell.depth
    partition.count += 1
    return new
