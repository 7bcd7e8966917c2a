"""One iteration of parallel AGP, as an ask and a tell."""

import math

from globopt.native.compiler import Routine, kernel
from globopt.native.intrinsics import Address, Record, doubles_at, integers_at, prefetch, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, layout
from globopt.solvers import heap
from globopt.solvers.agp import curve, rules
from globopt.solvers.agp.rules import INTERVAL
from globopt.solvers.base import Status

STATE = layout(
    dimension=INTEGER,
    depth=INTEGER,  # m
    p=INTEGER,
    reliability=DOUBLE,  # r
    accuracy=DOUBLE,  # ε
    cell=DOUBLE,  # the length of curve that maps to one point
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
    chosen=ADDRESS,  # the intervals of this iteration
    offsets=ADDRESS,  # and where each is to be split
)

_INTERVAL_BYTES = INTERVAL.itemsize
_RETIRED = -1.0
# Leaves room to divide a difference of values by the smallest Δ.
_LARGEST_VALUE = 1e280


@Routine
def ask(address: Address, points: Address, limit: int) -> int:
    """Steps 4 and 5: a new point in each of the `limit` intervals of highest characteristic."""
    state = record_at(address, STATE)
    chosen, offsets = integers_at(state.chosen), doubles_at(state.offsets)
    count = 0
    while count < limit and state.queued > 0:
        number = heap.pop(state.queue, state.queued)
        state.queued -= 1
        # Most likely the next to be split, and seldom still in the cache.
        runner_up = state.intervals + heap.peek(state.queue) * _INTERVAL_BYTES
        prefetch(runner_up)
        prefetch(runner_up + _INTERVAL_BYTES - 1)
        interval = _interval(state, number)
        if interval.delta <= state.accuracy:
            state.is_accurate = True
        if interval.length <= state.cell:  # it can give no new point
            interval.length = _RETIRED
            continue
        offset = rules.next_offset(interval, state.slope, state.reliability, state.dimension)
        high, low = curve.moved(interval.start_high, interval.start_low, offset)
        point = doubles_at(points + 8 * count * state.dimension)
        curve.write_point(high, low, state.dimension, state.depth, point)
        chosen[count], offsets[count] = number, offset
        count += 1
    return count


@Routine
def tell(address: Address, values: Address, count: int) -> int:
    """Steps 1 to 3: split the chosen intervals at their trials, update μ, and rank the parts."""
    state = record_at(address, STATE)
    chosen, offsets = integers_at(state.chosen), doubles_at(state.offsets)
    old_slope, old_worst, first_new = state.slope, state.worst, state.count
    for trial in range(count):
        _split(state, chosen[trial], offsets[trial], _noted(state, doubles_at(values)[trial]))

    if state.slope > old_slope or (state.has_gaps and state.worst != old_worst):
        _rank_all(state)
    else:
        for part in range(2 * count):
            number = first_new + part // 2 if part % 2 else chosen[part // 2]
            heap.push(state.queue, state.queued, _characteristic(state, number), number)
            state.queued += 1

    if state.is_accurate:
        return Status.ACCURACY.value
    if state.count + state.p > state.capacity:
        return Status.NEEDS_ROOM.value
    return Status.RUNNING.value


@kernel
def _interval(state: Record, number: int) -> Record:
    return record_at(state.intervals + number * _INTERVAL_BYTES, INTERVAL)


@kernel
def _noted(state: Record, value: float) -> float:
    """Note what a trial says of the objective's range. Returns the value to keep."""
    if math.isnan(value):
        state.has_gaps = True
        return value
    value = max(-_LARGEST_VALUE, min(value, _LARGEST_VALUE))
    if not state.has_origin:
        state.has_origin = True
        state.origin = state.worst = value
    state.worst = max(state.worst, value)
    return value


@kernel
def _split(state: Record, number: int, offset: float, value: float) -> None:
    """The left part keeps the interval's number, and the right part takes the next."""
    left, right = _interval(state, number), _interval(state, state.count)
    state.count += 1
    right.start_high, right.start_low = curve.moved(left.start_high, left.start_low, offset)
    right.length, left.length = left.length - offset, offset
    right.left_value, right.right_value, left.right_value = value, left.right_value, value
    for part in (left, right):
        part.delta = rules.delta_of(part.length, state.dimension)
        slope = rules.slope_of(part)
        if slope > state.slope:
            state.slope = slope


@kernel
def _characteristic(state: Record, number: int) -> float:
    constant = state.reliability * state.slope if state.slope > 0 else 1.0
    return rules.characteristic(_interval(state, number), constant, state.origin, state.worst)


@kernel
def _rank_all(state: Record) -> None:
    state.queued = 0
    for number in range(state.count):
        if _interval(state, number).length != _RETIRED:
            heap.put(state.queue, state.queued, _characteristic(state, number), number)
            state.queued += 1
    heap.restore(state.queue, state.queued)
