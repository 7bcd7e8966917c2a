"""Functions of floats that give the same result compiled and in checked mode.

Compiled, `math.sqrt(-1)` is NaN and `math.exp(1000)` is ∞, and Python raises on both. And Python's
own floats, which `math` returns, raise on a division by zero. Where that can happen, use these.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from globopt.native.mode import IS_CHECKED

Function = TypeVar("Function", bound=Callable[..., float])


def _never_raising(function: Function, in_numpy: Callable[..., Any]) -> Function:
    def checked(*arguments: float) -> float:
        try:  # NumPy's own functions may round otherwise than the C library's
            return np.float64(function(*arguments))
        except (ValueError, OverflowError):
            return np.float64(in_numpy(*map(np.float64, arguments)))

    return cast(Function, checked) if IS_CHECKED else function


sqrt = _never_raising(math.sqrt, np.sqrt)
exp = _never_raising(math.exp, np.exp)
log = _never_raising(math.log, np.log)
pow = _never_raising(math.pow, np.power)
asin = _never_raising(math.asin, np.arcsin)
acos = _never_raising(math.acos, np.arccos)
sinh = _never_raising(math.sinh, np.sinh)
cosh = _never_raising(math.cosh, np.cosh)
# Numba compiles only NumPy's, and LLVM turns that into the C library's.
cbrt: Callable[[float], float] = math.cbrt if IS_CHECKED else np.cbrt
divide: Callable[[float, float], float] = np.divide if IS_CHECKED else operator.truediv
# Use it for `2 ** x` and `0.5 ** x`: LLVM turns those into it, and it rounds otherwise than `pow`.
exp2: Callable[[float], float] = _never_raising(math.exp2, np.exp2) if IS_CHECKED else np.exp2


def _whole_power(base: float, exponent: int) -> float:
    result = np.float64(1)
    while exponent:
        if exponent & 1:
            result *= base
        base, exponent = base * base, exponent >> 1
    return result


whole_power: Callable[[float, int], float] = _whole_power if IS_CHECKED else operator.pow
"""`base ** exponent` for an exponent ≥ 0, which compiled code finds by repeated squaring."""
