"""DIRECT as an ask and a tell.

An iteration's points don't depend on each other's values, so they go out p at a time, and the
boxes are divided when the last is back. The trials are the same for every p.
"""

import math

from globopt.native.compiler import Routine, kernel
from globopt.native.intrinsics import Address, Record, doubles_at, integers_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, layout
from globopt.solver_api.search import LARGEST_VALUE
from globopt.solver_api.status import Status
from globopt.solvers.direct.boxes import NO_BOX, box_at, centre_of, merged
from globopt.solvers.direct.selection import pick

STATE = layout(
    dimension=INTEGER,
    p=INTEGER,
    accuracy=DOUBLE,
    divides_ties=INTEGER,
    gain_is_relative=INTEGER,
    # By the number of cuts that a box has had
    most_cuts=INTEGER,
    longest_sides=ADDRESS,
    size_ranks=ADDRESS,
    # By size, largest first
    size_count=INTEGER,
    sizes=ADDRESS,
    heaps=ADDRESS,
    least_values=ADDRESS,
    # The boxes, numbered as their centres are tried
    boxes=ADDRESS,
    box_bytes=INTEGER,
    count=INTEGER,
    capacity=INTEGER,
    has_value=INTEGER,
    best=DOUBLE,
    worst=DOUBLE,
    # The iteration under way
    picked=INTEGER,
    first_new=INTEGER,
    sampled_box=INTEGER,
    next_sample=INTEGER,  # twice the axis, and one more for the minus side
    is_accurate=INTEGER,
)


@Routine
def ask(address: Address, points: Address, limit: int, slot: int) -> int:
    """Centre ± side/3 along each longest axis of each picked box, in axis order, plus first."""
    state = record_at(address, STATE)
    first = state.count
    if first == 0:
        state.count = 1
        for axis in range(state.dimension):
            centre_of(state, 0)[axis] = 0.5
    while state.count - first < limit and state.sampled_box != NO_BOX:
        _add_sample(state)
    for row in range(state.count - first):
        for axis in range(state.dimension):
            doubles_at(points)[row * state.dimension + axis] = centre_of(state, first + row)[axis]
    return int(state.count - first)


@Routine
def tell(address: Address, values: Address, count: int, slot: int) -> int:
    state = record_at(address, STATE)
    for row in range(count):
        box_at(state, state.count - count + row).value = _noted(state, doubles_at(values)[row])

    if state.sampled_box == NO_BOX:  # the iteration's last points are back
        if state.count == 1:
            _file(state, 0, 0, 0)
        while state.picked != NO_BOX:
            number, state.picked = state.picked, box_at(state, state.picked).sibling
            _divide(state, number)
        if state.is_accurate:
            return Status.ACCURACY.value
        state.picked = state.sampled_box = pick(state)
        state.first_new = state.count
    if state.count + state.p > state.capacity:
        return Status.NEEDS_ROOM.value
    return Status.RUNNING.value


@kernel
def _add_sample(state: Record) -> None:
    parent = box_at(state, state.sampled_box)
    while parent.short_axes >> (state.next_sample >> 1) & 1:
        state.next_sample += 2
    side = doubles_at(state.longest_sides)[parent.cuts]
    if side <= state.accuracy:
        state.is_accurate = True
    centre = centre_of(state, state.count)
    for axis in range(state.dimension):
        centre[axis] = centre_of(state, state.sampled_box)[axis]
    centre[state.next_sample >> 1] += -side / 3 if state.next_sample & 1 else side / 3
    # Until it is filed, a sample keeps its axis here.
    box_at(state, state.count).short_axes = 1 << (state.next_sample >> 1)
    state.count += 1
    state.next_sample += 1
    long_axes = ~parent.short_axes & (1 << state.dimension) - 1
    if long_axes >> (state.next_sample >> 1) == 0:
        state.sampled_box, state.next_sample = parent.sibling, 0


@kernel
def _noted(state: Record, value: float) -> float:
    if math.isnan(value):
        return math.inf
    value = max(-LARGEST_VALUE, min(value, LARGEST_VALUE))
    if not state.has_value:
        state.has_value = True
        state.best = state.worst = value
    state.best, state.worst = min(state.best, value), max(state.worst, value)
    return value


@kernel
def _divide(state: Record, number: int) -> None:
    """Trisect along each longest axis, the one with the best new value first."""
    cuts, short_axes = box_at(state, number).cuts, box_at(state, number).short_axes
    pairs = state.dimension - cuts % state.dimension
    filed = 0
    for _ in range(pairs):
        chosen, least = -1, math.inf
        for pair in range(pairs):
            plus = state.first_new + 2 * pair
            value = min(box_at(state, plus).value, box_at(state, plus + 1).value)
            if not filed >> pair & 1 and (chosen < 0 or value < least):
                chosen, least = pair, value
        filed |= 1 << chosen
        plus = state.first_new + 2 * chosen
        cuts += 1
        short_axes = short_axes | box_at(state, plus).short_axes if cuts % state.dimension else 0
        _file(state, plus, cuts, short_axes)
        _file(state, plus + 1, cuts, short_axes)
    _file(state, number, cuts, short_axes)
    state.first_new += 2 * pairs


@kernel
def _file(state: Record, number: int, cuts: int, short_axes: int) -> None:
    box = box_at(state, number)
    box.cuts, box.short_axes, box.child = cuts, short_axes, NO_BOX
    if cuts < state.most_cuts:
        heaps, rank = integers_at(state.heaps), integers_at(state.size_ranks)[cuts]
        heaps[rank] = merged(state, heaps[rank], number)
