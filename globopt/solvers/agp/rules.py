"""The formulas of AGP, each for one interval (xᵢ₋₁, xᵢ) of the curve.

An end whose value is NaN has no value. That is so at x = 0 and x = 1, which are never tried, and
wherever the objective was not finite; the paper's rules for the outer intervals serve both.
"""

import math

from globopt.native import ieee
from globopt.native.compiler import kernel
from globopt.native.struct import Row
from globopt.solvers.agp.position import Position, distance


class Interval(Row):
    """It carries both of its ends, so that splitting it touches no other."""

    start_high: int
    start_low: int
    end_high: int
    end_low: int
    left_value: float
    right_value: float


# Keeps both parts of a split interval longer than zero, however near r is to 1.
_LARGEST_SHIFT = 0.5 - 2.0**-10


@kernel
def ends_of(interval: Interval) -> tuple[Position, Position]:
    return (interval.start_high, interval.start_low), (interval.end_high, interval.end_low)


@kernel
def length_of(interval: Interval) -> float:
    return distance(*ends_of(interval))


@kernel
def delta_of(interval: Interval, dimension: int) -> float:
    """Δ, the N-th root of the length."""
    length = length_of(interval)
    return length if dimension == 1 else math.pow(length, 1 / dimension)


@kernel
def slope_of(interval: Interval, delta: float) -> float:
    """Step 2: this interval's part in μ. NaN if an end has no value."""
    return abs(interval.right_value - interval.left_value) / delta


@kernel
def characteristic(
    interval: Interval, delta: float, constant: float, origin: float, worst: float
) -> float:
    """Step 3: R, where `constant` is M.

    Values are measured from `origin`. That moves every R alike, and keeps a large offset in the
    objective from swamping Δ. An interval with no value at all counts as level at `worst`.
    """
    left = (interval.left_value - origin) / constant
    right = (interval.right_value - origin) / constant
    if not math.isnan(left + right):
        return delta + (right - left) * (right - left) / delta - 2 * (right + left)
    if not math.isnan(left):
        return 2 * delta - 4 * left
    if not math.isnan(right):
        return 2 * delta - 4 * right
    return delta - 4 * (worst - origin) / constant


@kernel
def shift_of(interval: Interval, slope: float, reliability: float, dimension: int) -> float:
    """Step 5: how far past the interval's middle the new trial goes, where `slope` is μ."""
    rise = interval.right_value - interval.left_value
    if math.isnan(rise) or slope == 0:
        return 0.0
    size = ieee.whole_power(abs(rise) / slope, dimension) / (2 * reliability)
    return -math.copysign(min(size, _LARGEST_SHIFT * length_of(interval)), rise)
