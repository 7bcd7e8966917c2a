"""One step of Algorithm 1, but for its work on the matrix B.

This is the one copy of the algorithm. Numba compiles it for float64. Python runs it as it stands
on numbers of any precision, with a plain object for the state and NumPy's arrays for the vectors.

The ellipsoid is {x + radius·B·u : ‖u‖ ≤ 1}, so `radius` is the thesis's (n + 1)·h. Each cut is
by the plane with the normal g.
"""

from globopt.native.arrays import Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct
from globopt.solver_api.status import Status


class EllipsoidState(Struct):
    status: Status
    steps: int
    most_steps: int  # by then the volume is that of a ball of rounding error
    is_deep: bool
    n: float  # the dimension, so that quotients are taken in the working precision
    epsilon: float
    tolerance: float
    least_scale: float  # the gap is relative to the best value, or to this if that is smaller
    first_radius: float  # R
    radius: float
    rescaling: float  # what the next update multiplies B by

    violation: float  # of the worst constraint, along g; not above zero at a feasible centre
    value: float  # at a feasible centre
    subgradient_norm: float  # the objective's subgradient is this times g
    has_best: bool
    best_value: float
    lower_bound: float


# B shrinks and the radius grows without limit, so scale is moved from one to the other.
_RESCALING = 2.0**32
# A deeper cut would leave too little for the rounding of the next.
_LARGEST_ALPHA = 0.875


@kernel
def cut_by_domain(
    state: EllipsoidState, x: Vector, x0: Vector, lower: Vector, upper: Vector, g: Vector
) -> None:
    """Step 1, for the variables' bounds and the first ball, whose centre is x0."""
    violation = squared_distance = zero = state.n * 0
    worst, sign = 0, 0
    for i in range(len(x)):
        g[i] = zero
        squared_distance += (x[i] - x0[i]) * (x[i] - x0[i])
        if lower[i] - x[i] > violation:
            violation, worst, sign = lower[i] - x[i], i, -1
        if x[i] - upper[i] > violation:
            violation, worst, sign = x[i] - upper[i], i, 1
    g[worst] += sign
    distance = squared_distance**0.5
    if distance - state.first_radius > violation:
        violation = distance - state.first_radius
        for i in range(len(x)):
            g[i] = (x[i] - x0[i]) / distance
    state.violation = violation


@kernel
def cut_by_constraint(
    state: EllipsoidState, normal: Vector, scale: float, violation: float, g: Vector
) -> None:
    """Step 1, for a constraint with the subgradient scale·normal, if it is the worst so far."""
    if violation > state.violation:
        state.violation = violation
        for i in range(len(g)):
            g[i] = scale * normal[i]


@kernel
def is_better(state: EllipsoidState, value: float) -> bool:
    return not state.has_best or value < state.best_value


@kernel
def cut_by_objective(
    state: EllipsoidState, x: Vector, value: float, subgradient: Vector, best_x: Vector, g: Vector
) -> None:
    """Step 1, at a feasible centre."""
    norm = state.n * 0
    for i in range(len(g)):
        norm = max(norm, abs(subgradient[i]))
    for i in range(len(g)):
        g[i] = subgradient[i] / norm if norm > 0 else subgradient[i]
    state.value, state.subgradient_norm = value, norm
    if is_better(state, value):
        state.has_best, state.best_value, best_x[:] = True, value, x


@kernel
def linear_value(x: Vector, costs: Vector, offset: float) -> float:
    value = offset
    for i in range(len(x)):
        value += costs[i] * x[i]
    return value


@kernel
def advance(
    state: EllipsoidState, x: Vector, g: Vector, squared_norm: float, direction: Vector
) -> None:
    """Steps 2 to 5, given `squared_norm` = ‖Bᵀg‖² and `direction` = B·Bᵀg.

    Step 4 is B += (β − 1)·B·ξ·ξᵀ with ξ = Bᵀg/‖Bᵀg‖. It is left to the next pass over B, for which
    `direction` is scaled so that it reads B += direction·(Bᵀg)ᵀ.
    """
    state.steps += 1
    n, norm = state.n, squared_norm**0.5
    half_width = state.radius * norm  # how far g·x ranges on either side of the centre
    depth = _depth_of_cut(state, x, g, half_width)
    if state.status != Status.RUNNING:
        return
    alpha = depth / half_width if state.is_deep else n * 0
    if len(x) == 1:
        beta, growth = (1 - alpha) / 2, 1 + 8 * state.epsilon  # an end must not be rounded off
    else:
        beta = ((n - 1) * (1 - alpha) / ((n + 1) * (1 + alpha))) ** 0.5
        growth = n * ((1 - alpha * alpha) / (n * n - 1)) ** 0.5
    h = state.radius * (1 + n * alpha) / (n + 1)
    step_length, dilation = h / norm, (beta - 1) / squared_norm
    for i in range(len(x)):
        x[i] -= step_length * direction[i]
        direction[i] *= dilation
    state.rescaling = _RESCALING if norm * _RESCALING < 1 else 1.0
    state.radius *= growth / state.rescaling


@kernel
def _depth_of_cut(state: EllipsoidState, x: Vector, g: Vector, half_width: float) -> float:
    """How far beyond the centre a deep cut could go. It also sees whether to stop."""
    is_feasible = state.violation <= 0
    # A flat set through the origin would be squeezed for ever, were there no least size.
    rounding = state.n * 0 if is_feasible else min(1, state.first_radius)
    for i in range(len(x)):
        rounding += abs(g[i] * x[i])
    rounding *= state.epsilon
    depth = state.violation
    if is_feasible:
        best = state.best_value
        least = state.value - state.subgradient_norm * (half_width + 16 * rounding)
        state.lower_bound = min(max(state.lower_bound, least), best)
        if best - state.lower_bound <= state.tolerance * max(abs(best), state.least_scale):
            state.status = Status.OPTIMAL
            return depth
        depth = (state.value - best) / state.subgradient_norm
    if not rounding < half_width or (not is_feasible and state.steps > state.most_steps):
        state.status = Status.ROUNDING
    if depth > half_width + 16 * (rounding + state.epsilon * half_width):
        # No point of the ellipsoid is left, which with a best one only rounding can bring about.
        state.status = Status.ROUNDING if state.has_best else Status.INFEASIBLE
    return min(depth, half_width * _LARGEST_ALPHA)
