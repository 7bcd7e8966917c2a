"""A problem as a peer sees it: in units that suit the absolute tolerances of its library.

A problem of ordinary size is passed on as it is, so the library makes its own trials.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from globopt.solver_api.self_driven import Trials


class _Ordinary(NamedTuple):
    """The intervals that a library is given as they are."""

    shortest: float
    longest: float
    furthest: float
    """From zero, in lengths of the interval."""

    def holds(self, low: float, high: float) -> bool:
        length = high - low
        return self.shortest <= length <= self.longest and abs(low) <= self.furthest * length


_SIDES, _VALUES = _Ordinary(1e-2, 1e4, 1e4), _Ordinary(1e-1, 1e30, 300)
# What a library is given in place of others.
_SIDE, _RANGE = 10.0, 1000.0


class Rescaled:
    """Stands in for `Trials`. The box is known at once, and the values only after a run."""

    def __init__(self, trials: Trials) -> None:
        self._trials, self.spec = trials, trials.spec
        self._lower, self._upper = np.array(trials.bounds).T
        self._keeps_box = all(_SIDES.holds(*pair) for pair in trials.bounds)
        self.bounds = trials.bounds if self._keeps_box else [(0.0, _SIDE)] * self.spec.dimension
        self._corners = np.array(self.bounds).T
        self._least, self._greatest = math.inf, -math.inf
        self._origin, self._unit, self._factor = 0.0, 1.0, 1.0

    @property
    def left(self) -> int:
        return self._trials.left

    def __call__(self, point: ArrayLike) -> float:
        value = self._trials(self._in_the_box(point))
        self._note(value)
        return self._scaled(value)

    def generation(self, points: np.ndarray) -> list[float]:
        values = self._trials.generation(self._in_the_box(points)).tolist()
        for value in values:
            self._note(value)
        return [self._scaled(value) for value in values]

    def at_shares(self, shares: np.ndarray) -> np.ndarray:
        """The points of `bounds` that lie at these shares of each side."""
        lower, upper = self._corners
        points: np.ndarray = lower * (1 - shares) + upper * shares
        return points

    def refit(self) -> bool:
        """Between runs: choose new units if the values so far need them. Returns whether it did."""
        least, greatest = self._least, self._greatest
        half_range = greatest / 2 - least / 2  # the whole could overflow
        if not half_range > 0 or _VALUES.holds(self._scaled(least), self._scaled(greatest)):
            return False
        self._origin, self._unit, self._factor = least, half_range, _RANGE / 2
        return True

    def _in_the_box(self, points: Any) -> Any:
        if self._keeps_box:
            return points
        shares = np.asarray(points) / _SIDE
        return self._lower * (1 - shares) + self._upper * shares

    def _note(self, value: float) -> None:
        if value < self._least:
            self._least = value
        if self._greatest < value < math.inf:
            self._greatest = value

    def _scaled(self, value: float) -> float:
        return (value - self._origin) / self._unit * self._factor
