"""What makes the steps: the vectors and the state of one search within one ball."""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from globopt.native.system import now
from globopt.solver_api.status import Status
from globopt.solvers.ellipsoid.reduction import ReducedProgram
from globopt.solvers.ellipsoid.step import EllipsoidState


class BallProgram(NamedTuple):
    """The program of one search: within a ball, and with its constraints moved out by `slack`."""

    centre: np.ndarray
    radius: Any
    lower: np.ndarray
    upper: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    offset: Any
    slack: Any
    tolerance: Any


class Stepper(ABC):
    steps_per_call = 1
    """Of `run`. Ctrl-C acts only between two calls."""

    def __init__(self, program: ReducedProgram, state: EllipsoidState, *, is_deep: bool) -> None:
        self.program, self.state, state.is_deep = program, state, is_deep
        vectors: Any = program.arithmetic.zeros(4, len(program.free))
        self.x, self.best_x, self.g, self.direction = vectors
        self.started = now()
        """When the clock of the better points read zero."""

    def begin(self, ball: BallProgram) -> None:
        """Step 0."""
        state, arithmetic, n = self.state, self.program.arithmetic, len(self.x)
        state.status, state.steps, state.has_best = Status.RUNNING, 0, False
        state.n, state.epsilon = arithmetic.number(n), arithmetic.epsilon
        largest_cost = abs(self.program.costs).max(initial=0) or 1
        state.least_scale = min(1, self.program.least_value * largest_cost * min(1, ball.radius))
        log_shrinkage = math.log(max(ball.radius, 1)) + arithmetic.bits * math.log(2)
        state.most_steps = round(2 * n * (n + 1) * log_shrinkage)
        state.first_radius = state.radius = ball.radius
        state.tolerance, state.rescaling, state.lower_bound = ball.tolerance, 1.0, -math.inf
        self.x[:], self.direction[:] = ball.centre, arithmetic.number(0)

    @abstractmethod
    def run(self, steps: int) -> np.ndarray | None:
        """Or fewer. Returns each `BetterPoint` among them, with its step in this search."""

    @abstractmethod
    def critical_seconds(self, wall_seconds: float) -> float:
        """The time so far, had every block had a worker."""

    def figures(self) -> dict[str, float]:
        return {}
