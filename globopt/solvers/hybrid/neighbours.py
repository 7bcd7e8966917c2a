"""The sample's points nearest to a place, found through its partition."""

import math

import numpy as np

from globopt.native import heap
from globopt.native.compiler import kernel, shared_kernel
from globopt.native.intrinsics import Pointer, Record, doubles_at, integers_at
from globopt.native.memory import ADDRESS, INTEGER, Struct, layout
from globopt.solvers.hybrid import cells

FINDER = layout(
    wanted=INTEGER,
    found=INTEGER,
    nearest=ADDRESS,  # their numbers, nearest first
    squares=ADDRESS,  # their squared distances
    # The branches of the tree that are yet to be opened, and a heap of them with the nearest on top
    branches=ADDRESS,
    branch_count=INTEGER,
    frontier=ADDRESS,
    waiting=INTEGER,
)
# An exact search would open ever more cells as the dimension grows.
_CELLS_PER_NEIGHBOUR = 2
_BRANCHES_PER_NEIGHBOUR = 20
# A branch is a row of doubles: these, and then its centre.
_LINK, _DEPTH, _SQUARE, _CENTRE = range(4)


def new_finder(dimension: int, wanted: int) -> Struct:
    branches = _BRANCHES_PER_NEIGHBOUR * wanted
    return Struct(
        FINDER,
        wanted=wanted,
        nearest=np.zeros(wanted, np.int64),
        squares=np.zeros(wanted),
        branches=np.zeros((branches, _CENTRE + dimension)),
        frontier=np.zeros(heap.bytes_for(branches), np.uint8),
    )


@shared_kernel
def find(finder: Record, tree: Record, x: Pointer) -> None:
    """The nearest points, or nearly: it opens the nearest cells first, and only so many."""
    root = _branch(finder, tree, 0)
    for place in range(_CENTRE + tree.dimension):
        root[place] = 0.0 if place < _CENTRE else 0.5
    heap.push(finder.frontier, 0, 0.0, 0)
    finder.waiting, finder.branch_count, finder.found = 1, 1, 0
    limit = math.inf
    for _ in range(_CELLS_PER_NEIGHBOUR * finder.wanted):
        if not finder.waiting:
            break
        branch = _branch(finder, tree, heap.pop(finder.frontier, finder.waiting))
        finder.waiting -= 1
        if branch[_SQUARE] >= limit:
            break
        number = _nearest_cell(finder, tree, branch, x, limit)
        square = cells.squared_distance(x, cells.point_of(tree, number), tree.dimension)
        if square < limit:
            limit = _keep(finder, number, square)


@kernel
def _branch(finder: Record, tree: Record, number: int) -> Pointer:
    return doubles_at(finder.branches + 8 * number * (_CENTRE + tree.dimension))


@kernel
def _nearest_cell(finder: Record, tree: Record, branch: Pointer, x: Pointer, limit: float) -> int:
    """Go down on the side of x, and put each other side that is within the limit in the heap."""
    dimension, links, depth = tree.dimension, integers_at(tree.links), int(branch[_DEPTH])
    link, axis, half = links[int(branch[_LINK])], depth % dimension, 0.5 / (1 << depth // dimension)
    while link >= 0:
        offset = x[axis] - branch[_CENTRE + axis]
        is_upper = int(offset >= 0)
        step = half / 2 if is_upper else -half / 2
        further = branch[_SQUARE] - max(0.0, abs(offset) - half) ** 2 + offset * offset
        depth += 1
        if further < limit and finder.branch_count < _BRANCHES_PER_NEIGHBOUR * finder.wanted:
            other = _branch(finder, tree, finder.branch_count)
            other[_LINK], other[_DEPTH], other[_SQUARE] = 2 * link + 1 - is_upper, depth, further
            for place in range(_CENTRE, _CENTRE + dimension):
                other[place] = branch[place]
            other[_CENTRE + axis] -= step
            heap.push(finder.frontier, finder.waiting, -further, finder.branch_count)
            finder.waiting += 1
            finder.branch_count += 1
        branch[_CENTRE + axis] += step
        link, axis = links[2 * link + is_upper], axis + 1
        if axis == dimension:
            axis, half = 0, half / 2
    return int(~link)


@kernel
def _keep(finder: Record, number: int, square: float) -> float:
    """Returns the squared distance that the next must beat."""
    nearest, squares = integers_at(finder.nearest), doubles_at(finder.squares)
    finder.found = min(finder.found + 1, finder.wanted)
    place = finder.found - 1
    while place and squares[place - 1] > square:
        squares[place], nearest[place] = squares[place - 1], nearest[place - 1]
        place -= 1
    squares[place], nearest[place] = square, number
    return float(squares[finder.found - 1]) if finder.found == finder.wanted else math.inf
