"""Where the sample grows: the cell of greatest volume times weight is halved next.

A cell's weight comes from its *share*: the volume of all the cells whose values are no higher.
So it depends on the order of the values alone.
"""

import math

import numpy as np

from globopt.native import heap, random
from globopt.native.compiler import kernel, shared_kernel
from globopt.native.intrinsics import Pointer, Record, doubles_at, integers_at, record_at
from globopt.native.memory import ADDRESS, INTEGER, Struct, layout
from globopt.solvers.hybrid import cells, neighbours

SAMPLE = layout(
    tree=ADDRESS,
    finder=ADDRESS,
    random=INTEGER,
    draws=INTEGER,  # candidates for each new point
    scratch=ADDRESS,  # two points
    queue=ADDRESS,  # a heap of cells. An entry is stale once its cell is halved or told.
    queued=INTEGER,
    # The values at the last ranking, in order, and the logarithms of their weights
    ranked=INTEGER,
    ranked_values=ADDRESS,
    ranked_weights=ADDRESS,
)
DRAWS = 16
NONE_LEFT = -1

# The weight is (share + _FLOOR)^-_LEANING + _ZOOM share^-_ZOOM_POWER. The first term is bounded.
# The second is not, but a power below 1 still lets a cell's priority fall as it shrinks.
_FLOOR, _LEANING = 0.05, 1.5
_ZOOM, _ZOOM_POWER = 0.5, 0.9
_WALL = 4  # a wall is as near as a point at this many times its distance
_STAMP_BITS = 16


def rank(sample: Struct, own: np.ndarray, room: int, *, leans: bool, zooms: bool) -> None:
    """Weigh these cells anew, and queue them with room for so many more."""
    order = np.argsort(own["value"], kind="stable")
    values, depths = own["value"][order], own["depth"][order]
    shares = np.cumsum(0.5**depths)[np.searchsorted(values, values, side="right") - 1]
    weights = np.log((shares + _FLOOR) ** -(_LEANING * leans) + zooms * _ZOOM / shares**_ZOOM_POWER)
    sample["ranked_values"], sample["ranked_weights"], sample["ranked"] = values, weights, len(own)
    priorities, items = weights - depths * math.log(2), order << _STAMP_BITS | depths << 1
    best = np.lexsort((order, -priorities))
    # A new cell queues itself before and after it is told, and its sibling too.
    sample["queue"] = heap.of_sorted(priorities[best], items[best], len(own) + 3 * room)
    sample["queued"] = len(own)


@shared_kernel
def grow(sample: Record) -> int:
    """Add a cell and return its number. The finder is left with its neighbours."""
    tree, finder = record_at(sample.tree, cells.TREE), record_at(sample.finder, neighbours.FINDER)
    if tree.count == 0:  # the whole cube, whose point is the centre
        tree.count, finder.found, sample.queued = 1, 0, 0
        _enqueue(sample, tree, 0, 0.0)
        return 0
    number = _next_cell(sample, tree)
    if number == NONE_LEFT:
        return NONE_LEFT
    centre = doubles_at(sample.scratch)
    is_upper = cells.find_empty_half(tree, number, centre)
    neighbours.find(finder, tree, centre)
    new = cells.halve(tree, number, is_upper)
    _place_apart(sample, tree, finder, new, centre)
    # Until it is told it has its sibling's weight, so that a batch can halve it again.
    weight = _weight(sample, cells.cell_at(tree, number).value)
    _enqueue(sample, tree, number, weight)
    _enqueue(sample, tree, new, weight)
    return new


@kernel
def set_value(sample: Record, number: int, value: float) -> None:
    tree = record_at(sample.tree, cells.TREE)
    cells.cell_at(tree, number).value = value
    _enqueue(sample, tree, number, _weight(sample, value))


@kernel
def _next_cell(sample: Record, tree: Record) -> int:
    while sample.queued:
        item = heap.pop(sample.queue, sample.queued)
        sample.queued -= 1
        number = item >> _STAMP_BITS
        cell = cells.cell_at(tree, number)
        if item == _item(number, cell) and cell.depth < cells.MOST_HALVINGS * tree.dimension:
            return number
    return NONE_LEFT


@kernel
def _place_apart(sample: Record, tree: Record, finder: Record, new: int, centre: Pointer) -> None:
    """Of some random points of the cell, take the farthest from its neighbours and the walls."""
    dimension, depth, widest = tree.dimension, cells.cell_at(tree, new).depth, -1.0
    drawn = doubles_at(sample.scratch + 8 * dimension)
    for _ in range(sample.draws):
        room = math.inf
        for axis in range(dimension):
            within = 0.999 * (random.uniform(sample) - 0.5)  # so that rounding keeps it inside
            x = drawn[axis] = centre[axis] + within * cells.side_at(depth, axis, dimension)
            room = min(room, (_WALL * min(x, 1 - x)) ** 2)
        for place in range(finder.found):
            if room <= widest:
                break
            other = cells.point_of(tree, integers_at(finder.nearest)[place])
            room = min(room, cells.squared_distance(drawn, other, dimension))
        if room > widest:
            widest = room
            for axis in range(dimension):
                cells.point_of(tree, new)[axis] = drawn[axis]


@kernel
def _item(number: int, cell: Record) -> int:
    return int(number << _STAMP_BITS | cell.depth << 1 | int(math.isnan(cell.value)))


@shared_kernel
def _enqueue(sample: Record, tree: Record, number: int, weight: float) -> None:
    cell = cells.cell_at(tree, number)
    heap.push(sample.queue, sample.queued, weight - cell.depth * math.log(2), _item(number, cell))
    sample.queued += 1


@kernel
def _weight(sample: Record, value: float) -> float:
    """That of the next ranked value up."""
    low, high = 0, sample.ranked - 1
    while low < high:
        middle = (low + high) >> 1
        if doubles_at(sample.ranked_values)[middle] < value or math.isnan(value):
            low = middle + 1
        else:
            high = middle
    return float(doubles_at(sample.ranked_weights)[low])
