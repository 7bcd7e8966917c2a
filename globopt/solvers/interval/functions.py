"""The range of each operation over intervals, and what is proved of it there."""

import math
from enum import IntEnum

import numpy as np

from globopt.native import ieee
from globopt.native.compiler import shared_kernel
from globopt.solvers.interval import arithmetic as iv
from globopt.solvers.interval.arithmetic import LIBRARY_ERROR, RealInterval
from globopt.solvers.interval.operations import Operation


class Regularity(IntEnum):
    """What is proved of a function on a box. From LIPSCHITZ up it holds a little beyond it too."""

    UNDEFINED = 0
    PARTLY_DEFINED = 1
    DEFINED = 2
    LIPSCHITZ = 3
    SMOOTH = 4


UNDEFINED, PARTLY_DEFINED, DEFINED, LIPSCHITZ, SMOOTH = Regularity


@shared_kernel
def unary(operation: Operation, a: RealInterval, exponent: int) -> tuple[RealInterval, Regularity]:
    low, high = a
    holds_zero = low <= 0 <= high
    if operation == Operation.NEGATE:
        return iv.negate(a), SMOOTH
    if operation == Operation.WHOLE_POWER:
        return iv.whole_power(a, exponent), SMOOTH
    if operation in (Operation.SIN, Operation.COS):
        return iv.sin_or_cos(a, operation == Operation.SIN), SMOOTH
    if operation == Operation.RECIPROCAL:
        regularity = UNDEFINED if iv.is_zero(a) else PARTLY_DEFINED if holds_zero else SMOOTH
        return iv.reciprocal(a), regularity
    if operation == Operation.ABS:
        return iv.absolute(a), LIPSCHITZ if holds_zero else SMOOTH
    if operation == Operation.EXP:
        return iv.exp(a), SMOOTH
    if operation == Operation.LOG:
        return iv.log(a), UNDEFINED if high <= 0 else PARTLY_DEFINED if low <= 0 else SMOOTH
    if operation == Operation.SQRT:
        return iv.sqrt(a), _on_closed_domain(a, 0.0, math.inf)
    if operation == Operation.TAN:
        return _tan(a)
    if operation in (Operation.ASIN, Operation.ACOS):
        low, high = iv.clip(a, -1.0, 1.0)
        if operation == Operation.ASIN:
            angles = iv.outward(ieee.asin(low), ieee.asin(high), LIBRARY_ERROR)
        else:
            angles = iv.outward(ieee.acos(high), ieee.acos(low), LIBRARY_ERROR)
        return angles, _on_closed_domain(a, -1.0, 1.0)
    if operation == Operation.CBRT:
        # Numba may take it as a power, whose rounded 1/3 costs up to 250 roundings.
        roots = iv.outward(ieee.cbrt(low), ieee.cbrt(high), 64 * LIBRARY_ERROR)
        return roots, DEFINED if holds_zero else SMOOTH
    if operation == Operation.ATAN:
        return iv.outward(math.atan(low), math.atan(high), LIBRARY_ERROR), SMOOTH
    if operation == Operation.SINH:
        return iv.sinh(a), SMOOTH
    if operation == Operation.COSH:
        return iv.cosh(a), SMOOTH
    return iv.clip(iv.outward(math.tanh(low), math.tanh(high), LIBRARY_ERROR), -1.0, 1.0), SMOOTH


@shared_kernel
def binary(
    operation: Operation, a: RealInterval, b: RealInterval
) -> tuple[RealInterval, Regularity]:
    if operation == Operation.ADD:
        return iv.add(a, b), SMOOTH
    if operation == Operation.MULTIPLY:
        return iv.multiply(a, b), SMOOTH
    if operation == Operation.POW:
        return _power(a, b)
    regularity = SMOOTH if iv.are_disjoint(a, b) else LIPSCHITZ
    if operation == Operation.MIN:
        return RealInterval(min(a.low, b.low), min(a.high, b.high)), regularity
    return RealInterval(max(a.low, b.low), max(a.high, b.high)), regularity


@shared_kernel
def _tan(a: RealInterval) -> tuple[RealInterval, Regularity]:
    first_pole, last_pole = iv.multiples_of_pi(a, 0.5)
    if iv.absolute(a).high < iv.LARGEST_ANGLE and first_pole > last_pole:
        return iv.outward(math.tan(a.low), math.tan(a.high), LIBRARY_ERROR), SMOOTH
    return iv.REAL_LINE, PARTLY_DEFINED


@shared_kernel
def _power(base: RealInterval, exponent: RealInterval) -> tuple[RealInterval, Regularity]:
    """For an exponent that is not known to be whole. Below zero only whole ones give a value."""
    if base.low < 0 and np.floor(exponent.high) >= exponent.low:
        size = iv.exp(iv.multiply(exponent, iv.log(iv.absolute(base)))).high
        return RealInterval(-size, size), PARTLY_DEFINED
    regularity = _on_closed_domain(base, 0.0, math.inf)
    if base.low == 0 and exponent.low <= 0:
        regularity = PARTLY_DEFINED
    return iv.exp(iv.multiply(exponent, iv.log(base))), regularity


@shared_kernel
def _on_closed_domain(a: RealInterval, low: float, high: float) -> Regularity:
    if a.high < low or a.low > high:
        return UNDEFINED
    if a.low < low or a.high > high:
        return PARTLY_DEFINED
    return DEFINED if a.low == low or a.high == high else SMOOTH
