"""DIRECT as an ask and a tell.

An iteration's points don't depend on each other's values, so they go out p at a time, and the
boxes are divided when the last is back. The trials are the same for every p.
"""

import math

from globopt.native.arrays import Array, Integers, Matrix, Vector, prefetch
from globopt.native.compiler import Routine, kernel
from globopt.native.struct import Struct
from globopt.solver_api.search import LARGEST_VALUE
from globopt.solver_api.status import Status
from globopt.solvers.direct.boxes import NO_BOX, Box, merged
from globopt.solvers.direct.selection import Selection, note_value, select


class State(Struct):
    dimension: int
    p: int
    accuracy: float
    selection: Selection
    # By the number of cuts that a box has had. One with more is too small to divide.
    longest_sides: Vector
    size_groups: Integers
    # Numbered as their centres are tried
    boxes: Array[Box]
    centres: Matrix
    count: int
    # The iteration under way
    selected: int  # the first box of the list
    first_new: int  # the first of the boxes whose centres it has tried
    is_accurate: bool
    # Its next point lies along this axis from this box's centre
    parent: int
    axis: int
    is_minus: bool


@Routine
def ask(state: State, points: Matrix, slot: int) -> int:
    first = state.count
    if first == 0:
        state.centres[0][:], state.count = 0.5, 1
    while state.count - first < len(points) and state.parent != NO_BOX:
        _add_centre(state)
    count = state.count - first
    points[:count] = state.centres[first : state.count]
    return count


@Routine
def tell(state: State, values: Vector, slot: int) -> Status:
    boxes, first = state.boxes, state.count - len(values)
    for row in range(len(values)):
        value = math.inf
        if not math.isnan(values[row]):
            value = max(-LARGEST_VALUE, min(values[row], LARGEST_VALUE))
            note_value(state.selection, value)
        boxes[first + row].value = value

    if state.parent == NO_BOX:  # the iteration's last points are back
        if state.count == 1:
            _add_to_heap(state, 0, 0, 0)
        while state.selected != NO_BOX:
            number, state.selected = state.selected, boxes[state.selected].sibling
            _divide(state, number)
        if state.is_accurate:
            return Status.ACCURACY
        state.selected = state.parent = select(state.selection, boxes)
        state.first_new = state.count
    return Status.NEEDS_ROOM if state.count + state.p > len(boxes) else Status.RUNNING


@kernel
def _add_centre(state: State) -> None:
    """The next of c + δeᵢ and c − δeᵢ, for each longest side i in turn, where δ is its third."""
    parent, centres, axis = state.boxes[state.parent], state.centres, state.axis
    prefetch(centres, parent.sibling)
    long_axes = ~parent.short_axes & (1 << state.dimension) - 1
    while not long_axes >> axis & 1:
        axis += 1
    side = state.longest_sides[parent.cuts]
    if side <= state.accuracy:
        state.is_accurate = True
    c, new = centres[state.parent], centres[state.count]
    new[:] = c
    new[axis] = c[axis] + (-side / 3 if state.is_minus else side / 3)
    # Until its parent is divided, the new box knows only of the cut that will make it.
    state.boxes[state.count].short_axes = 1 << axis
    state.count += 1

    state.axis, state.is_minus = axis + state.is_minus, not state.is_minus
    if long_axes >> state.axis == 0:
        state.parent, state.axis = parent.sibling, 0


@kernel
def _divide(state: State, number: int) -> None:
    """Trisect along each longest side i, in rising order of wᵢ = min f(c ± δeᵢ)."""
    boxes, dimension = state.boxes, state.dimension
    cuts, short_axes = boxes[number].cuts, boxes[number].short_axes
    first, pairs = state.first_new, dimension - cuts % dimension
    is_cut = 0  # a bit for each pair of new boxes
    for cut in range(1, pairs + 1):
        chosen, least_w = -1, math.inf
        for pair in range(pairs):
            w = min(boxes[first + 2 * pair].value, boxes[first + 2 * pair + 1].value)
            if not is_cut >> pair & 1 and (chosen < 0 or w < least_w):
                chosen, least_w = pair, w
        is_cut |= 1 << chosen
        plus, minus = first + 2 * chosen, first + 2 * chosen + 1
        cuts += 1
        # The last cut leaves a cube, which has no short side.
        short_axes = short_axes | boxes[plus].short_axes if cut < pairs else 0
        _add_to_heap(state, plus, cuts, short_axes)
        _add_to_heap(state, minus, cuts, short_axes)
    _add_to_heap(state, number, cuts, short_axes)
    state.first_new += 2 * pairs


@kernel
def _add_to_heap(state: State, number: int, cuts: int, short_axes: int) -> None:
    box = state.boxes[number]
    box.cuts, box.short_axes, box.child = cuts, short_axes, NO_BOX
    if cuts < len(state.size_groups):
        heaps, group = state.selection.heaps, state.size_groups[cuts]
        heaps[group] = merged(state.boxes, heaps[group], number)
