"""One step of Algorithm 1, but for its work on the matrix B.

This is the one copy of the algorithm. Numba compiles it for float64, where the state is a record
and the vectors are pointers. Python runs it as it stands on numbers of any precision.

The ellipsoid is {x + radius·B·u : ‖u‖ ≤ 1}, so `radius` is the thesis's (n + 1)·h.
"""

from typing import Any

from globopt.native.compiler import kernel
from globopt.native.intrinsics import Pointer, Record
from globopt.native.memory import DOUBLE, INTEGER, layout
from globopt.solver_api.status import Status

STATE = layout(
    status=INTEGER,
    steps=INTEGER,
    most_steps=INTEGER,  # by then the volume is that of a ball of rounding error
    dimension=INTEGER,
    is_deep=INTEGER,
    has_best=INTEGER,
    n=DOUBLE,  # the dimension again, so that quotients are taken in the working precision
    epsilon=DOUBLE,
    tolerance=DOUBLE,
    least_scale=DOUBLE,  # the gap is relative to the best value, or to this if that is smaller
    first_radius=DOUBLE,  # R
    radius=DOUBLE,
    stretch=DOUBLE,  # what the next pass multiplies B by
    excess=DOUBLE,  # of the worst constraint, along g; not above zero at a feasible centre
    value=DOUBLE,  # at a feasible centre
    steepness=DOUBLE,  # what the objective's subgradient was divided by to give g
    best=DOUBLE,
    bound=DOUBLE,
)
# B shrinks and the radius grows without limit, so scale is moved from one to the other.
_TRANSFER = 2.0**32
# A deeper cut would leave too little for the rounding of the next.
_DEEPEST = 0.875


@kernel
def cut_by_domain(
    state: Record, x: Pointer, start: Pointer, lower: Pointer, upper: Pointer, g: Pointer
) -> None:
    """Step 1, for the variables' bounds and the first ball."""
    state.excess = squares = zero = state.n * 0
    worst, sign = 0, 0
    for i in range(state.dimension):
        g[i] = zero
        squares += (x[i] - start[i]) * (x[i] - start[i])
        if lower[i] - x[i] > state.excess:
            state.excess, worst, sign = lower[i] - x[i], i, -1
        if x[i] - upper[i] > state.excess:
            state.excess, worst, sign = x[i] - upper[i], i, 1
    g[worst] += sign
    distance = squares**0.5
    if distance - state.first_radius > state.excess:
        state.excess = distance - state.first_radius
        for i in range(state.dimension):
            g[i] = (x[i] - start[i]) / distance


@kernel
def cut_by_constraint(state: Record, normal: Pointer, scale: Any, excess: Any, g: Pointer) -> None:
    """Step 1, for a constraint with the subgradient scale·normal, if it is the worst so far."""
    if excess > state.excess:
        state.excess = excess
        for i in range(state.dimension):
            g[i] = scale * normal[i]


@kernel
def cut_by_objective(
    state: Record, x: Pointer, value: Any, slope: Pointer, best: Pointer, g: Pointer
) -> None:
    """Step 1, at a feasible centre."""
    state.value, state.steepness = value, state.n * 0
    for i in range(state.dimension):
        state.steepness = max(state.steepness, abs(slope[i]))
    for i in range(state.dimension):
        g[i] = slope[i] / state.steepness if state.steepness > 0 else slope[i]
    if not state.has_best or value < state.best:
        state.has_best, state.best = True, value
        for i in range(state.dimension):
            best[i] = x[i]


@kernel
def linear_value(state: Record, x: Pointer, costs: Pointer, offset: Any) -> Any:
    for i in range(state.dimension):
        offset += costs[i] * x[i]
    return offset


@kernel
def advance(state: Record, x: Pointer, g: Pointer, squares: Any, axis: Pointer) -> None:
    """Steps 2 to 5, given `squares` = ‖Bᵀg‖² and `axis` = B·Bᵀg.

    Step 4 is left to the next pass over B, for which `axis` becomes (β − 1)·B·ξ/‖Bᵀg‖.
    """
    state.steps += 1
    n, length = state.n, squares**0.5
    width = state.radius * length  # how far g·x ranges on either side of the centre
    depth = _depth_of_cut(state, x, g, width)
    if state.status != Status.RUNNING.value:
        return
    alpha = depth / width if state.is_deep else n * 0
    if state.dimension == 1:
        beta, growth = (1 - alpha) / 2, 1 + 8 * state.epsilon  # an end must not be rounded off
    else:
        beta = ((n - 1) * (1 - alpha) / ((n + 1) * (1 + alpha))) ** 0.5
        growth = n * ((1 - alpha * alpha) / (n * n - 1)) ** 0.5
    stride, shrinking = state.radius * (1 + n * alpha) / (n + 1) / length, (beta - 1) / squares
    for i in range(state.dimension):
        x[i] -= stride * axis[i]
        axis[i] *= shrinking
    state.stretch = _TRANSFER if length * _TRANSFER < 1 else 1.0
    state.radius *= growth / state.stretch


@kernel
def _depth_of_cut(state: Record, x: Pointer, g: Pointer, width: Any) -> Any:
    """How far beyond the centre a deep cut could go. It also sees whether to stop."""
    # A flat set through the origin would be squeezed for ever, were there no least size.
    rounding = min(1, state.first_radius) if state.excess > 0 else state.n * 0
    for i in range(state.dimension):
        rounding += abs(g[i] * x[i])
    rounding *= state.epsilon
    depth = state.excess
    if state.excess <= 0:
        least = state.value - state.steepness * (width + 16 * rounding)
        state.bound = min(max(state.bound, least), state.best)
        if state.best - state.bound <= state.tolerance * max(abs(state.best), state.least_scale):
            state.status = Status.OPTIMAL.value
            return depth
        depth = (state.value - state.best) / state.steepness
    if not rounding < width or (state.excess > 0 and state.steps > state.most_steps):
        state.status = Status.ROUNDING.value
    if depth > width + 16 * (rounding + state.epsilon * width):
        # No point of the ellipsoid is left, which with a best one only rounding can bring about.
        state.status = Status.ROUNDING.value if state.has_best else Status.INFEASIBLE.value
    return min(depth, width * _DEEPEST)
