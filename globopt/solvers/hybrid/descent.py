"""A local search that is asked and told: projected BFGS with a line search and a trust radius Δ.

From the point x, with P the projection onto the unit cube, it repeats:

1. Find the gradient g by finite differences (`stencil.py`).
2. Update the inverse Hessian H from the last step s and the change y in g (`bfgs.py`).
3. Take the direction d = −Hg, and the step s = P(x + αd) − x with ‖αd‖ ≤ Δ.
4. Shorten s until it passes Armijo's test. Then move to x + s, and set Δ by ‖s‖.
"""

import math
from enum import IntEnum

import numpy as np

from globopt.native import ieee
from globopt.native.arrays import Vector
from globopt.native.compiler import kernel, shared_kernel
from globopt.native.struct import Struct
from globopt.solvers.hybrid import bfgs, stencil
from globopt.solvers.hybrid.bfgs import InverseHessian
from globopt.solvers.hybrid.stencil import Stencil

_ARMIJO_C = 1e-4
_MOST_BACKTRACKS = 3
_SHORTEST_STEP = 1e-9
_RADIUS_PER_STEP, _LARGEST_RADIUS = 2, 0.5
_H_PER_RADIUS, _SMALLEST_H = 1e-4, 1e-8
_OPTIMISM = 3  # how many times the predicted decrease a descent is thought able to make


class Phase(IntEnum):
    IDLE = 0
    GRADIENT = 1
    LINE_SEARCH = 2


class Descent(Struct):
    x: Vector
    f: float  # the value at x
    # The first stencil's largest difference. All derivatives are of f / unit, so that neither the
    # offset nor the scale of the objective matters.
    unit: float
    g: Vector
    y: Vector
    d: Vector
    s: Vector
    slope: float  # gᵀs
    radius: float  # Δ
    inverse_hessian: InverseHessian
    stencil: Stencil

    phase: Phase
    asked: int  # points, in this phase
    told: int
    backtracks: int  # in this line search
    iterations: int


def new_descent(dimension: int) -> Descent:
    x, g, y, d, s = np.zeros((5, dimension))
    inverse, points = bfgs.new_inverse_hessian(dimension), stencil.new_stencil(dimension)
    return Descent(x=x, g=g, y=y, d=d, s=s, inverse_hessian=inverse, stencil=points)


@kernel
def begin(descent: Descent, x: Vector, f: float, radius: float) -> None:
    descent.x[:], descent.f, descent.radius = x, f, radius
    descent.s[:] = descent.g[:] = 0.0
    descent.unit, descent.iterations = 0.0, 0
    descent.stencil.is_central = descent.inverse_hessian.is_known = False
    _begin_gradient(descent)


@kernel
def points_ready(descent: Descent) -> int:
    """How many more points it can be asked for before it is told any."""
    if descent.phase == Phase.GRADIENT:
        return stencil.size_of(descent.stencil, len(descent.x)) - descent.asked
    return 1 - descent.asked if descent.phase == Phase.LINE_SEARCH else 0


@kernel
def ask(descent: Descent, point: Vector) -> None:
    x, s = descent.x, descent.s
    if descent.phase == Phase.GRADIENT:
        stencil.write_point(descent.stencil, x, descent.asked, point)
    else:
        for i in range(len(x)):
            point[i] = _projected(x[i] + s[i])
    descent.asked += 1


@shared_kernel
def tell(descent: Descent, value: float, best_value: float) -> bool:
    """Values come in the order of their points. Returns whether x has moved."""
    if descent.phase == Phase.GRADIENT:
        descent.stencil.differences[descent.told] = value - descent.f
        descent.told += 1
        if descent.told == stencil.size_of(descent.stencil, len(descent.x)):
            _update_gradient(descent)
            _begin_line_search(descent, best_value)
        return False

    change = (value - descent.f) / descent.unit
    if change < _ARMIJO_C * descent.slope:  # Armijo's test: f(x + s) − f(x) < c gᵀs
        _accept_step(descent, value)
        return True
    _backtrack(descent, change, best_value)
    return False


@kernel
def _begin_gradient(descent: Descent) -> None:
    descent.phase, descent.asked, descent.told = Phase.GRADIENT, 0, 0
    descent.stencil.h = max(_H_PER_RADIUS * descent.radius, _SMALLEST_H)


@kernel
def _update_gradient(descent: Descent) -> None:
    """Step 1: g, and y = g − the last g. Both are zero along an axis whose bound is active."""
    x, g, y = descent.x, descent.g, descent.y
    if descent.unit == 0:
        descent.unit = stencil.largest_difference(descent.stencil, len(x))
    for i in range(len(x)):
        derivative = stencil.derivative(descent.stencil, x, i, descent.unit)
        if (x[i] <= 0 and derivative > 0) or (x[i] >= 1 and derivative < 0):
            y[i] = g[i] = 0.0
        else:
            derivative = derivative if math.isfinite(derivative) else 0.0
            y[i], g[i] = derivative - g[i], derivative


@kernel
def _begin_line_search(descent: Descent, best_value: float) -> None:
    """Steps 2 and 3. It stops if s is not downhill, or if its model cannot reach the best value."""
    x, g, d = descent.x, descent.g, descent.d
    is_convex = bfgs.has_positive_curvature(descent.s, descent.y)
    if is_convex:
        bfgs.update(descent.inverse_hessian, descent.s, descent.y)
    bfgs.write_direction(descent.inverse_hessian, g, d)
    for i in range(len(x)):
        if g[i] == 0 and not 0 < x[i] < 1:  # it stays on an active bound
            d[i] = 0.0
    _choose_step(descent)

    predicted_decrease = -(g @ d) / 2 * descent.unit  # gᵀHg / 2
    is_hopeless = is_convex and _OPTIMISM * predicted_decrease < descent.f - best_value
    descent.phase = Phase.LINE_SEARCH if descent.slope < 0 and not is_hopeless else Phase.IDLE
    descent.asked = descent.backtracks = 0


@kernel
def _choose_step(descent: Descent) -> None:
    """s = P(x + αd) − x, where α = Δ / ‖d‖, or the quasi-Newton step's 1 if that is less."""
    x, g, d, s = descent.x, descent.g, descent.d, descent.s
    alpha = descent.radius / _norm(d)  # d = 0 makes the slope NaN or 0, which ends the descent
    if descent.inverse_hessian.is_known:
        alpha = min(alpha, 1.0)
    for _ in range(5):  # the projection can turn a long step uphill
        for i in range(len(x)):
            s[i] = _projected(x[i] + alpha * d[i]) - x[i]
        descent.slope = g @ s
        if descent.slope < 0:
            break
        alpha /= 8


@kernel
def _accept_step(descent: Descent, value: float) -> None:
    """x ← x + s, and Δ ← 2‖s‖, though not below Δ / 4."""
    x, s, length = descent.x, descent.s, _norm(descent.s)
    for i in range(len(x)):
        x[i] = _projected(x[i] + s[i])
    descent.f = value
    descent.radius = min(max(_RADIUS_PER_STEP * length, descent.radius / 4), _LARGEST_RADIUS)
    descent.iterations += 1
    if length < _SHORTEST_STEP or descent.iterations > 100 + 40 * len(x):
        descent.phase = Phase.IDLE
    else:
        _begin_gradient(descent)


@kernel
def _backtrack(descent: Descent, change: float, best_value: float) -> None:
    """s ← ts, where t minimises the parabola through f(x), its slope gᵀs, and f(x + s)."""
    s = descent.s
    t = descent.slope / (2 * (descent.slope - change))
    t = min(max(t, 0.1), 0.5) if math.isfinite(t) else 0.25
    length = t * _norm(s)
    descent.backtracks += 1
    if descent.backtracks >= _MOST_BACKTRACKS or length < _SHORTEST_STEP:
        _retry_with_central_differences(descent, length, best_value)
        return
    for i in range(len(s)):
        s[i] *= t
    descent.slope *= t
    descent.asked = 0


@kernel
def _retry_with_central_differences(descent: Descent, length: float, best_value: float) -> None:
    """A failed line search suggests a wrong g. Only the best descent is worth a better one."""
    has_converged = descent.stencil.is_central and length < 10 * _SHORTEST_STEP
    if has_converged or descent.f > best_value:
        descent.phase = Phase.IDLE
        return
    descent.s[:] = 0.0  # x has not moved, so H has nothing to learn
    descent.radius, descent.stencil.is_central = _RADIUS_PER_STEP * length, True
    descent.iterations += 1
    _begin_gradient(descent)


@kernel
def _projected(coordinate: float) -> float:
    return min(max(coordinate, 0.0), 1.0)


@kernel
def _norm(v: Vector) -> float:
    return ieee.sqrt(v @ v)
