"""One iteration of parallel AGP, as an ask and a tell."""

import math

from globopt.native import heap
from globopt.native.arrays import Array, Integers, Matrix, Vector, prefetch
from globopt.native.compiler import Routine, entry, kernel, shared_kernel
from globopt.native.heap import Heap
from globopt.native.struct import Row, Struct
from globopt.solver_api.search import LARGEST_VALUE
from globopt.solver_api.status import Status
from globopt.solvers.agp import curve, position, rules
from globopt.solvers.agp.rules import Interval


class Split(Row):
    """A trial under way, whose interval is out of the queue."""

    number: int  # of that interval. Opening k, which ends interval k and splits none, has −1 − k.
    high: int  # the trial's position
    low: int
    left_delta: float  # Δ on either side of it
    right_delta: float


class State(Struct):
    dimension: int
    depth: int  # m
    reliability: float  # r
    accurate_length: float  # the length at which Δ is ε
    cell: float  # the length of curve that maps to one point
    fits_a_float: bool  # whether a float64 can tell the cells apart
    slope: float  # μ
    origin: float  # the first finite value
    worst: float  # the greatest one
    has_origin: bool
    has_nonfinite: bool  # whether any trial had no value
    is_accurate: bool
    intervals: Array[Interval]
    count: int  # of those in use
    queue: Heap  # of interval numbers, by characteristic
    splits: Array[Split]  # one for each of the p slots
    # An even start: the curve begins cut at p positions, which are tried before any other.
    openings: int  # p, or none
    openings_asked: int
    first_intervals: Array[Interval]  # the p + 1 between them, or the whole curve
    ends_awaited: Integers  # for each of those


@entry
def begin(state: State) -> None:
    """Compiled, since a nested search begins thousands of times."""
    state.count = len(state.first_intervals)
    state.intervals[: state.count] = state.first_intervals
    state.slope = state.origin = state.worst = 0.0
    state.has_origin = state.has_nonfinite = state.is_accurate = False
    state.queue.size = state.openings_asked = 0
    if state.openings:
        state.ends_awaited[:] = 2
        state.ends_awaited[0] = state.ends_awaited[state.openings] = 1
    else:
        heap.push(state.queue, 0.0, 0)


@Routine
def ask(state: State, points: Matrix, slot: int) -> int:
    """Steps 4 and 5: a new point in each of the intervals of highest characteristic."""
    if state.openings_asked < state.openings:
        return _ask_openings(state, points, slot)
    count = 0
    while count < len(points) and state.queue.size > 0:
        number = _take_best(state)
        interval = state.intervals[number]
        length = rules.length_of(interval)
        if length <= state.accurate_length:
            state.is_accurate = True
        if length <= state.cell:  # it can give no new point, and is retired
            continue
        start, end = rules.ends_of(interval)
        shift = rules.shift_of(interval, state.slope, state.reliability, state.dimension)
        x = position.off_centre(start, end, shift, state.fits_a_float)
        curve.write_point(x, state.depth, points[count])
        split = state.splits[slot + count]
        split.number, split.high, split.low = number, x[0], x[1]
        count += 1
    return count


@Routine
def tell(state: State, values: Vector, slot: int) -> Status:
    """Steps 1 to 3: split the chosen intervals at their trials, update μ, and rank the parts."""
    old_slope, old_worst, first_new = state.slope, state.worst, state.count
    splits = state.splits[slot:]
    for trial in range(len(values)):
        value = _clamp_and_track(state, values[trial])
        if splits[0].number < 0:
            _take_opening(state, -1 - splits[trial].number, value)
        else:
            _insert(state, splits[trial], value)

    if state.slope > old_slope or (state.has_nonfinite and state.worst != old_worst):
        _rank_anew(state)
    for trial in range(state.count - first_new):
        _enqueue(state, splits[trial].number, splits[trial].left_delta)
        _enqueue(state, first_new + trial, splits[trial].right_delta)

    if state.is_accurate:
        state.is_accurate = False  # an asynchronous search may yet go on
        return Status.ACCURACY
    is_full = state.count + len(state.splits) > len(state.intervals)
    return Status.NEEDS_ROOM if is_full else Status.RUNNING


@kernel
def take_the_ends(state: State, at_start: float, at_end: float) -> None:
    """For a variant that tries x = 0 and x = 1 before all else."""
    whole = state.intervals[0]
    whole.left_value, whole.right_value = (
        _clamp_and_track(state, at_start),
        _clamp_and_track(state, at_end),
    )
    if rules.slope_of(whole, 1.0) > 0:
        state.slope = rules.slope_of(whole, 1.0)


@shared_kernel
def _ask_openings(state: State, points: Matrix, slot: int) -> int:
    count = min(len(points), state.openings - state.openings_asked)
    for row in range(count):
        number = state.openings_asked + row
        curve.write_point(rules.ends_of(state.intervals[number])[1], state.depth, points[row])
        state.splits[slot + row].number = -1 - number
    state.openings_asked += count
    return count


@shared_kernel
def _take_opening(state: State, opening: int, value: float) -> None:
    """An interval joins the queue when both of its ends are back, in whatever order they come."""
    state.intervals[opening].right_value = state.intervals[opening + 1].left_value = value
    for number in (opening, opening + 1):
        state.ends_awaited[number] -= 1
        if state.ends_awaited[number] == 0:
            interval = state.intervals[number]
            delta = rules.delta_of(interval, state.dimension)
            if rules.slope_of(interval, delta) > state.slope:
                state.slope = rules.slope_of(interval, delta)
            _enqueue(state, number, delta)


@kernel
def _take_best(state: State) -> int:
    number = heap.pop(state.queue)
    # The runner-up is most likely the next to be split, and seldom still in the cache.
    prefetch(state.intervals, heap.entry_at(state.queue, 0).item)
    return number


@kernel
def _clamp_and_track(state: State, value: float) -> float:
    """Note what a trial says of the objective's range. Returns the value to keep."""
    if math.isnan(value):
        state.has_nonfinite = True
        return value
    value = max(-LARGEST_VALUE, min(value, LARGEST_VALUE))
    if not state.has_origin:
        state.has_origin = True
        state.origin = state.worst = value
    state.worst = max(state.worst, value)
    return value


@kernel
def _insert(state: State, split: Split, value: float) -> None:
    """The left part keeps the interval's number, and the right part takes the next."""
    left, right = state.intervals[split.number], state.intervals[state.count]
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
def _characteristic(state: State, interval: Interval, delta: float) -> float:
    constant = state.reliability * state.slope if state.slope > 0 else 1.0
    return rules.characteristic(interval, delta, constant, state.origin, state.worst)


@kernel
def _enqueue(state: State, number: int, delta: float) -> None:
    heap.push(state.queue, _characteristic(state, state.intervals[number], delta), number)


@kernel
def _rank_anew(state: State) -> None:
    for place in range(state.queue.size):
        queued = heap.entry_at(state.queue, place)
        interval = state.intervals[queued.item]
        queued.priority = _characteristic(
            state, interval, rules.delta_of(interval, state.dimension)
        )
    heap.restore(state.queue)
