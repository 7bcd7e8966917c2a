"""Keep what a picture of a search needs, since a report never sees the problem itself."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from globopt.backends.objective import Objective
from globopt.engine.best import is_new_best
from globopt.problems.box import Box

_GRID_POINTS, _CURVE_POINTS = 101, 1001


class Tracer:
    """Stands in for an objective, and notes each point. Past `most`, it keeps an even sample."""

    def __init__(self, function: Callable[[Any], Any], most: float = math.inf) -> None:
        self.traced, self._most = function, most
        self._points: list[list[float]] = []
        self._trials, self._stride = 0, 1
        self.records: list[tuple[int, float]] = []
        """Each trial that bettered all before it, by its number, with its value."""

    def __call__(self, x: np.ndarray) -> Any:
        if self._trials % self._stride == 0:
            self._points.append(x.tolist())
        if len(self._points) > self._most:
            self._points, self._stride = self._points[::2], 2 * self._stride
        self._trials += 1
        value = self.traced(x)
        least = self.records[-1][1] if self.records else math.inf
        if isinstance(value, float) and is_new_best(value, least, is_first=False):
            self.records.append((self._trials, value))
        return value

    def trace(self, box: Box, shown: Callable[[Any], Any] | None = None) -> dict[str, Any]:
        """`shown` is the function to draw, if not the objective."""
        bounds = np.column_stack([box.lower, box.upper])
        trace = {"points": self._points, "trials": self._trials, "bounds": bounds.tolist()}
        value_at = Objective(shown or self.traced).value_at
        if box.dimension == 1:
            xs = np.linspace(box.lower[0], box.upper[0], _CURVE_POINTS)
            trace["curve"] = [_rounded(value_at([x])) for x in xs]
        if box.dimension == 2:
            xs, ys = (np.linspace(low, high, _GRID_POINTS) for low, high in bounds)
            trace["grid"] = [[_rounded(value_at([x, y])) for x in xs] for y in ys]
        return trace


def _rounded(value: float) -> float | None:
    return float(f"{value:.8g}") if math.isfinite(value) else None
