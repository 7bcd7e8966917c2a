"""A program's data: plain arrays, or exact fractions where a float would change a number."""

import math
import re
from fractions import Fraction
from typing import Any

import numpy as np

from globopt.errors import InputError

# Fraction would work out a power of ten of any size.
_VAST_EXPONENT = re.compile(r"[eE][-+]?0*[1-9][\d_]{3}")


def as_array(given: Any, name: str, dimensions: int) -> np.ndarray:
    """Finite numbers. Text such as "0.1" or "1/3", fractions and long integers stay exact."""
    if hasattr(given, "toarray"):
        given = given.toarray()
    is_plain = isinstance(given, np.ndarray) and given.dtype.kind in "fb"
    array = np.asarray(given, dtype=float if is_plain else object)
    if dimensions == 1:  # SciPy takes a lone number and a column too
        array = np.atleast_1d(array.squeeze())
    if array.ndim != dimensions:
        form = "a list of numbers" if dimensions == 1 else "a table with rows of one length"
        raise InputError(f"{name} must be {form}.")
    if not is_plain:
        exact = [as_exact(number, name) for number in array.flat]
        is_plain = all(float(number) == number for number in exact)
        array = np.array(exact, dtype=float if is_plain else object).reshape(array.shape)
    if array.size and not -math.inf < array.min() <= array.max() < math.inf:
        raise InputError(f"{name} must hold finite numbers.")
    return array


def as_exact(number: Any, name: str) -> Fraction | float:
    """A float stays one, since it is exact as it stands."""
    try:
        if isinstance(number, float | np.floating):
            if math.isnan(number):
                raise ValueError
            return float(number)
        if _VAST_EXPONENT.search(str(number)):
            raise OverflowError
        exact = Fraction(int(number) if isinstance(number, np.integer) else number)
        float(exact)
    except (TypeError, ValueError, ZeroDivisionError, OverflowError):
        raise InputError(f"{name} holds {number!r}, which is no number in float's range.") from None
    return exact


def as_bounds(given: Any, count: int | None) -> tuple[np.ndarray, np.ndarray]:
    """One pair for all `count` variables or a pair for each, with None for no bound."""
    if hasattr(given, "lb"):
        given = np.column_stack(np.broadcast_arrays(given.lb, given.ub))
    pairs = np.array(given, dtype=object)
    if count and pairs.shape in ((2,), (1, 2)):
        pairs = np.tile(pairs, (count, 1))
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise InputError("bounds must be a (lower, upper) pair for each variable.")
    if count and len(pairs) != count:
        fault = f"x[{len(pairs)}] has none" if len(pairs) < count else f"there is no x[{count}]"
        raise InputError(f"bounds has {len(pairs)} pairs for {count} variables: {fault}.")
    for axis, pair in enumerate(pairs):
        for side, none in enumerate((-math.inf, math.inf)):
            pair[side] = none if pair[side] is None else as_exact(pair[side], f"x[{axis}]'s bound")
        if pair[0] > pair[1] or math.inf in (pair[0], -pair[1]):
            raise InputError(f"The bounds of x[{axis}] are reversed, or leave it no value.")
    return pairs[:, 0], pairs[:, 1]
