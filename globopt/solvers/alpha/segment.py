"""The rules of α on [a, b] = [0, 1]. Like the paper they maximise: callers negate their values.

For f in F(a, b, l), the majorant φ between two neighbouring trials is the lower of two rays: one
from (a, l) through the left trial, and one from (b, l) through the right. It is above the best
value h on [u, v], and peaks at h + Q.
"""

import math

from globopt.native import heap
from globopt.native.arrays import Array
from globopt.native.compiler import kernel
from globopt.native.struct import Row, Struct
from globopt.solver_api.search import LARGEST_VALUE

_ROUNDING = 2.0**-50


class Interval(Row):
    """Between neighbouring trials. An end's value is NaN if it is untried or was not finite."""

    left: float
    right: float
    left_value: float
    right_value: float


class Segment(Struct):
    """What α knows of one function. The floor is the paper's l."""

    given_floor: float  # NaN to refine l from the trials
    reliability: float  # a refined l lies this many times further below h than the trials need
    least_depth: float  # and at least this far below
    highest_floor: float  # the largest l that the trials allow
    depth: float  # h − l
    best: float  # h
    worst: float
    intervals: Array[Interval]
    count: int  # of the intervals in use
    queue: heap.Heap  # their numbers, by v − u


@kernel
def negated(value: float) -> float:
    return value if math.isnan(value) else -max(-LARGEST_VALUE, min(value, LARGEST_VALUE))


@kernel
def begin(segment: Segment, at_a: float, at_b: float) -> None:
    segment.highest_floor = segment.worst = math.inf
    segment.best, segment.count, segment.queue.size = -math.inf, 1, 0
    whole = segment.intervals[0]
    whole.left, whole.right, whole.left_value, whole.right_value = 0.0, 1.0, at_a, at_b
    _learn_from(segment, whole)
    _enqueue(segment, 0)


@kernel
def error(segment: Segment) -> float:
    """Q, formula (1), over the intervals that are not taken."""
    width = _width(segment, heap.entry_at(segment.queue, 0).item)
    return segment.depth * width / (1 - width) if width < 1 else math.inf


@kernel
def tolerance(eps: float, best: float, worst: float) -> float:
    """For Q: eps in the objective's units, or as a share of its range where that is below 1."""
    return max(eps * min(1.0, best - worst), _ROUNDING * abs(best))


@kernel
def take(segment: Segment) -> tuple[int, float]:
    """The interval in which the majorant peaks, and (u + v)/2 there. It is out until `split`."""
    number = heap.pop(segment.queue)
    interval = segment.intervals[number]
    u, v = _span(segment, interval)
    return number, (u + v) / 2 if u < v else (interval.left + interval.right) / 2


@kernel
def split(segment: Segment, number: int, x: float, value: float) -> None:
    """Add the trial at x, in the interval that `take` gave."""
    left, right = segment.intervals[number], segment.intervals[segment.count]
    right.left, right.left_value = x, value
    right.right, right.right_value = left.right, left.right_value
    left.right, left.right_value = x, value
    best, depth = segment.best, segment.depth
    _learn_from(segment, left)
    _learn_from(segment, right)
    if segment.best != best or segment.depth != depth:
        _reorder_the_queue(segment)
    _enqueue(segment, number)
    _enqueue(segment, segment.count)
    segment.count += 1


@kernel
def given_floor_holds(segment: Segment) -> bool:
    """It does until a trial shows that f is not in its class."""
    return segment.given_floor <= segment.highest_floor


@kernel
def _learn_from(segment: Segment, interval: Interval) -> None:
    """Update h and l."""
    for value in (interval.left_value, interval.right_value):
        if not math.isnan(value):
            segment.best, segment.worst = max(segment.best, value), min(segment.worst, value)
    segment.highest_floor = min(
        segment.highest_floor, segment.worst, _secant_floor(interval, segment.depth)
    )
    if given_floor_holds(segment):
        segment.depth = max(segment.best - segment.given_floor, 0.0)
    else:
        needed = segment.best - segment.highest_floor
        segment.depth = max(segment.reliability * needed, segment.least_depth)


@kernel
def _secant_floor(interval: Interval, depth: float) -> float:
    """The least value on [a, b] of the line through the interval's ends. ∞ if it shows no slope."""
    left, right = interval.left_value, interval.right_value
    length = interval.right - interval.left
    # Less what rounding could explain, which between close trials would pass for a steep slope.
    rise = abs(right - left) - _ROUNDING * (abs(left) + depth)
    if not (rise > 0 and length > 0):
        return math.inf
    downhill_to_the_end = interval.left if left < right else 1 - interval.right
    return min(left, right) - rise / length * downhill_to_the_end


@kernel
def _span(segment: Segment, interval: Interval) -> tuple[float, float]:
    """u and v."""
    u = interval.left + _length_below_best(segment, interval.left_value, interval.left)
    v = interval.right - _length_below_best(segment, interval.right_value, 1 - interval.right)
    return u, v


@kernel
def _length_below_best(segment: Segment, value: float, from_the_end: float) -> float:
    """How far past a trial its ray stays below h. A trial without a value counts as the worst."""
    shortfall = segment.best - (segment.worst if math.isnan(value) else value)
    if from_the_end == 0 or not shortfall > 0:
        return 0.0
    return from_the_end * shortfall / max(segment.depth - shortfall, 0.0)


@kernel
def _width(segment: Segment, number: int) -> float:
    u, v = _span(segment, segment.intervals[number])
    return v - u if v - u > _ROUNDING else 0.0


@kernel
def _enqueue(segment: Segment, number: int) -> None:
    heap.push(segment.queue, _width(segment, number), number)


@kernel
def _reorder_the_queue(segment: Segment) -> None:
    queue = segment.queue
    for place in range(queue.size):
        queued = heap.entry_at(queue, place)
        queued.priority = _width(segment, queued.item)
    heap.restore(queue)
