"""Algorithm 4 as an ask and a tell: take the boxes of least bound, and then bisect them.

A trial is the midpoint of a box that is taken. The framework evaluates it, to count it and to show
it, but nothing proved rests on that rounded value.
"""

import math

from globopt.native import heap
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine, kernel, shared_kernel
from globopt.solver_api.status import Status
from globopt.solvers.interval.boxes import Sides, longest_axis, midpoint_of, width_of
from globopt.solvers.interval.examination import examine
from globopt.solvers.interval.state import IntervalState


@Routine
def ask(state: IntervalState, points: Matrix, slot: int) -> int:
    """Steps 4.5.1 and 4.5.2."""
    if state.count == 0:  # the whole domain, which is examined after its trial like any other box
        state.count, state.taken[0], state.sides[0] = 1, 0, state.domain
        _write_midpoint(state.domain, state.domain, points[0])
        return 1
    count = 0
    while count < len(points) and _has_boxes_left(state):
        number = state.taken[count] = heap.pop(state.queue)
        _write_midpoint(state.sides[number], state.domain, points[count])
        count += 1
    return count


@Routine
def tell(state: IntervalState, values: Vector, slot: int) -> Status:
    """Step 4.5.4, and steps 4.1 to 4.3 for a box that is not yet a result."""
    for row in range(len(values)):
        number = state.taken[row]
        if state.examined == 0:
            examine(state, number)
        elif not _is_result(state, number):
            _bisect(state, number)
    if not _has_boxes_left(state):
        is_proved = state.upper_bound < math.inf and not state.is_unproved
        return Status.ACCURACY if is_proved else Status.UNPROVED
    has_room = state.count + len(state.taken) <= len(state.bounds)
    return Status.RUNNING if has_room else Status.NEEDS_ROOM


@kernel
def _has_boxes_left(state: IntervalState) -> bool:
    """In L, after the midpoint test on all of it at once."""
    if state.queue.size == 0:
        return False
    least = state.bounds[heap.entry_at(state.queue, 0).item].low
    return not (state.uses_midpoint and least > state.upper_bound)


@shared_kernel
def _is_result(state: IntervalState, number: int) -> bool:
    sides, bounds = state.sides[number], state.bounds[number]
    axis, tolerance = longest_axis(sides, state.domain), state.eps + 4 * bounds.rounding_error
    width = 0.0 if axis < 0 else width_of(sides[axis])
    is_level = bounds.high - bounds.low <= tolerance
    # A tight bound alone would accept a large box, which says little of where the minimisers are.
    is_small = axis < 0 or (state.uses_midpoint and width <= state.small_width)
    is_tight = is_small and state.upper_bound - bounds.low <= tolerance
    if state.upper_bound < math.inf and (is_level or is_tight):
        return True
    if width <= state.width and (axis < 0 or bounds.low == -math.inf):
        state.is_unproved = True
    return width <= state.width


@shared_kernel
def _bisect(state: IntervalState, number: int) -> None:
    """The lower half keeps the box's number."""
    sides, new = state.sides, state.count
    axis = longest_axis(sides[number], state.domain)
    state.count += 1
    sides[new] = sides[number]
    sides[number, axis].high = sides[new, axis].low = midpoint_of(sides[number, axis])
    examine(state, number)
    examine(state, new)


@shared_kernel
def _write_midpoint(sides: Sides, domain: Sides, point: Vector) -> None:
    """In the unit cube of the free variables."""
    free = 0
    for axis in range(len(sides)):
        low, high = domain[axis].low, domain[axis].high
        if low < high:
            half = high / 2 - low / 2
            point[free] = (midpoint_of(sides[axis]) / 2 - low / 2) / half if half > 0 else 0.0
            free += 1
