"""A count of the work in Antonova's program, which departs from her text too far to be a solver.

A search returns the right end of the interval that it would try next, and not its best trial. And
it chooses the last interval whose characteristic is above its left neighbour's, not the greatest.
"""

from collections.abc import Callable
from typing import NamedTuple

import numba
import numpy as np

from globopt.native.compiler import kernel

_R, _EPS, _POINTS = 2.0, 1e-4, 1000
_REACH = {1: 15.0, 5: 10.0, 6: 1000.0, 10: 1000.0}

# From the test, the strip's bounds, x and y: a value, and the trials and characteristics it took.
_Level = Callable[[int, float, float, float, float], tuple[float, int, int]]


class StripCounts(NamedTuple):
    trials: int
    characteristics: int
    """She computes that of every interval at every step, so a level of k points takes k²/2."""


def counts_by_strip(test: int, strips: int, *, truncate: bool = False) -> list[StripCounts]:
    edges = np.linspace(-_REACH[test], _REACH[test], strips + 1)
    edges = np.trunc(edges) if truncate else edges
    return [
        StripCounts(*_over_x(test, edges[k], edges[k + 1], 0.0, 0.0)[1:]) for k in range(strips)
    ]


@kernel
def _trial(test: int, _lower: float, _upper: float, x: float, y: float) -> tuple[float, int, int]:
    if test == 6:
        return (x + 2 * y - 7) ** 2 + (2 * x + y - 5) ** 2, 1, 0
    if test == 10:
        return 2 * x**2 - 1.05 * x**4 + x**6 / 6 + x * y + y**2, 1, 0
    return 4 * x**2 + 8 * y**3 + 16 * x, 1, 0


@kernel
def _chosen(at: np.ndarray, values: np.ndarray, count: int, m: float) -> int:
    """The right end of the interval to try."""
    to_the_right = -np.inf
    for end in range(count - 1, 0, -1):
        span, rise = m * (at[end] - at[end - 1]), values[end] - values[end - 1]
        characteristic = span + rise * rise / span - 2 * (values[end] + values[end - 1])
        if to_the_right > characteristic:
            return end + 1
        to_the_right = characteristic
    return 1


def _search_over(below: _Level) -> _Level:
    """Each level hands down the point that it was given, and then its own."""

    def search(test: int, lower: float, upper: float, _: float, x: float) -> tuple[float, int, int]:
        at, values = np.empty(_POINTS), np.empty(_POINTS)
        count = end = trials = characteristics = 0
        point, length, steepest = lower, np.inf, 0.0
        while True:
            for place in range(count, end, -1):
                at[place], values[place] = at[place - 1], values[place - 1]
            at[end] = point
            values[end], made, computed = below(test, lower, upper, x, point)
            trials += made
            characteristics += computed + count
            count += 1
            if count == 1:
                point, end = upper, 1
                continue
            # Parting an interval never lowers the steepest slope, so only its parts are looked at.
            for k in range(end, min(end + 2, count)):
                steepest = max(steepest, abs(values[k] - values[k - 1]) / (at[k] - at[k - 1]))
            m = _R * steepest if steepest else 1.0
            end = _chosen(at, values, count, m)
            if count == _POINTS or length <= _EPS:
                return values[end], trials, characteristics
            length = at[end] - at[end - 1]
            point = (at[end] + at[end - 1]) / 2 - (values[end] - values[end - 1]) / (2 * m)

    return search


_over_x: _Level = numba.njit(_search_over(numba.njit(_search_over(_trial))))
