"""Intervals as pairs (low, high), rounded outwards. A function's is over where it has a value.

An end may be infinite, and then no value reaches it.
"""

import math
import sys
from typing import TypeAlias

import numpy as np

from globopt.native.compiler import shared_kernel

Span: TypeAlias = tuple[float, float]

ZERO, ONE, WHOLE = (0.0, 0.0), (1.0, 1.0), (-math.inf, math.inf)
# Of one rounding, and of the C library's functions, which are taken to be within 4 ulp.
EXACT, LIBRARY = 2.0**-52, 2.0**-49
# The smallest normal number, since arithmetic on smaller ones is many times slower.
_TINY, _HUGE = sys.float_info.min, sys.float_info.max


@shared_kernel
def outward(low: float, high: float, error: float) -> Span:
    low, high = min(low, _HUGE), max(high, -_HUGE)
    return low - max(abs(low) * error, _TINY), high + max(abs(high) * error, _TINY)


@shared_kernel
def within(a: Span, low: float, high: float) -> Span:
    return max(a[0], low), min(a[1], high)


@shared_kernel
def hull(a: Span, b: Span) -> Span:
    return min(a[0], b[0]), max(a[1], b[1])


@shared_kernel
def negate(a: Span) -> Span:
    return -a[1], -a[0]


@shared_kernel
def absolute(a: Span) -> Span:
    return max(a[0], -a[1], 0.0), max(-a[0], a[1])


@shared_kernel
def add(a: Span, b: Span) -> Span:
    low, high = a[0] + b[0], a[1] + b[1]
    wide = outward(low, high, EXACT)
    # A sum that comes to zero is exact, and keeping it so keeps the edge of a root's domain.
    return wide[0] if low else 0.0, wide[1] if high else 0.0


@shared_kernel
def multiply(a: Span, b: Span) -> Span:
    if a == ZERO or b == ZERO:
        return ZERO
    p, q, r, s = _times(a[0], b[0]), _times(a[0], b[1]), _times(a[1], b[0]), _times(a[1], b[1])
    low, high = outward(min(p, q, r, s), max(p, q, r, s), EXACT)
    if (a[0] >= 0 and b[0] >= 0) or (a[1] <= 0 and b[1] <= 0):
        low = max(low, 0.0)
    if (a[0] >= 0 and b[1] <= 0) or (a[1] <= 0 and b[0] >= 0):
        high = min(high, 0.0)
    return low, high


@shared_kernel
def _times(x: float, y: float) -> float:
    return x * y if x and y else 0.0  # and not NaN, at an infinite end


@shared_kernel
def reciprocal(a: Span) -> Span:
    if a[0] < 0 < a[1]:
        return WHOLE
    size = absolute(a)
    inverse = within(outward(1 / abs(size[1]), 1 / abs(size[0]), EXACT), 0.0, math.inf)
    return inverse if a[0] >= 0 else negate(inverse)


@shared_kernel
def whole_power(a: Span, exponent: int) -> Span:
    """For an exponent of at least 0."""
    if exponent % 2 == 0:
        return _by_squaring(absolute(a), exponent)
    if a[0] >= 0 or a[1] <= 0:
        return multiply(a, _by_squaring(absolute(a), exponent - 1))
    return -_by_squaring((0.0, -a[0]), exponent)[1], _by_squaring((0.0, a[1]), exponent)[1]


@shared_kernel
def _by_squaring(a: Span, exponent: int) -> Span:
    result, is_one = ONE, True
    while exponent:
        if exponent & 1:
            result, is_one = a if is_one else multiply(result, a), False
        exponent >>= 1
        a = multiply(a, a) if exponent else a
    return result


@shared_kernel
def exp(a: Span) -> Span:
    return within(outward(math.exp(a[0]), math.exp(a[1]), LIBRARY), 0.0, math.inf)


@shared_kernel
def log(a: Span) -> Span:
    return outward(math.log(max(a[0], 0.0)), math.log(max(a[1], 0.0)), LIBRARY)


@shared_kernel
def sqrt(a: Span) -> Span:
    return within(outward(math.sqrt(max(a[0], 0.0)), math.sqrt(a[1]), EXACT), 0.0, math.inf)


@shared_kernel
def turns(a: Span, phase: float) -> Span:
    """The first and the last whole k for which the interval may hold (k + phase)·π."""
    low, high = outward(a[0] / math.pi, a[1] / math.pi, LIBRARY)
    return np.ceil(low - phase - LIBRARY), np.floor(high - phase + LIBRARY)


@shared_kernel
def wave(a: Span, is_sine: bool) -> Span:
    """The sine or the cosine. Each peaks at an even turn, and has its trough at an odd one."""
    if not absolute(a)[1] < 1e14:
        return -1.0, 1.0
    first, last = turns(a, 0.5 if is_sine else 0.0)
    if last > first:
        return -1.0, 1.0
    p, q = (math.sin(a[0]), math.sin(a[1])) if is_sine else (math.cos(a[0]), math.cos(a[1]))
    low, high = within(outward(min(p, q), max(p, q), LIBRARY), -1.0, 1.0)
    if first == last:
        return (low, 1.0) if first % 2 == 0 else (-1.0, high)
    return low, high
