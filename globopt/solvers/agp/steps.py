"""One iteration of parallel AGP, as an ask and a tell."""

import math

from globopt.native import heap
from globopt.native.compiler import Routine, kernel, shared_kernel
from globopt.native.intrinsics import Address, Record, doubles_at, integers_at, prefetch, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, layout
from globopt.solver_api.base import LARGEST_VALUE, Status
from globopt.solvers.agp import curve, position, rules
from globopt.solvers.agp.rules import INTERVAL

STATE = layout(
    dimension=INTEGER,
    depth=INTEGER,  # m
    p=INTEGER,
    reliability=DOUBLE,  # r
    accurate_length=DOUBLE,  # the length at which Δ is ε
    cell=DOUBLE,  # the length of curve that maps to one point
    fits_a_float=INTEGER,  # whether a float64 can tell the cells apart
    slope=DOUBLE,  # μ
    origin=DOUBLE,  # the first finite value
    worst=DOUBLE,  # the greatest one
    has_origin=INTEGER,
    has_gaps=INTEGER,  # whether any trial had no value
    is_accurate=INTEGER,
    intervals=ADDRESS,
    count=INTEGER,
    capacity=INTEGER,
    queue=ADDRESS,  # a heap of interval numbers, by characteristic
    queued=INTEGER,
    splits=ADDRESS,
    # An even start: the curve begins cut at p positions, which are tried before any other.
    openings=INTEGER,  # p, or none
    openings_asked=INTEGER,
    ends_awaited=ADDRESS,  # for each of those p + 1 intervals
)
# A trial under way, whose interval is out of the queue: its position, and Δ on either side.
# Opening k, which ends interval k and splits none, has the number −1 − k.
SPLIT = layout(number=INTEGER, high=INTEGER, low=INTEGER, left_delta=DOUBLE, right_delta=DOUBLE)

_INTERVAL_BYTES, _SPLIT_BYTES = INTERVAL.itemsize, SPLIT.itemsize


@Routine
def ask(address: Address, points: Address, limit: int, slot: int) -> int:
    """Steps 4 and 5: a new point in each of the `limit` intervals of highest characteristic."""
    state = record_at(address, STATE)
    if state.openings_asked < state.openings:
        return _ask_openings(state, points, limit, slot)
    count = 0
    while count < limit and state.queued > 0:
        number = _take_best(state)
        interval = _interval(state, number)
        length = rules.length_of(interval)
        if length <= state.accurate_length:
            state.is_accurate = True
        if length <= state.cell:  # it can give no new point, and is retired
            continue
        start, end = rules.ends_of(interval)
        shift = rules.shift_of(interval, state.slope, state.reliability, state.dimension)
        x = position.off_centre(start, end, shift, state.fits_a_float)
        point = doubles_at(points + 8 * count * state.dimension)
        curve.write_point(x, state.dimension, state.depth, point)
        split = _split(state, slot + count)
        split.number, split.high, split.low = number, x[0], x[1]
        count += 1
    return count


@Routine
def tell(address: Address, values: Address, count: int, slot: int) -> int:
    """Steps 1 to 3: split the chosen intervals at their trials, update μ, and rank the parts."""
    state = record_at(address, STATE)
    old_slope, old_worst, first_new = state.slope, state.worst, state.count
    are_openings = _split(state, slot).number < 0
    for trial in range(count):
        split, value = _split(state, slot + trial), _noted(state, doubles_at(values)[trial])
        if are_openings:
            _take_opening(state, -1 - split.number, value)
        else:
            _insert(state, split, value)

    if state.slope > old_slope or (state.has_gaps and state.worst != old_worst):
        _rank_anew(state)
    for trial in range(state.count - first_new):
        split = _split(state, slot + trial)
        _enqueue(state, split.number, split.left_delta)
        _enqueue(state, first_new + trial, split.right_delta)

    if state.is_accurate:
        state.is_accurate = False  # an asynchronous search may yet go on
        return Status.ACCURACY.value
    if state.count + state.p > state.capacity:
        return Status.NEEDS_ROOM.value
    return Status.RUNNING.value


@kernel
def take_the_ends(address: Address, at_start: float, at_end: float) -> None:
    """For a variant that tries x = 0 and x = 1 before all else."""
    state = record_at(address, STATE)
    whole = _interval(state, 0)
    whole.left_value, whole.right_value = _noted(state, at_start), _noted(state, at_end)
    if rules.slope_of(whole, 1.0) > 0:
        state.slope = rules.slope_of(whole, 1.0)


@shared_kernel
def _ask_openings(state: Record, points: Address, limit: int, slot: int) -> int:
    count: int = min(limit, state.openings - state.openings_asked)
    for row in range(count):
        number = state.openings_asked + row
        x = rules.ends_of(_interval(state, number))[1]
        point = doubles_at(points + 8 * row * state.dimension)
        curve.write_point(x, state.dimension, state.depth, point)
        _split(state, slot + row).number = -1 - number
    state.openings_asked += count
    return count


@shared_kernel
def _take_opening(state: Record, opening: int, value: float) -> None:
    """An interval joins the queue when both of its ends are back, in whatever order they come."""
    _interval(state, opening).right_value = _interval(state, opening + 1).left_value = value
    awaited = integers_at(state.ends_awaited)
    for number in (opening, opening + 1):
        awaited[number] -= 1
        if awaited[number] == 0:
            interval = _interval(state, number)
            delta = rules.delta_of(interval, state.dimension)
            if rules.slope_of(interval, delta) > state.slope:
                state.slope = rules.slope_of(interval, delta)
            _enqueue(state, number, delta)


@kernel
def _interval(state: Record, number: int) -> Record:
    return record_at(state.intervals + number * _INTERVAL_BYTES, INTERVAL)


@kernel
def _split(state: Record, slot: int) -> Record:
    return record_at(state.splits + slot * _SPLIT_BYTES, SPLIT)


@kernel
def _take_best(state: Record) -> int:
    number = heap.pop(state.queue, state.queued)
    state.queued -= 1
    # Most likely the next to be split, and seldom still in the cache.
    runner_up = state.intervals + heap.item_at(state.queue, 0) * _INTERVAL_BYTES
    prefetch(runner_up)
    prefetch(runner_up + _INTERVAL_BYTES - 1)
    return number


@kernel
def _noted(state: Record, value: float) -> float:
    """Note what a trial says of the objective's range. Returns the value to keep."""
    if math.isnan(value):
        state.has_gaps = True
        return value
    value = max(-LARGEST_VALUE, min(value, LARGEST_VALUE))
    if not state.has_origin:
        state.has_origin = True
        state.origin = state.worst = value
    state.worst = max(state.worst, value)
    return value


@kernel
def _insert(state: Record, split: Record, value: float) -> None:
    """The left part keeps the interval's number, and the right part takes the next."""
    left, right = _interval(state, split.number), _interval(state, state.count)
    state.count += 1
    right.end_high, right.end_low, right.right_value = left.end_high, left.end_low, left.right_value
    left.end_high, left.end_low, left.right_value = split.high, split.low, value
    right.start_high, right.start_low, right.left_value = split.high, split.low, value
    split.left_delta = rules.delta_of(left, state.dimension)
    split.right_delta = rules.delta_of(right, state.dimension)
    for slope in (rules.slope_of(left, split.left_delta), rules.slope_of(right, split.right_delta)):
        if slope > state.slope:
            state.slope = slope


@kernel
def _characteristic(state: Record, interval: Record, delta: float) -> float:
    constant = state.reliability * state.slope if state.slope > 0 else 1.0
    return rules.characteristic(interval, delta, constant, state.origin, state.worst)


@kernel
def _enqueue(state: Record, number: int, delta: float) -> None:
    priority = _characteristic(state, _interval(state, number), delta)
    heap.push(state.queue, state.queued, priority, number)
    state.queued += 1


@kernel
def _rank_anew(state: Record) -> None:
    for place in range(state.queued):
        number = heap.item_at(state.queue, place)
        interval = _interval(state, number)
        priority = _characteristic(state, interval, rules.delta_of(interval, state.dimension))
        heap.put(state.queue, place, priority, number)
    heap.restore(state.queue, state.queued)
