"""Keep what a picture of a search needs, since a report never sees the problem itself."""

import copy
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from globopt.backends.objective import Objective
from globopt.engine.best import is_new_best
from globopt.engine.modified_trials import move
from globopt.problems.box import Box
from globopt.problems.modifiers import Modification

_GRID_POINTS, _CURVE_POINTS = 101, 1001


class Tracer:
    """Stands in for an objective, and notes each trial. Past `most`, it keeps an even sample."""

    def __init__(self, function: Callable[[Any], Any], most: float = math.inf) -> None:
        self.traced, self._value_at, self._most = function, Objective(function).value_at, most
        self._points: list[list[float]] = []
        self._values: list[float | None] = []
        self._trials, self._stride = 0, 1
        self.records: list[tuple[int, float]] = []
        """Each trial that bettered all before it, by its number, with its value."""

    def __call__(self, x: np.ndarray) -> float:
        value = self._value_at(x)
        if self._trials % self._stride == 0:
            self._points.append(x.tolist())
            self._values.append(float(value) if math.isfinite(value) else None)
        if len(self._points) > self._most:
            self._points, self._values = self._points[::2], self._values[::2]
            self._stride *= 2
        self._trials += 1
        least = self.records[-1][1] if self.records else math.inf
        if is_new_best(value, least, is_first=False):
            self.records.append((self._trials, value))
        return value

    def trace(self, box: Box, shown: Callable[[Any], Any] | None = None) -> dict[str, Any]:
        """`shown` is the function to draw, if not the objective."""
        bounds = np.column_stack([box.lower, box.upper])
        trace: dict[str, Any] = {"points": self._points, "values": self._values}
        trace |= {"trials": self._trials, "bounds": bounds.tolist()}
        value_at = Objective(shown or self.traced).value_at
        if box.dimension == 1:
            xs = np.linspace(box.lower[0], box.upper[0], _CURVE_POINTS)
            trace["curve"] = [_rounded(value_at([x])) for x in xs]
        if box.dimension == 2:
            xs, ys = (np.linspace(low, high, _GRID_POINTS) for low, high in bounds)
            trace["grid"] = [[_rounded(value_at([x, y])) for x in xs] for y in ys]
        return trace


def moved_in_python(
    function: Callable[[Any], Any], modification: Modification | None
) -> tuple[Callable[[Any], Any], Modification | None]:
    """A function to trace, which sees the solver's own points, and what is left to the loop."""
    if not (modification and modification.moves):
        return function, modification

    def moved_function(point: np.ndarray) -> Any:
        move(modification, point, moved := np.empty_like(point))
        return function(moved)

    rest = copy.copy(modification)
    rest.moves = False
    return moved_function, rest


def _rounded(value: float) -> float | None:
    return float(f"{value:.8g}") if math.isfinite(value) else None
