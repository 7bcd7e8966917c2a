"""Keep what a picture of a search needs, since a report never sees the problem itself."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from globopt.backends.objective import Objective
from globopt.problems.box import Box

_GRID_POINTS = 101


class Tracer:
    """Stands in for an objective, and notes each point."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function
        self._points: list[list[float]] = []

    def __call__(self, x: np.ndarray) -> Any:
        self._points.append(x.tolist())
        return self._function(x)

    def trace(self, box: Box) -> dict[str, Any]:
        bounds = np.column_stack([box.lower, box.upper])
        trace = {"points": self._points, "bounds": bounds.tolist()}
        if box.dimension == 2:
            xs, ys = (np.linspace(low, high, _GRID_POINTS) for low, high in bounds)
            value_at = Objective(self._function).value_at
            trace["grid"] = [[_rounded(value_at([x, y])) for x in xs] for y in ys]
        return trace


def _rounded(value: float) -> float | None:
    return float(f"{value:.5g}") if math.isfinite(value) else None
