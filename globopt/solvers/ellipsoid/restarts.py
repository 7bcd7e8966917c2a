"""Restarts of the method in other balls, until the status of the whole program is known.

One search finds the optimum within its ball, if the feasible set has an interior. If it has none,
the constraints are given some slack. Further searches show that neither ball nor slack mattered,
unless the engine's check has confirmed the answer first.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from globopt.programs.heartbeat import Heartbeat
from globopt.solver_api.status import Status
from globopt.solvers.ellipsoid.reduction import relaxed
from globopt.solvers.ellipsoid.stepper import BallProgram, Stepper

_GROWTH, _GROWTH_WITH_SLACK, _LARGEST_RADIUS = 10**4, 100, 10**20
_UNFINISHED = (Status.BUDGET, Status.CALLBACK)


class BallResult(NamedTuple):
    """What a search within a ball has found."""

    status: Status
    z: np.ndarray
    """The best feasible centre, or else the last."""
    value: Any
    bound: Any
    radius: Any


class Restarts:
    def __init__(
        self,
        stepper: Stepper,
        tolerance: Any,
        budget: int,
        violation: Callable[[np.ndarray], Any],
        observer: Callable[[BallResult], bool] | None,
        *,
        is_linear: bool,
        confirms: Callable[[BallResult], bool] = lambda result: False,
    ) -> None:
        self.steps, self._progress = 0, Heartbeat()
        self.better_points: list[np.ndarray] = []
        self._stepper, self._program = stepper, stepper.program
        self._tolerance, self._budget, self._observer = tolerance, budget, observer
        self._violation, self._is_linear, self._confirms = violation, is_linear, confirms
        arithmetic = self._program.arithmetic
        self._slack = min(arithmetic.epsilon ** (arithmetic.number(2) / 3), tolerance / 100)

    def solve(self, radius: Any) -> BallResult:
        self._centre, self._covering_radius = self._start(radius)
        if self._program.is_scaled:  # no one chose the radius for these units
            radius = max(radius, 100 * self._violation(self._centre))
        strict = self._in_growing_balls(min(radius, self._covering_radius), 0)
        if strict.status == Status.OPTIMAL and not self._is_clearly_inside(strict, 0):
            # A chance hit on a flat set, round which the ellipsoid may have collapsed.
            strict = strict._replace(status=Status.ROUNDING, bound=-math.inf)
        if strict.status not in (Status.INFEASIBLE, Status.ROUNDING):
            return strict
        if strict.value < math.inf and self._is_confirmed(strict):
            return strict._replace(status=Status.OPTIMAL)
        # A flat set in a large ball needs an ellipsoid too thin for the rounding of its long axes.
        radius = min(strict.radius, 10 * self._scale)
        slack = self._slack / (30 if self._program.is_scaled else 1)  # units magnify it
        found = self._in_growing_balls(radius, slack)
        if found.status == Status.ROUNDING:
            if found.value < math.inf and self._is_confirmed(found):
                return found._replace(status=Status.OPTIMAL)
            slack *= 30
            found = self._in_growing_balls(radius, slack)
        uses_slack = found.status == Status.OPTIMAL and self._violation(found.z) > 0
        if uses_slack and not self._is_confirmed(found):
            found = self._without_slack(found, slack)
        if strict.value < math.inf and found.status != Status.OPTIMAL:
            # A feasible point is worth more than one that needs slack, and disproves INFEASIBLE.
            is_informative = found.status in (*_UNFINISHED, Status.UNBOUNDED)
            status = found.status if is_informative else Status.ROUNDING
            return strict._replace(status=status, bound=min(strict.bound, found.bound))
        return found

    def _is_confirmed(self, found: BallResult) -> bool:
        status = Status.OPTIMAL if found.value < math.inf else found.status
        return self._confirms(found._replace(status=status))

    def _start(self, radius: Any) -> tuple[np.ndarray, Any]:
        """The balls' centre, and its distance from the furthest corner of the bounds."""
        lower, upper = self._program.lower, self._program.upper
        # In the middle of a vast box, all values within a ball would agree to the tolerance.
        centre = np.clip(self._program.arithmetic.zeros(len(lower)), lower, upper)
        if (upper - lower).max() <= 2 * radius:
            centre = lower / 2 + upper / 2
        return centre, 1.001 * (np.maximum(upper - centre, centre - lower) ** 2).sum() ** 0.5

    def _without_slack(self, found: BallResult, slack: Any) -> BallResult:
        """Whether a point that uses slack is still optimal: less of it must change nothing.

        Where less cannot be searched, more stands in.
        """
        tighter = self._search(self._ball(found.radius, slack / 30))
        if tighter.status == Status.OPTIMAL and self._is_confirmed(tighter):
            return tighter
        looser = found
        if tighter.status == Status.ROUNDING:
            looser, tighter = self._search(self._ball(found.radius, slack * 10)), found
        if unfinished := {looser.status, tighter.status}.intersection(_UNFINISHED):
            return found._replace(status=unfinished.pop())
        return found if self._agree(tighter, looser, 10) else found._replace(status=Status.ROUNDING)

    def _in_growing_balls(self, radius: Any, slack: Any) -> BallResult:
        found = self._search(self._ball(radius, slack))
        while radius < self._covering_radius and self._may_depend_on_its_ball(found):
            if found.status == Status.INFEASIBLE and not slack:
                break  # it may only lack an interior
            is_wide = radius >= 100 * self._scale
            if (is_wide or found.status != Status.INFEASIBLE) and self._is_confirmed(found):
                return found
            found = found._replace(bound=-math.inf)
            if found.status != Status.INFEASIBLE and (verdict := self._along_rays):
                return found._replace(status=verdict)
            if radius >= _LARGEST_RADIUS:
                is_falling = found.status == Status.OPTIMAL
                return found._replace(status=Status.UNBOUNDED) if is_falling else found
            radius = min(radius * (_GROWTH_WITH_SLACK if slack else _GROWTH), self._covering_radius)
            wider = self._search(self._ball(radius, slack))
            if found.status == Status.INFEASIBLE and wider.status == Status.ROUNDING:
                radius *= 3  # the ball may have only grazed the feasible set
                wider = self._search(self._ball(radius, slack))
            if found.status == Status.OPTIMAL and self._agree(found, wider, 2):
                return found._replace(bound=min(wider.bound, found.value))
            if found.status == Status.INFEASIBLE and not self._is_sound(wider, slack):
                return found if is_wide else found._replace(status=Status.ROUNDING)
            if found.value < math.inf and not wider.value < found.value:
                is_unfinished = wider.status in _UNFINISHED
                return found._replace(status=wider.status if is_unfinished else Status.ROUNDING)
            found = wider
        return found

    def _may_depend_on_its_ball(self, found: BallResult) -> bool:
        is_near_the_edge = ((found.z - self._centre) ** 2).sum() ** 0.5 > found.radius / 2
        has_a_point = found.status in (Status.OPTIMAL, Status.ROUNDING) and found.value < math.inf
        return found.status == Status.INFEASIBLE or (has_a_point and is_near_the_edge)

    def _is_sound(self, found: BallResult, slack: Any) -> bool:
        """Far enough out, rounding alone lets a point meet constraints that contradict."""
        if not found.value < math.inf:
            return found.status != Status.ROUNDING
        is_near = self._program.arithmetic.epsilon * abs(found.z).max() <= 10 * slack * self._scale
        return is_near or self._is_clearly_inside(found, slack)

    def _is_clearly_inside(self, found: BallResult, slack: Any) -> bool:
        """Whether the point meets every row by more than its rounding."""
        ball, rows = self._ball(found.radius, slack), self._program.rows
        errors = 4 * self._program.arithmetic.epsilon * abs(found.z)
        levels, margins = rows @ found.z, np.array([abs(row) @ errors for row in rows])
        return bool(
            ((ball.row_lower + margins <= levels) & (levels <= ball.row_upper - margins)).all()
        )

    @cached_property
    def _scale(self) -> Any:
        """About how far from the origin the furthest constraint passes, and at least 1."""
        program, scales = self._program, self._program.row_scales
        rows = [program.row_lower * scales, program.row_upper * scales]
        distances = abs(np.concatenate([*rows, program.lower, program.upper]))
        return distances[distances < math.inf].max(initial=program.arithmetic.number(1))

    @cached_property
    def _along_rays(self) -> Status | None:
        """Search the directions in which a feasible point can move for ever."""
        program = self._program
        if not self._is_linear or not program.costs.any():
            return None
        sides = (program.lower, program.upper, program.row_lower, program.row_upper)
        zero, one = program.arithmetic.number(0), program.arithmetic.number(1)
        cone = [np.where(abs(side) < math.inf, zero, side) for side in sides]
        origin, steep = program.arithmetic.zeros(len(program.free)), self._slack ** (one / 3)
        # As little slack as can be searched, since an ill-conditioned cone almost holds a ray.
        for slack in (self._slack / 1000, self._slack):
            bounds = relaxed(cone[0], cone[1], 1, slack)
            rows = relaxed(cone[2], cone[3], 1 / program.row_scales, slack)
            ball = BallProgram(origin, one, *bounds, *rows, zero, slack, steep)
            ray = self._search(ball, is_reported=False)
            if ray.value < -steep * abs(program.costs).max():
                return Status.UNBOUNDED
            if ray.status != Status.ROUNDING:
                break
        return ray.status if ray.status in _UNFINISHED else None

    def _agree(self, found: BallResult, other: BallResult, tolerances: int) -> bool:
        scale = max(abs(found.value), self._stepper.state.least_scale)
        return bool(found.value - other.bound <= (tolerances + 1) * self._tolerance * scale)

    def _ball(self, radius: Any, slack: Any) -> BallProgram:
        program = self._program
        # A function may have no value outside its bounds.
        bounds = relaxed(program.lower, program.upper, 1, slack * self._is_linear)
        # A row that no variable is left in holds or fails by its rounding alone.
        of_rows = np.where(program.is_constant_row, self._slack / 100, slack)
        rows = relaxed(program.row_lower, program.row_upper, program.row_units, of_rows)
        return BallProgram(
            self._centre, radius, *bounds, *rows, program.offset, slack, self._tolerance
        )

    def _search(self, ball: BallProgram, *, is_reported: bool = True) -> BallResult:
        stepper, state, before = self._stepper, self._stepper.state, self.steps
        stepper.begin(ball)

        def so_far(status: Status) -> BallResult:
            if not state.has_best:
                return BallResult(status, stepper.x.copy(), math.nan, -math.inf, ball.radius)
            return BallResult(
                status, stepper.best_x.copy(), state.best_value, state.lower_bound, ball.radius
            )

        while state.status == Status.RUNNING:
            if self.steps >= self._budget:
                return so_far(Status.BUDGET)
            steps = min(stepper.steps_per_call, self._budget - self.steps)
            better = stepper.run(1 if self._observer else steps)
            if is_reported and better is not None:
                better["step"] += before
                self.better_points.append(better)
            self.steps = before + state.steps
            if self._progress.is_due():
                self._progress.say(self._progress_line(is_reported=is_reported))
            if is_reported and self._observer and self._observer(so_far(Status.RUNNING)):
                return so_far(Status.CALLBACK)
        return so_far(state.status)

    def _progress_line(self, *, is_reported: bool) -> str:
        state, found = self._stepper.state, "no feasible point in this search yet"
        if not is_reported:
            found = "looking for a ray"
        elif state.has_best:
            best = float(self._program.sign * state.best_value)
            gap = float(state.best_value - state.lower_bound)
            found = f"best value {best:.9g}, gap {gap:.2g}"
        return f"Step {self.steps:,} of at most {self._budget:,}: {found}."
