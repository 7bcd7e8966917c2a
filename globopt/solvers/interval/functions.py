"""The functions of one argument: their enclosures, their derivatives', and where both hold."""

import math

import numpy as np

from globopt.native.compiler import shared_kernel
from globopt.solvers.interval import arithmetic as iv
from globopt.solvers.interval.arithmetic import LIBRARY, ONE, WHOLE, ZERO, Span

NAMES = (
    *("negate", "reciprocal", "whole_power", "abs", "sqrt", "cbrt", "exp", "log"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)
_NEGATE, _RECIPROCAL, _WHOLE_POWER, _ABS, _SQRT, _CBRT, _EXP, _LOG = range(8)
_SIN, _COS, _TAN, _ASIN, _ACOS, _ATAN, _SINH, _COSH, _TANH = range(8, len(NAMES))

# What is proved of a function on a box. From LIPSCHITZ up it holds a little beyond the box too.
NOWHERE, IN_PART, EVERYWHERE, LIPSCHITZ, SMOOTH = range(5)
_TWO, _THREE = (2.0, 2.0), (3.0, 3.0)


@shared_kernel
def value(function: int, a: Span, exponent: int) -> tuple[Span, int]:
    low, high = a
    holds_zero = low <= 0 <= high
    if function == _NEGATE:
        return iv.negate(a), SMOOTH
    if function == _WHOLE_POWER:
        return iv.whole_power(a, exponent), SMOOTH
    if function in (_SIN, _COS):
        return iv.wave(a, function == _SIN), SMOOTH
    if function == _RECIPROCAL:
        return iv.reciprocal(a), NOWHERE if a == ZERO else IN_PART if holds_zero else SMOOTH
    if function == _ABS:
        return iv.absolute(a), LIPSCHITZ if holds_zero else SMOOTH
    if function == _EXP:
        return iv.exp(a), SMOOTH
    if function == _LOG:
        return iv.log(a), NOWHERE if high <= 0 else IN_PART if low <= 0 else SMOOTH
    if function == _SQRT:
        return iv.sqrt(a), _on_closed_domain(a, 0.0, math.inf)
    if function == _TAN:
        first, last = iv.turns(a, 0.5) if iv.absolute(a)[1] < 1e14 else ZERO
        if first <= last:
            return WHOLE, IN_PART
        return iv.outward(math.tan(low), math.tan(high), LIBRARY), SMOOTH
    if function in (_ASIN, _ACOS):
        low, high = iv.within(a, -1.0, 1.0)
        ends = (
            (math.asin(low), math.asin(high))
            if function == _ASIN
            else (math.acos(high), math.acos(low))
        )
        return iv.outward(ends[0], ends[1], LIBRARY), _on_closed_domain(a, -1.0, 1.0)
    if function == _CBRT:
        # Numba takes it as a power, whose rounded 1/3 costs up to 250 roundings.
        return iv.outward(
            np.cbrt(low), np.cbrt(high), 64 * LIBRARY
        ), EVERYWHERE if holds_zero else SMOOTH
    if function == _ATAN:
        return iv.outward(math.atan(low), math.atan(high), LIBRARY), SMOOTH
    if function == _SINH:
        return iv.outward(math.sinh(low), math.sinh(high), LIBRARY), SMOOTH
    if function == _TANH:
        return iv.within(iv.outward(math.tanh(low), math.tanh(high), LIBRARY), -1.0, 1.0), SMOOTH
    return _cosh(a), SMOOTH


@shared_kernel
def derivatives(function: int, a: Span, v: Span, exponent: int) -> tuple[Span, Span]:
    """The first and the second, where `v` encloses the value and is at least Lipschitz."""
    if function == _NEGATE:
        return iv.negate(ONE), ZERO
    if function == _WHOLE_POWER:
        n, less = (exponent * 1.0, exponent * 1.0), (exponent - 1.0, exponent - 1.0)
        second = iv.multiply(iv.multiply(n, less), iv.whole_power(a, max(exponent - 2, 0)))
        return iv.multiply(n, iv.whole_power(a, max(exponent - 1, 0))), second
    if function == _SIN:
        return iv.wave(a, False), iv.negate(v)
    if function == _COS:
        return iv.negate(iv.wave(a, True)), iv.negate(v)
    if function == _RECIPROCAL:
        return iv.negate(_square(v)), iv.multiply(_TWO, iv.whole_power(v, 3))
    if function == _ABS:
        return (1.0 if a[0] > 0 else -1.0, -1.0 if a[1] < 0 else 1.0), ZERO
    if function == _EXP:
        return v, v
    if function == _LOG:
        return iv.reciprocal(a), iv.negate(_square(iv.reciprocal(a)))
    if function == _SQRT:
        first = iv.reciprocal(iv.multiply(_TWO, v))
        return first, iv.negate(iv.multiply(_TWO, iv.whole_power(first, 3)))
    if function == _CBRT:
        first = iv.reciprocal(iv.multiply(_THREE, _square(v)))
        return first, iv.negate(iv.multiply(iv.multiply(_TWO, _square(first)), iv.reciprocal(v)))
    if function in (_TAN, _TANH):
        sign = ONE if function == _TAN else iv.negate(ONE)
        first = iv.add(ONE, iv.multiply(sign, _square(v)))
        return first, iv.multiply(iv.multiply(sign, _TWO), iv.multiply(v, first))
    if function in (_ASIN, _ACOS):
        first = iv.reciprocal(iv.sqrt(iv.add(ONE, iv.negate(_square(a)))))
        first = first if function == _ASIN else iv.negate(first)
        return first, iv.multiply(a, iv.whole_power(first, 3))
    if function == _ATAN:
        first = iv.reciprocal(iv.add(ONE, _square(a)))
        return first, iv.negate(iv.multiply(iv.multiply(_TWO, a), _square(first)))
    if function == _SINH:
        return _cosh(a), v
    return iv.outward(math.sinh(a[0]), math.sinh(a[1]), LIBRARY), v


@shared_kernel
def power(base: Span, exponent: Span) -> tuple[Span, int]:
    """For an exponent that is not known to be whole. Below zero only whole ones give a value."""
    if base[0] < 0 and np.floor(exponent[1]) >= exponent[0]:
        size = iv.exp(iv.multiply(exponent, iv.log(iv.absolute(base))))[1]
        return (-size, size), IN_PART
    proved = _on_closed_domain(base, 0.0, math.inf)
    if base[0] == 0 and exponent[0] <= 0:
        proved = IN_PART
    return iv.exp(iv.multiply(exponent, iv.log(base))), proved


@shared_kernel
def _on_closed_domain(a: Span, low: float, high: float) -> int:
    if a[1] < low or a[0] > high:
        return NOWHERE
    if a[0] < low or a[1] > high:
        return IN_PART
    return EVERYWHERE if a[0] == low or a[1] == high else SMOOTH


@shared_kernel
def _cosh(a: Span) -> Span:
    size = iv.absolute(a)
    return iv.outward(math.cosh(size[0]), math.cosh(size[1]), LIBRARY)


@shared_kernel
def _square(a: Span) -> Span:
    return iv.whole_power(a, 2)
