"""Step 4.3 of Algorithm 4: the midpoint, monotonicity and convexity tests, and the centred form."""

import math

from globopt.native import heap
from globopt.native.compiler import shared_kernel
from globopt.native.intrinsics import Address, Record, doubles_at
from globopt.solvers.interval import arithmetic as iv
from globopt.solvers.interval.boxes import box_at, longest_side, middle_of, sides_of
from globopt.solvers.interval.enclosure import curvature, enclose, enclose_exactly, slope
from globopt.solvers.interval.exact import simplest_in
from globopt.solvers.interval.functions import EVERYWHERE, LIPSCHITZ, NOWHERE, SMOOTH

_UNBOUNDED = 1e300
_PASSED, _NARROWED, _DISCARDED = range(3)


@shared_kernel
def examine(state: Record, number: int) -> None:
    """Step 4.3: put a box through the tests, and into L if it passes them."""
    box, sides = box_at(state, number), sides_of(state, number)
    box.is_kept, state.examined = 0, state.examined + 1
    has_derivatives = bool(state.monotonicity or state.convexity or state.centred)
    value, proved, verdict = iv.ZERO, NOWHERE, _NARROWED
    while verdict == _NARROWED:
        value, proved = enclose(state.machine, sides, has_derivatives)
        if proved == NOWHERE or (state.midpoint and value[0] > state.upper):
            return
        verdict = _by_derivatives(state, sides, proved)
    if verdict == _DISCARDED:
        return

    if proved < LIPSCHITZ:
        _at_the_simplest_point(state, sides)
    at_middle, is_known = _at_the_middle(state, sides)
    if state.centred and proved >= LIPSCHITZ and is_known:
        centred, middle = at_middle, doubles_at(state.middle)
        for axis in range(state.dimension):
            side = doubles_at(sides)[2 * axis], doubles_at(sides)[2 * axis + 1]
            offset = iv.add(side, (-middle[2 * axis], -middle[2 * axis]))
            centred = iv.add(centred, iv.multiply(slope(state.machine, axis), offset))
        value = iv.within(value, centred[0], centred[1])
    box.is_kept, box.low, box.high = 1, value[0], value[1]
    rounding = at_middle[1] - at_middle[0]
    is_rounding = is_known and rounding <= 1e-9 * max(abs(state.upper), 1.0) < math.inf
    box.rounding = rounding if is_rounding else 0.0
    # Of the boxes with no bound, the largest come first, so that none is followed for ever.
    axis = max(longest_side(state, number), 0)
    size = doubles_at(sides)[2 * axis + 1] - doubles_at(sides)[2 * axis]
    priority = (
        -value[0] if value[0] > -_UNBOUNDED else _UNBOUNDED * (2000 + math.log2(size + 1e-300))
    )
    heap.push(state.queue, state.queued, priority, number)
    state.queued += 1


@shared_kernel
def _by_derivatives(state: Record, address: Address, proved: int) -> int:
    """Where the function is monotone or concave, only a face on the domain's edge can stay.

    The slides discard such faces too, and with them every minimum on the edge.
    """
    sides, domain, verdict = doubles_at(address), doubles_at(state.domain), _PASSED
    for axis in range(state.dimension if proved >= LIPSCHITZ else 0):
        low, high = sides[2 * axis], sides[2 * axis + 1]
        has_low, has_high = low == domain[2 * axis], high == domain[2 * axis + 1]
        if state.monotonicity and slope(state.machine, axis)[0] > 0:
            has_high = False
        elif state.monotonicity and slope(state.machine, axis)[1] < 0:
            has_low = False
        elif not (state.convexity and proved == SMOOTH and curvature(state.machine, axis)[1] < 0):
            continue
        if not (has_low or has_high):
            return _DISCARDED
        if has_low != has_high and low < high:
            sides[2 * axis] = sides[2 * axis + 1] = low if has_low else high
            verdict = _NARROWED
    return verdict


@shared_kernel
def _at_the_middle(state: Record, address: Address) -> tuple[iv.Span, bool]:
    """The enclosure at a box's midpoint, and whether there is a value. It may lower f̃."""
    sides, middle = doubles_at(address), doubles_at(state.middle)
    for axis in range(state.dimension):
        middle[2 * axis] = middle[2 * axis + 1] = middle_of(sides[2 * axis], sides[2 * axis + 1])
    value, proved = enclose(state.machine, state.middle, False)
    _keep_if_best(state, value, proved)
    return value, proved >= EVERYWHERE


@shared_kernel
def _at_the_simplest_point(state: Record, address: Address) -> None:
    """Where the slope has no bound, as of x^0.1 at 0, no midpoint comes near the edge's value."""
    sides, point = doubles_at(address), doubles_at(state.middle)
    for axis in range(state.dimension):
        point[2 * axis] = point[2 * axis + 1] = simplest_in(sides[2 * axis], sides[2 * axis + 1])
    value, proved = enclose_exactly(state.machine, state.middle)
    _keep_if_best(state, value, proved)


@shared_kernel
def _keep_if_best(state: Record, value: iv.Span, proved: int) -> None:
    """Of the point in `middle`."""
    if proved >= EVERYWHERE and value[1] < state.upper:
        state.upper = value[1]
        for axis in range(state.dimension):
            doubles_at(state.best)[axis] = doubles_at(state.middle)[2 * axis]
