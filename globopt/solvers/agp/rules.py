"""The formulas of AGP, each for one interval (xᵢ₋₁, xᵢ) of the curve.

An end whose value is NaN has no value. That is so at x = 0 and x = 1, which are never tried, and
wherever the objective was not finite; the paper's rules for the outer intervals serve both.
"""

import math

from globopt.native.compiler import kernel
from globopt.native.intrinsics import Record
from globopt.native.memory import DOUBLE, INTEGER, layout

# An interval carries both of its ends, so that splitting it touches no other.
INTERVAL = layout(
    start_high=INTEGER,
    start_low=INTEGER,
    length=DOUBLE,
    delta=DOUBLE,  # Δ, the N-th root of the length
    left_value=DOUBLE,
    right_value=DOUBLE,
)

# Keeps both parts of a split interval longer than zero, however near r is to 1.
_LARGEST_SHIFT = 0.5 - 2.0**-10


@kernel
def delta_of(length: float, dimension: int) -> float:
    if dimension == 1:
        return length
    if dimension == 2:
        return math.sqrt(length)
    if dimension == 4:
        return math.sqrt(math.sqrt(length))
    return math.pow(length, 1 / dimension)


@kernel
def slope_of(interval: Record) -> float:
    """Step 2: this interval's part in μ. NaN if an end has no value."""
    return float(abs(interval.right_value - interval.left_value) / interval.delta)


@kernel
def characteristic(interval: Record, constant: float, origin: float, worst: float) -> float:
    """Step 3: R, where `constant` is M.

    Values are measured from `origin`. That moves every R alike, and keeps a large offset in the
    objective from swamping Δ. An interval with no value at all counts as level at `worst`.
    """
    delta: float = interval.delta
    left: float = (interval.left_value - origin) / constant
    right: float = (interval.right_value - origin) / constant
    if not math.isnan(left + right):
        return delta + (right - left) * (right - left) / delta - 2 * (right + left)
    if not math.isnan(left):
        return 2 * delta - 4 * left
    if not math.isnan(right):
        return 2 * delta - 4 * right
    return delta - 4 * (worst - origin) / constant


@kernel
def next_offset(interval: Record, slope: float, reliability: float, dimension: int) -> float:
    """Step 5: how far from the interval's start the new trial goes, where `slope` is μ."""
    length: float = interval.length
    rise = interval.right_value - interval.left_value
    if math.isnan(rise) or slope == 0:
        return length / 2
    shift = min((abs(rise) / slope) ** dimension / (2 * reliability), _LARGEST_SHIFT * length)
    # The shorter part is the rest of the longer, which is exact: no length ever drifts.
    longer: float = length / 2 + shift
    return length - longer if rise > 0 else longer
