"""The rules of α on [a, b] = [0, 1]. Like the paper they maximise: callers negate their values.

For f in F(a, b, l), the majorant φ between two neighbouring trials is the lower of two rays: one
from (a, l) through the left trial, and one from (b, l) through the right. It is above the best
value h on [u, v], and peaks at h + Q.
"""

import math

from globopt.native import heap
from globopt.native.compiler import kernel
from globopt.native.intrinsics import Record, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, layout
from globopt.solver_api.search import LARGEST_VALUE

SEGMENT = layout(
    given=DOUBLE,  # l, or NaN to refine it
    reliability=DOUBLE,  # a refined l lies this many times further below h than the trials need
    least_depth=DOUBLE,  # and at least this far below
    fit=DOUBLE,  # the largest l that the trials allow
    depth=DOUBLE,  # h − l
    best=DOUBLE,  # h
    worst=DOUBLE,
    gaps=ADDRESS,
    count=INTEGER,
    queue=ADDRESS,  # a heap of gap numbers, by v − u
    queued=INTEGER,
)
# A value is NaN at an end that was not tried, and wherever the objective was not finite.
GAP = layout(left=DOUBLE, right=DOUBLE, left_value=DOUBLE, right_value=DOUBLE)

ROUNDING = 2.0**-50
_GAP_BYTES = GAP.itemsize


@kernel
def negated(value: float) -> float:
    return value if math.isnan(value) else -max(-LARGEST_VALUE, min(value, LARGEST_VALUE))


@kernel
def begin(segment: Record, at_a: float, at_b: float) -> None:
    segment.fit = segment.worst = math.inf
    segment.best, segment.count, segment.queued = -math.inf, 1, 0
    gap = _gap(segment, 0)
    gap.left, gap.right, gap.left_value, gap.right_value = 0.0, 1.0, at_a, at_b
    _learn_from(segment, gap)
    _enqueue(segment, 0)


@kernel
def error(segment: Record) -> float:
    """Q, formula (1), over the gaps that are not taken."""
    width = _width(segment, heap.item_at(segment.queue, 0))
    return float(segment.depth * width / (1 - width) if width < 1 else math.inf)


@kernel
def take(segment: Record) -> tuple[int, float]:
    """The gap in which the majorant peaks, and (u + v)/2 there. It stays out until `insert`."""
    number = heap.pop(segment.queue, segment.queued)
    segment.queued -= 1
    gap = _gap(segment, number)
    u, v = _span(segment, gap)
    return number, (u + v) / 2 if u < v else (gap.left + gap.right) / 2


@kernel
def insert(segment: Record, number: int, x: float, value: float) -> None:
    left, right = _gap(segment, number), _gap(segment, segment.count)
    right.left, right.left_value = x, value
    right.right, right.right_value = left.right, left.right_value
    left.right, left.right_value = x, value
    before = segment.best, segment.depth
    _learn_from(segment, left)
    _learn_from(segment, right)
    if (segment.best, segment.depth) != before:
        for place in range(segment.queued):
            other = heap.item_at(segment.queue, place)
            heap.put(segment.queue, place, _width(segment, other), other)
        heap.restore(segment.queue, segment.queued)
    _enqueue(segment, number)
    _enqueue(segment, segment.count)
    segment.count += 1


@kernel
def _learn_from(segment: Record, gap: Record) -> None:
    """Update h and l. A given l holds until a trial shows that f is not in its class."""
    for value in (gap.left_value, gap.right_value):
        if not math.isnan(value):
            segment.best, segment.worst = max(segment.best, value), min(segment.worst, value)
    segment.fit = min(segment.fit, segment.worst)
    # Less what rounding could explain, which between close trials would pass for a steep slope.
    rise = abs(gap.right_value - gap.left_value) - ROUNDING * (abs(gap.left_value) + segment.depth)
    if rise > 0 and gap.right > gap.left:
        to_its_low_end = gap.left if gap.left_value < gap.right_value else 1 - gap.right
        lower = min(gap.left_value, gap.right_value)
        segment.fit = min(segment.fit, lower - rise / (gap.right - gap.left) * to_its_low_end)
    if segment.given <= segment.fit:
        segment.depth = max(segment.best - segment.given, 0.0)
    else:
        needed = segment.reliability * (segment.best - segment.fit)
        segment.depth = max(needed, segment.least_depth)


@kernel
def _span(segment: Record, gap: Record) -> tuple[float, float]:
    """u and v."""
    u = gap.left + _reach(segment, gap.left_value, gap.left)
    return u, gap.right - _reach(segment, gap.right_value, 1 - gap.right)


@kernel
def _reach(segment: Record, value: float, from_the_end: float) -> float:
    """How far past a trial its ray stays below h. A trial without a value counts as the worst."""
    shortfall = segment.best - (segment.worst if math.isnan(value) else value)
    if from_the_end == 0 or not shortfall > 0:
        return 0.0
    return float(from_the_end * shortfall / max(segment.depth - shortfall, 0.0))


@kernel
def _width(segment: Record, number: int) -> float:
    u, v = _span(segment, _gap(segment, number))
    return v - u if v - u > ROUNDING else 0.0


@kernel
def _enqueue(segment: Record, number: int) -> None:
    heap.push(segment.queue, segment.queued, _width(segment, number), number)
    segment.queued += 1


@kernel
def _gap(segment: Record, number: int) -> Record:
    return record_at(segment.gaps + number * _GAP_BYTES, GAP)


@kernel
def tolerance(eps: float, best: float, worst: float) -> float:
    """eps in the objective's units, or as a share of its range where that is below 1."""
    return max(eps * min(1.0, best - worst), ROUNDING * abs(best))
