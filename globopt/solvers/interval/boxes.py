"""Intervals in memory, and boxes, which are arrays of them."""

import numpy as np

from globopt.native.arrays import Array
from globopt.native.compiler import kernel, shared_kernel
from globopt.native.struct import Row
from globopt.solvers.interval.arithmetic import RealInterval


class Ends(Row):
    """A `RealInterval` as the element of an array."""

    low: float
    high: float


Sides = Array[Ends]
"""A box: an interval for each variable."""

_LEAST_RELATIVE_WIDTH = 2.0**-80


def as_ends(pairs: np.ndarray) -> np.ndarray:
    """From an array of floats whose last axis is (low, high)."""
    return np.ascontiguousarray(pairs, float).view(Ends.dtype)[..., 0]


def as_pairs(ends: np.ndarray) -> np.ndarray:
    return ends[..., None].view(float)


@kernel
def load(ends: Ends) -> RealInterval:
    return RealInterval(ends.low, ends.high)


@kernel
def store(ends: Ends, a: RealInterval) -> None:
    ends.low, ends.high = a.low, a.high


@kernel
def width_of(side: Ends) -> float:
    return side.high - side.low


@kernel
def midpoint_of(side: Ends) -> float:
    return min(max(side.low / 2 + side.high / 2, side.low), side.high)


@shared_kernel
def longest_axis(sides: Sides, domain: Sides) -> int:
    """Of those along which the box can be split, or −1."""
    longest, greatest = -1, 0.0
    for axis in range(len(sides)):
        side, whole = sides[axis], domain[axis]
        least = _LEAST_RELATIVE_WIDTH * whole.high - _LEAST_RELATIVE_WIDTH * whole.low
        if side.low < midpoint_of(side) < side.high and width_of(side) > max(greatest, least):
            longest, greatest = axis, width_of(side)
    return longest
