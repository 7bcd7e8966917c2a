"""Operations on single points whose results are floats, and so need no widening.

At the edge of a root's domain the least widening matters: it takes 1 − x² below zero at x = 1.
"""

import math

from globopt.native.compiler import shared_kernel
from globopt.solvers.interval.arithmetic import RealInterval
from globopt.solvers.interval.operations import Operation

_ZERO_AT_ZERO = tuple(Operation[f] for f in ("CBRT", "SIN", "TAN", "ASIN", "ATAN", "SINH", "TANH"))
_ONE_AT_ZERO = (Operation.EXP, Operation.COS, Operation.COSH)
_ZERO_AT_ONE = (Operation.LOG, Operation.ACOS)
_LARGEST_EXPONENT = 64


@shared_kernel
def simplest_in(low: float, high: float) -> float:
    """The number with the fewest binary digits: 0, 1 or 0.25 sooner than their neighbours."""
    if low <= 0 <= high:
        return 0.0
    near, far = min(abs(low), abs(high)), max(abs(low), abs(high))
    step = math.ldexp(0.5, math.frexp(far)[1])
    while far - far % step < near:
        step /= 2
    return math.copysign(far - far % step, high)


@shared_kernel
def unary(operation: Operation, a: RealInterval, exponent: int) -> float:
    """NaN where the value is not known to be a float."""
    x = _point(a)
    if operation == Operation.WHOLE_POWER and exponent <= _LARGEST_EXPONENT:
        power = 1.0
        for _ in range(exponent):
            power = _product(power, x)
        return power
    if operation == Operation.RECIPROCAL and x != 0 and _product(1 / x, x) == 1:
        return 1 / x
    if operation == Operation.SQRT and x >= 0 and _product(math.sqrt(x), math.sqrt(x)) == x:
        return math.sqrt(x)
    if (x == 0 and operation in _ZERO_AT_ZERO) or (x == 1 and operation in _ZERO_AT_ONE):
        return 0.0
    return 1.0 if x == 0 and operation in _ONE_AT_ZERO else math.nan


@shared_kernel
def binary(operation: Operation, a: RealInterval, b: RealInterval) -> float:
    """Likewise."""
    x, y = _point(a), _point(b)
    if operation == Operation.ADD and (x + y) - x == y and (x + y) - y == x:
        return x + y
    if operation == Operation.POW and (x == 1 or (x == 0 and b.low > 0)):
        return abs(x)
    return _product(x, y) if operation == Operation.MULTIPLY else math.nan


@shared_kernel
def _point(a: RealInterval) -> float:
    return a.low if a.low == a.high else math.nan


@shared_kernel
def _product(x: float, y: float) -> float:
    return x * y if _is_short(x) and _is_short(y) else math.nan


@shared_kernel
def _is_short(x: float) -> bool:
    """With half the digits and half the range of a float, so that a product of two is one."""
    return x == 0 or (1e-150 < abs(x) < 1e150 and math.frexp(x)[0] * 2.0**26 % 1 == 0)
