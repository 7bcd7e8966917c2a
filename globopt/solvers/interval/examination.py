"""Step 4.3 of Algorithm 4: the midpoint, monotonicity and convexity tests, and the centred form."""

import math
from enum import IntEnum

from globopt.native import heap
from globopt.native.compiler import shared_kernel
from globopt.solvers.interval import arithmetic as iv
from globopt.solvers.interval.arithmetic import RealInterval
from globopt.solvers.interval.boxes import Sides, load, longest_axis, midpoint_of, width_of
from globopt.solvers.interval.enclosure import (
    enclose,
    enclose_exactly,
    first_derivative,
    second_derivative,
)
from globopt.solvers.interval.exact import simplest_in
from globopt.solvers.interval.functions import DEFINED, LIPSCHITZ, SMOOTH, UNDEFINED, Regularity
from globopt.solvers.interval.state import IntervalState

_UNBOUNDED = 1e300


class _BoxFate(IntEnum):
    UNCHANGED = 0
    REDUCED_TO_A_FACE = 1
    DISCARDED = 2


@shared_kernel
def examine(state: IntervalState, number: int) -> None:
    """Put a box through the tests, and into L if it passes them."""
    sides, bounds = state.sides[number], state.bounds[number]
    bounds.is_kept = False
    state.examined += 1
    has_derivatives = state.uses_monotonicity or state.uses_convexity or state.uses_centred
    value, regularity, fate = iv.ZERO, UNDEFINED, _BoxFate.REDUCED_TO_A_FACE
    while fate == _BoxFate.REDUCED_TO_A_FACE:
        value, regularity = enclose(state.f, sides, has_derivatives)
        if regularity == UNDEFINED or (state.uses_midpoint and value.low > state.upper_bound):
            return
        fate = _test_derivatives(state, sides, regularity)
    if fate == _BoxFate.DISCARDED:
        return

    if regularity < LIPSCHITZ:
        _try_simplest_point(state, sides)
    at_midpoint, has_value = _try_midpoint(state, sides)
    if state.uses_centred and regularity >= LIPSCHITZ and has_value:
        centred = _centred_form(state, sides, at_midpoint)
        value = iv.clip(value, centred.low, centred.high)
    bounds.is_kept, bounds.low, bounds.high = True, value.low, value.high
    error = at_midpoint.high - at_midpoint.low
    is_rounding = has_value and error <= 1e-9 * max(abs(state.upper_bound), 1.0) < math.inf
    bounds.rounding_error = error if is_rounding else 0.0
    heap.push(state.queue, _priority(state, sides, value.low), number)


@shared_kernel
def _test_derivatives(state: IntervalState, sides: Sides, regularity: Regularity) -> _BoxFate:
    """Where the function is monotone or concave, only a face on the domain's edge can stay.

    The slides discard such faces too, and with them every minimum on the edge.
    """
    f, domain, fate = state.f, state.domain, _BoxFate.UNCHANGED
    tests_convexity = state.uses_convexity and regularity == SMOOTH
    for axis in range(len(sides) if regularity >= LIPSCHITZ else 0):
        side = sides[axis]
        keeps_low, keeps_high = side.low == domain[axis].low, side.high == domain[axis].high
        if state.uses_monotonicity and first_derivative(f, axis).low > 0:
            keeps_high = False
        elif state.uses_monotonicity and first_derivative(f, axis).high < 0:
            keeps_low = False
        elif not (tests_convexity and second_derivative(f, axis).high < 0):
            continue
        if not (keeps_low or keeps_high):
            return _BoxFate.DISCARDED
        if keeps_low != keeps_high and side.low < side.high:
            side.low = side.high = side.low if keeps_low else side.high
            fate = _BoxFate.REDUCED_TO_A_FACE
    return fate


@shared_kernel
def _centred_form(state: IntervalState, sides: Sides, at_midpoint: RealInterval) -> RealInterval:
    """f(m) + Σ ∂ᵢf(X)·(Xᵢ − mᵢ), where the midpoint m is in `state.point`."""
    total = at_midpoint
    for axis in range(len(sides)):
        offset = iv.add(load(sides[axis]), iv.negate(load(state.point[axis])))
        total = iv.add(total, iv.multiply(first_derivative(state.f, axis), offset))
    return total


@shared_kernel
def _priority(state: IntervalState, sides: Sides, lower_bound: float) -> float:
    if lower_bound > -_UNBOUNDED:
        return -lower_bound
    # Of the boxes with no bound, the largest come first, so that none is followed for ever.
    width = width_of(sides[max(longest_axis(sides, state.domain), 0)])
    return _UNBOUNDED * (2000 + math.log2(width + 1e-300))


@shared_kernel
def _try_midpoint(state: IntervalState, sides: Sides) -> tuple[RealInterval, bool]:
    """The enclosure at a box's midpoint, and whether there is a value. It may lower f̃."""
    point = state.point
    for axis in range(len(sides)):
        point[axis].low = point[axis].high = midpoint_of(sides[axis])
    value, regularity = enclose(state.f, point, False)
    _keep_if_best(state, point, value, regularity)
    return value, regularity >= DEFINED


@shared_kernel
def _try_simplest_point(state: IntervalState, sides: Sides) -> None:
    """Where the slope has no bound, as of x^0.1 at 0, no midpoint comes near the edge's value."""
    point = state.point
    for axis in range(len(sides)):
        point[axis].low = point[axis].high = simplest_in(sides[axis].low, sides[axis].high)
    value, regularity = enclose_exactly(state.f, point)
    _keep_if_best(state, point, value, regularity)


@shared_kernel
def _keep_if_best(
    state: IntervalState, point: Sides, value: RealInterval, regularity: Regularity
) -> None:
    if regularity >= DEFINED and value.high < state.upper_bound:
        state.upper_bound = value.high
        for axis in range(len(point)):
            state.best_point[axis] = point[axis].low
