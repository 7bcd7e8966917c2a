"""The search domain: a lower and an upper bound for each variable."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from globopt.errors import InputError

_FORM = "bounds must be a (lower, upper) pair for each variable, such as [(-5, 5), (0, 1)]"


@dataclass(frozen=True, eq=False)
class Box:
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def checked(cls, bounds: Any) -> Self:
        """From a sequence of pairs or a `scipy.optimize.Bounds`."""
        if hasattr(bounds, "lb"):
            bounds = zip(*np.broadcast_arrays(bounds.lb, bounds.ub), strict=True)
        if isinstance(bounds, str) or not np.iterable(bounds):
            raise InputError(f"{_FORM}, not {bounds!r}.")
        pairs = [_checked_pair(pair, f"x[{axis}]") for axis, pair in enumerate(bounds)]
        if not pairs:
            raise InputError(f"The bounds are empty: {_FORM}.")
        lower, upper = np.array(pairs).T.copy()
        return cls(lower, upper)

    @property
    def dimension(self) -> int:
        return len(self.lower)

    @property
    def free_axes(self) -> np.ndarray:
        """The variables to search over. Equal bounds fix the others."""
        return np.flatnonzero(self.lower < self.upper)


def _checked_pair(pair: Any, variable: str) -> tuple[float, float]:
    try:
        if isinstance(pair, str):
            raise TypeError
        lower, upper = (float(bound) for bound in pair)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The bounds of {variable} are {pair!r}: {_FORM}.") from None
    if not (math.isfinite(lower) and math.isfinite(upper)):
        raise InputError(f"The bounds of {variable} must be finite, not ({lower}, {upper}).")
    if lower > upper:
        raise InputError(f"The bounds of {variable} are reversed: write ({upper}, {lower}).")
    return lower, upper
