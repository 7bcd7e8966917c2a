"""Interval arithmetic, rounded outwards. A function's range is taken where it has a value."""

import math
import sys
from typing import NamedTuple

import numpy as np

from globopt.native import ieee
from globopt.native.compiler import shared_kernel


class RealInterval(NamedTuple):
    """An end may be infinite, and then no value reaches it."""

    low: float
    high: float


ZERO, ONE, TWO, THREE = (RealInterval(x, x) for x in (0.0, 1.0, 2.0, 3.0))
REAL_LINE = RealInterval(-math.inf, math.inf)
# Relative errors: of one rounding, and of the C library's functions, taken to be within 4 ulp.
ROUNDING_ERROR, LIBRARY_ERROR = 2.0**-52, 2.0**-49
# Beyond this, floats are too far apart to tell where in its period an angle lies.
LARGEST_ANGLE = 1e14
# The smallest normal number, since arithmetic on smaller ones is many times slower.
_TINY, _HUGE = sys.float_info.min, sys.float_info.max


@shared_kernel
def outward(low: float, high: float, error: float) -> RealInterval:
    low, high = min(low, _HUGE), max(high, -_HUGE)
    return RealInterval(low - max(abs(low) * error, _TINY), high + max(abs(high) * error, _TINY))


@shared_kernel
def clip(a: RealInterval, low: float, high: float) -> RealInterval:
    return RealInterval(max(a.low, low), min(a.high, high))


@shared_kernel
def hull(a: RealInterval, b: RealInterval) -> RealInterval:
    return RealInterval(min(a.low, b.low), max(a.high, b.high))


@shared_kernel
def are_disjoint(a: RealInterval, b: RealInterval) -> bool:
    return a.high < b.low or b.high < a.low


@shared_kernel
def is_zero(a: RealInterval) -> bool:
    return a.low == 0 and a.high == 0


@shared_kernel
def negate(a: RealInterval) -> RealInterval:
    return RealInterval(-a.high, -a.low)


@shared_kernel
def absolute(a: RealInterval) -> RealInterval:
    return RealInterval(max(a.low, -a.high, 0.0), max(-a.low, a.high))


@shared_kernel
def add(a: RealInterval, b: RealInterval) -> RealInterval:
    low, high = a.low + b.low, a.high + b.high
    wide = outward(low, high, ROUNDING_ERROR)
    # A sum that comes to zero is exact, and keeping it so keeps the edge of a root's domain.
    return RealInterval(wide.low if low else 0.0, wide.high if high else 0.0)


@shared_kernel
def multiply(a: RealInterval, b: RealInterval) -> RealInterval:
    if is_zero(a) or is_zero(b):
        return ZERO
    p, q = _times(a.low, b.low), _times(a.low, b.high)
    r, s = _times(a.high, b.low), _times(a.high, b.high)
    low, high = outward(min(p, q, r, s), max(p, q, r, s), ROUNDING_ERROR)
    if (a.low >= 0 and b.low >= 0) or (a.high <= 0 and b.high <= 0):
        low = max(low, 0.0)
    if (a.low >= 0 and b.high <= 0) or (a.high <= 0 and b.low >= 0):
        high = min(high, 0.0)
    return RealInterval(low, high)


@shared_kernel
def _times(x: float, y: float) -> float:
    return x * y if x and y else 0.0  # and not NaN, at an infinite end


@shared_kernel
def reciprocal(a: RealInterval) -> RealInterval:
    if a.low < 0 < a.high:
        return REAL_LINE
    size = absolute(a)
    low, high = ieee.divide(1.0, abs(size.high)), ieee.divide(1.0, abs(size.low))
    inverse = clip(outward(low, high, ROUNDING_ERROR), 0.0, math.inf)
    return inverse if a.low >= 0 else negate(inverse)


@shared_kernel
def square(a: RealInterval) -> RealInterval:
    size = absolute(a)
    return multiply(size, size)


@shared_kernel
def whole_power(a: RealInterval, exponent: int) -> RealInterval:
    """For an exponent of at least 0."""
    if exponent % 2 == 0:
        return _by_squaring(absolute(a), exponent)
    if a.low >= 0 or a.high <= 0:
        return multiply(a, _by_squaring(absolute(a), exponent - 1))
    below, above = RealInterval(0.0, -a.low), RealInterval(0.0, a.high)
    return RealInterval(-_by_squaring(below, exponent).high, _by_squaring(above, exponent).high)


@shared_kernel
def _by_squaring(a: RealInterval, exponent: int) -> RealInterval:
    result, is_one = ONE, True
    while exponent:
        if exponent & 1:
            result, is_one = a if is_one else multiply(result, a), False
        exponent >>= 1
        a = multiply(a, a) if exponent else a
    return result


@shared_kernel
def exp(a: RealInterval) -> RealInterval:
    return clip(outward(ieee.exp(a.low), ieee.exp(a.high), LIBRARY_ERROR), 0.0, math.inf)


@shared_kernel
def log(a: RealInterval) -> RealInterval:
    return outward(ieee.log(max(a.low, 0.0)), ieee.log(max(a.high, 0.0)), LIBRARY_ERROR)


@shared_kernel
def sqrt(a: RealInterval) -> RealInterval:
    roots = outward(ieee.sqrt(max(a.low, 0.0)), ieee.sqrt(a.high), ROUNDING_ERROR)
    return clip(roots, 0.0, math.inf)


@shared_kernel
def sinh(a: RealInterval) -> RealInterval:
    return outward(ieee.sinh(a.low), ieee.sinh(a.high), LIBRARY_ERROR)


@shared_kernel
def cosh(a: RealInterval) -> RealInterval:
    size = absolute(a)
    return outward(ieee.cosh(size.low), ieee.cosh(size.high), LIBRARY_ERROR)


@shared_kernel
def multiples_of_pi(a: RealInterval, phase: float) -> tuple[float, float]:
    """The first and the last whole k for which the interval may hold (k + phase)·π."""
    low, high = outward(a.low / math.pi, a.high / math.pi, LIBRARY_ERROR)
    return np.ceil(low - phase - LIBRARY_ERROR), np.floor(high - phase + LIBRARY_ERROR)


@shared_kernel
def sin_or_cos(a: RealInterval, is_sine: bool) -> RealInterval:
    """Each is 1 at (k + phase)·π for an even k, and −1 for an odd one."""
    if not absolute(a).high < LARGEST_ANGLE:
        return RealInterval(-1.0, 1.0)
    first, last = multiples_of_pi(a, 0.5 if is_sine else 0.0)
    if last > first:
        return RealInterval(-1.0, 1.0)
    if is_sine:
        p, q = math.sin(a.low), math.sin(a.high)
    else:
        p, q = math.cos(a.low), math.cos(a.high)
    low, high = clip(outward(min(p, q), max(p, q), LIBRARY_ERROR), -1.0, 1.0)
    if first == last:
        return RealInterval(low, 1.0) if first % 2 == 0 else RealInterval(-1.0, high)
    return RealInterval(low, high)
