"""A local search that is asked and told: BFGS on finite differences, projected onto the cube.

It takes turns to probe, with a trial along each axis, and to step. Values are kept as rises from
the current one, in units of the first probe's, so their offset and scale don't matter.
"""

import math

from globopt.native.compiler import kernel, shared_kernel
from globopt.native.intrinsics import Pointer, Record, doubles_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, layout

DESCENT = layout(
    dimension=INTEGER,
    phase=INTEGER,
    asked=INTEGER,  # in this phase
    told=INTEGER,
    steps=INTEGER,
    failures=INTEGER,  # of this step, which is shortened after each
    is_central=INTEGER,  # probes go both ways, once one way has misled it
    has_curvature=INTEGER,
    value=DOUBLE,
    unit=DOUBLE,
    reach=DOUBLE,  # the longest step allowed
    probe=DOUBLE,  # the length of a probe
    slope=DOUBLE,  # the rise that the gradient foretells for the step
    memory=ADDRESS,
)
IDLE, _PROBING, _STEPPING = range(3)
# The rows of its memory. The rises take two, and the inverse Hessian one for each variable.
X, _STEP, _GRADIENT, _CHANGE, _PRODUCT, _RISES = range(6)
_INVERSE = _RISES + 2

_PROBE = 1e-4  # of the reach
_SHORTEST_PROBE, _SHORTEST_STEP = 1e-8, 1e-9
_GROWTH = 2  # the reach over the last step
_MOST_FAILURES = 3
_HOPE = 3  # it gives up when this many times the fall that it expects would not reach the record


def doubles_for(dimension: int) -> int:
    return (_INVERSE + dimension) * dimension


@kernel
def row(descent: Record, number: int) -> Pointer:
    return doubles_at(descent.memory + 8 * number * descent.dimension)


@kernel
def begin(descent: Record, point: Pointer, value: float, reach: float) -> None:
    for axis in range(descent.dimension):
        row(descent, X)[axis] = point[axis]
        row(descent, _STEP)[axis] = row(descent, _GRADIENT)[axis] = 0.0
    descent.value, descent.reach, descent.unit = value, reach, 0.0
    descent.steps = descent.is_central = descent.has_curvature = 0
    _start_probing(descent)


@kernel
def wanted(descent: Record) -> int:
    """How many more points it can give before it is told any."""
    total = descent.dimension << descent.is_central if descent.phase == _PROBING else 1
    return 0 if descent.phase == IDLE else int(total - descent.asked)


@kernel
def write_next(descent: Record, point: Pointer) -> None:
    x, step = row(descent, X), row(descent, _STEP)
    for axis in range(descent.dimension):
        point[axis] = _clipped(x[axis] + step[axis]) if descent.phase == _STEPPING else x[axis]
    if descent.phase == _PROBING:
        point[descent.asked % descent.dimension] += _offset(descent, descent.asked)
    descent.asked += 1


@shared_kernel
def take(descent: Record, value: float, record: float) -> bool:
    """Values come in the order of their points. Returns whether it has moved."""
    if descent.phase == _STEPPING:
        return _weigh_step(descent, value, record)
    row(descent, _RISES)[descent.told] = value - descent.value
    descent.told += 1
    if descent.told == descent.dimension << descent.is_central:
        _update_gradient(descent)
        is_convex = _learn_curvature(descent)
        fall = _plan_step(descent) * descent.unit
        if not descent.slope < 0 or (is_convex and _HOPE * fall < descent.value - record):
            descent.phase = IDLE
    return False


@kernel
def _start_probing(descent: Record) -> None:
    descent.phase, descent.asked, descent.told = _PROBING, 0, 0
    descent.probe = max(_PROBE * descent.reach, _SHORTEST_PROBE)


@kernel
def _offset(descent: Record, number: int) -> float:
    """Inwards first. The second goes the other way, or twice as far where there is a wall."""
    x = row(descent, X)[number % descent.dimension]
    inwards: float = descent.probe if x < 0.5 else -descent.probe
    if number < descent.dimension:
        return inwards
    return -inwards if 0 <= x - inwards <= 1 else 2 * inwards


@kernel
def _update_gradient(descent: Record) -> None:
    dimension, x = descent.dimension, row(descent, X)
    gradient, change, rises = row(descent, _GRADIENT), row(descent, _CHANGE), row(descent, _RISES)
    if descent.unit == 0:
        for axis in range(dimension):
            if math.isfinite(rises[axis]):
                descent.unit = max(descent.unit, abs(rises[axis]))
    for axis in range(dimension):
        near = _offset(descent, axis)
        slope = rises[axis] / descent.unit / near
        if descent.is_central and math.isfinite(rises[dimension + axis]):
            far = _offset(descent, dimension + axis)
            far_slope = rises[dimension + axis] / descent.unit / far
            slope = (slope * far - far_slope * near) / (far - near)
        is_blocked = (x[axis] <= 0 and slope > 0) or (x[axis] >= 1 and slope < 0)
        slope = 0.0 if is_blocked or not math.isfinite(slope) else slope
        change[axis], gradient[axis] = 0.0 if is_blocked else slope - gradient[axis], slope


@kernel
def _learn_curvature(descent: Record) -> bool:
    """The BFGS update. Returns whether the function bent upwards along the last step."""
    n, step, change = descent.dimension, row(descent, _STEP), row(descent, _CHANGE)
    product, bend = row(descent, _PRODUCT), _dot(step, change, n)
    if not bend > 1e-10 * math.sqrt(_dot(step, step, n) * _dot(change, change, n)):
        return False
    if not descent.has_curvature:
        descent.has_curvature, diagonal = True, bend / _dot(change, change, n)
        for i in range(n):
            for j in range(n):
                row(descent, _INVERSE + i)[j] = diagonal if i == j else 0.0
    for i in range(n):
        product[i] = _dot(row(descent, _INVERSE + i), change, n)
    stretch = 1 + _dot(change, product, n) / bend
    for i in range(n):
        for j in range(n):
            term = stretch * step[i] * step[j] - product[i] * step[j] - step[i] * product[j]
            row(descent, _INVERSE + i)[j] += term / bend
    return True


@kernel
def _plan_step(descent: Record) -> float:
    """Newton's within the reach, or else steepest descent. Returns the fall that Newton expects."""
    n, x = descent.dimension, row(descent, X)
    step, gradient = row(descent, _STEP), row(descent, _GRADIENT)
    for axis in range(n):
        inverse = row(descent, _INVERSE + axis)
        step[axis] = -(_dot(inverse, gradient, n) if descent.has_curvature else gradient[axis])
        if gradient[axis] == 0 and not 0 < x[axis] < 1:
            step[axis] = 0.0
    fall = -_dot(step, gradient, n) / 2
    scale = descent.reach / math.sqrt(_dot(step, step, n))
    scale = min(scale, 1.0) if descent.has_curvature else scale
    for _ in range(4):  # a wall can turn a long step uphill
        slope = 0.0
        for axis in range(n):
            slope += gradient[axis] * (_clipped(x[axis] + scale * step[axis]) - x[axis])
        if slope < 0:
            break
        scale /= 8
    for axis in range(n):
        step[axis] = _clipped(x[axis] + scale * step[axis]) - x[axis]
    descent.slope = _dot(step, gradient, n)
    descent.phase, descent.asked, descent.failures = _STEPPING, 0, 0
    return fall


@kernel
def _weigh_step(descent: Record, value: float, record: float) -> bool:
    n, x, step = descent.dimension, row(descent, X), row(descent, _STEP)
    length, rise = math.sqrt(_dot(step, step, n)), (value - descent.value) / descent.unit
    if not rise < 1e-4 * descent.slope:  # Armijo's rule
        _shorten_step(descent, length, rise, record)
        return False
    for axis in range(n):
        x[axis] = _clipped(x[axis] + step[axis])
    descent.value, descent.steps = value, descent.steps + 1
    descent.reach = min(max(_GROWTH * length, descent.reach / 4), 0.5)
    _start_probing(descent)
    if length < _SHORTEST_STEP or descent.steps > 100 + 40 * n:
        descent.phase = IDLE
    return True


@kernel
def _shorten_step(descent: Record, length: float, rise: float, record: float) -> None:
    """To the bottom of a parabola. If that keeps failing, only the record's descent probes anew."""
    shrink = descent.slope / (2 * (descent.slope - rise))
    shrink = min(max(shrink, 0.1), 0.5) if math.isfinite(shrink) else 0.25
    descent.failures, descent.asked, descent.slope = descent.failures + 1, 0, descent.slope * shrink
    length *= shrink
    is_lost = descent.failures >= _MOST_FAILURES or length < _SHORTEST_STEP
    for axis in range(descent.dimension):
        row(descent, _STEP)[axis] *= 0.0 if is_lost else shrink
    if is_lost:
        descent.reach = _GROWTH * length
        _start_probing(descent)
        if descent.value > record or (descent.is_central and length < 10 * _SHORTEST_STEP):
            descent.phase = IDLE
        descent.is_central, descent.steps = True, descent.steps + 1


@kernel
def _clipped(x: float) -> float:
    return min(max(x, 0.0), 1.0)


@kernel
def _dot(one: Pointer, other: Pointer, dimension: int) -> float:
    total = 0.0
    for axis in range(dimension):
        total += one[axis] * other[axis]
    return total
