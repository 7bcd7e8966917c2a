"""A convex program: problem (1.1) and (1.2) of Bezborodov's thesis."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from globopt.errors import InputError
from globopt.programs.linear import LinearProgram, check_size
from globopt.programs.numbers import as_bounds

Oracle = Callable[[np.ndarray], tuple[Any, Any]]
"""From a point to a convex function's value and a subgradient there."""


@dataclass(frozen=True, eq=False)
class ConvexProgram:
    objective: Oracle
    constraints: tuple[Oracle, ...]
    domain: LinearProgram
    """Its bounds, with no rows and no costs."""

    @property
    def bounds(self) -> list[tuple[float, float]]:
        return self.domain.bounds

    def __call__(self, x: Any) -> Any:
        return self.objective(np.array(x))[0]


Program = LinearProgram | ConvexProgram


def convex_program(
    objective: Oracle, bounds: Any, constraints: Iterable[Oracle] = ()
) -> ConvexProgram:
    """Minimise a convex function where each of the convex `constraints` is at most zero.

    Each takes a 1-D array, and returns its value and a subgradient. `bounds` has a (lower, upper)
    pair for each variable, with None for no bound. No function is called outside them.
    """
    constraints = (constraints,) if callable(constraints) else tuple(constraints)
    for function in (objective, *constraints):
        if not callable(function):
            raise InputError(f"The objective and the constraints are functions, not {function!r}.")
    lower, upper = as_bounds(bounds, None)
    check_size(0, len(lower))
    none, costs = np.zeros(0), np.zeros(len(lower))
    domain = LinearProgram(costs, np.zeros((0, len(lower))), none, none, lower, upper)
    return ConvexProgram(objective, constraints, domain)
