"""Algorithm 4 as an ask and a tell: take the boxes of least bound, and then bisect them.

A trial is the midpoint of a box that is taken. The framework evaluates it, to count it and to show
it, but nothing proved rests on that rounded value.
"""

import math

from globopt.native import heap
from globopt.native.compiler import Routine, kernel, shared_kernel
from globopt.native.intrinsics import Address, Record, doubles_at, integers_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, layout
from globopt.solver_api.status import Status
from globopt.solvers.interval.boxes import box_at, longest_side, middle_of, sides_of
from globopt.solvers.interval.examination import examine

STATE = layout(
    machine=ADDRESS,
    dimension=INTEGER,
    domain=ADDRESS,  # a (low, high) pair for each variable, as every box has
    p=INTEGER,
    eps=DOUBLE,
    width=DOUBLE,
    fine_side=DOUBLE,
    midpoint=INTEGER,  # which tests are on
    monotonicity=INTEGER,
    convexity=INTEGER,
    centred=INTEGER,
    upper=DOUBLE,  # f̃, which the function is proved to reach at `best`
    best=ADDRESS,
    middle=ADDRESS,  # a box that is one point
    examined=INTEGER,
    has_doubt=INTEGER,  # whether a box was too small to split and too loose to accept
    boxes=ADDRESS,
    box_bytes=INTEGER,
    count=INTEGER,
    capacity=INTEGER,
    queue=ADDRESS,  # L
    queued=INTEGER,
    taken=ADDRESS,
)


@Routine
def ask(address: Address, points: Address, limit: int, slot: int) -> int:
    """Steps 4.5.1 and 4.5.2."""
    state, count = record_at(address, STATE), 0
    if state.count == 0:  # the whole domain, which is examined after its trial like any other box
        state.count, integers_at(state.taken)[0] = 1, -1
        for place in range(2 * state.dimension):
            doubles_at(sides_of(state, 0))[place] = doubles_at(state.domain)[place]
        _write_midpoint(state, 0, points)
        return 1
    while count < limit and state.queued and not _is_the_rest_beaten(state):
        number = integers_at(state.taken)[count] = heap.pop(state.queue, state.queued)
        state.queued -= 1
        points = _write_midpoint(state, number, points)
        count += 1
    return count


@Routine
def tell(address: Address, values: Address, count: int, slot: int) -> int:
    """Step 4.5.4, and steps 4.1 to 4.3 for a box that is not yet a result."""
    state = record_at(address, STATE)
    for row in range(count):
        number = integers_at(state.taken)[row]
        if number < 0:
            examine(state, 0)
        elif not _is_final(state, number):
            _bisect(state, number)
    if state.queued == 0 or _is_the_rest_beaten(state):
        is_proved = state.upper < math.inf and not state.has_doubt
        return Status.ACCURACY.value if is_proved else Status.UNPROVED.value
    has_room = state.count + state.p <= state.capacity
    return Status.RUNNING.value if has_room else Status.NEEDS_ROOM.value


@kernel
def _is_the_rest_beaten(state: Record) -> bool:
    """The midpoint test, on all of L at once."""
    return bool(state.midpoint and box_at(state, heap.item_at(state.queue, 0)).low > state.upper)


@shared_kernel
def _is_final(state: Record, number: int) -> bool:
    box, sides = box_at(state, number), doubles_at(sides_of(state, number))
    axis, reach = longest_side(state, number), state.eps + 4 * box.rounding
    side = 0.0 if axis < 0 else sides[2 * axis + 1] - sides[2 * axis]
    is_level = box.high - box.low <= reach
    # A tight bound alone would accept a large box, which says little of where the minimisers are.
    is_small = axis < 0 or (state.midpoint and side <= state.fine_side)
    is_tight = is_small and state.upper - box.low <= reach
    if state.upper < math.inf and (is_level or is_tight):
        return True
    state.has_doubt |= side <= state.width and (axis < 0 or box.low == -math.inf)
    return bool(side <= state.width)


@shared_kernel
def _bisect(state: Record, number: int) -> None:
    new, axis = state.count, longest_side(state, number)
    state.count += 1
    sides, others = doubles_at(sides_of(state, number)), doubles_at(sides_of(state, new))
    for place in range(2 * state.dimension):
        others[place] = sides[place]
    sides[2 * axis + 1] = others[2 * axis] = middle_of(sides[2 * axis], sides[2 * axis + 1])
    examine(state, number)
    examine(state, new)


@shared_kernel
def _write_midpoint(state: Record, number: int, point: Address) -> Address:
    """In the unit cube of the free variables. Returns where the next point goes."""
    sides, domain = doubles_at(sides_of(state, number)), doubles_at(state.domain)
    for axis in range(state.dimension):
        low, high = domain[2 * axis], domain[2 * axis + 1]
        if low < high:
            middle = middle_of(sides[2 * axis], sides[2 * axis + 1])
            half = high / 2 - low / 2
            doubles_at(point)[0] = (middle / 2 - low / 2) / half if half > 0 else 0.0
            point += 8
    return point
