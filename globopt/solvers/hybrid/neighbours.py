"""The points of a partition that are nearest to x, by best-bin-first search of its k-d tree."""

import math

import numpy as np

from globopt.native import heap
from globopt.native.arrays import Array, Integers, Matrix, Vector
from globopt.native.compiler import kernel, shared_kernel
from globopt.native.heap import Heap
from globopt.native.struct import Row, Struct
from globopt.native.vectors import squared_distance
from globopt.solvers.hybrid.partition import ROOT_LINK, Partition, child_link

# An exact search would open ever more cells as the dimension grows.
_CELLS_PER_NEIGHBOUR = 2
_SUBTREES_PER_NEIGHBOUR = 20


class _Subtree(Row):
    link: int
    depth: int
    squared_distance: float  # from x to its box


class Neighbours(Struct):
    cells: Integers  # nearest first
    squared_distances: Vector
    count: int
    # The subtrees that the search has passed by, the centres of their boxes, and a heap of those
    # that are yet to be opened, with the nearest on top
    subtrees: Array[_Subtree]
    centres: Matrix
    subtree_count: int
    unopened: Heap


def new_neighbours(dimension: int, wanted: int) -> Neighbours:
    subtrees, unopened = _SUBTREES_PER_NEIGHBOUR * wanted, Heap()
    unopened.reserve(subtrees)
    return Neighbours(
        cells=np.zeros(wanted, np.int64),
        squared_distances=np.zeros(wanted),
        subtrees=np.zeros(subtrees, _Subtree.dtype),
        centres=np.zeros((subtrees, dimension)),
        unopened=unopened,
    )


@shared_kernel
def find(neighbours: Neighbours, partition: Partition, x: Vector) -> None:
    """The nearest points, or nearly: it opens the nearest cells first, and only so many."""
    root, unopened = neighbours.subtrees[0], neighbours.unopened
    root.link, root.depth, root.squared_distance = ROOT_LINK, 0, 0.0
    neighbours.centres[0][:] = 0.5
    neighbours.count, neighbours.subtree_count, unopened.size = 0, 1, 0
    heap.push(unopened, 0.0, 0)
    limit = math.inf  # the squared distance that a point must beat
    for _ in range(_CELLS_PER_NEIGHBOUR * len(neighbours.cells)):
        if unopened.size == 0:
            break
        subtree = heap.pop(unopened)
        if neighbours.subtrees[subtree].squared_distance >= limit:
            break
        cell = _nearest_cell(neighbours, partition, subtree, x, limit)
        squared = squared_distance(x, partition.points[cell])
        if squared < limit:
            limit = _insert(neighbours, cell, squared)


@kernel
def _nearest_cell(
    neighbours: Neighbours, partition: Partition, number: int, x: Vector, limit: float
) -> int:
    """Go down a subtree on the side of x, and queue each far side that is within the limit."""
    subtrees, centres, links, n = neighbours.subtrees, neighbours.centres, partition.links, len(x)
    subtree, centre = subtrees[number], centres[number]
    node, depth, to_subtree = links[subtree.link], subtree.depth, subtree.squared_distance
    axis, half_side = depth % n, 0.5 / (1 << depth // n)
    while node >= 0:
        offset = x[axis] - centre[axis]
        is_upper = int(offset >= 0)
        shift = half_side / 2 if is_upper else -half_side / 2
        outside = max(0.0, abs(offset) - half_side)
        to_far_side = to_subtree - outside * outside + offset * offset
        depth += 1
        new = neighbours.subtree_count
        if to_far_side < limit and new < len(subtrees):
            far = subtrees[new]
            far.link, far.depth = child_link(node, 1 - is_upper), depth
            far.squared_distance, centres[new] = to_far_side, centre
            centres[new, axis] = centre[axis] - shift
            heap.push(neighbours.unopened, -to_far_side, new)
            neighbours.subtree_count += 1
        centre[axis] += shift
        node, axis = links[child_link(node, is_upper)], axis + 1
        if axis == n:
            axis, half_side = 0, half_side / 2
    return ~node


@kernel
def _insert(neighbours: Neighbours, cell: int, squared: float) -> float:
    """Returns the squared distance that the next must beat."""
    cells, distances = neighbours.cells, neighbours.squared_distances
    count = neighbours.count = min(neighbours.count + 1, len(cells))
    place = count - 1
    while place > 0 and distances[place - 1] > squared:
        distances[place], cells[place] = distances[place - 1], cells[place - 1]
        place -= 1
    distances[place], cells[place] = squared, cell
    return distances[count - 1] if count == len(cells) else math.inf
