"""The sum of the outcomes of a node's children."""

import math

import numpy as np

from globopt.engine.best import is_new_best
from globopt.engine.improvements import MergedImprovements
from globopt.engine.outcome import Outcome
from globopt.problems.targets import Region
from globopt.solver_api.status import Status


class Totals:
    def __init__(self, point: np.ndarray) -> None:
        self.best_point, self.best_value = point, math.nan
        self.trials = self.iterations = self.nonfinite = 0
        self.trial_seconds = 0.0
        self.was_cut_short = False
        self.improvements = MergedImprovements()
        self._seen: tuple[np.ndarray, float] | None = None

    def add(self, outcome: Outcome, iterations_before: int, started: tuple[float, float]) -> None:
        """`started` is the node's wall time and critical path when it gave the task."""
        span = iterations_before, outcome.iterations, outcome.trials, outcome.nonfinite
        self.improvements.add(span, outcome.improvements, started)
        if (seen := outcome.seen) and (
            not self._seen or is_new_best(seen[1], self._seen[1], False)
        ):
            self._seen = seen
        if is_new_best(outcome.best_value, self.best_value, self.trials == 0):
            self.best_point, self.best_value = outcome.best_point, outcome.best_value
        self.trials += outcome.trials
        self.nonfinite += outcome.nonfinite
        self.trial_seconds += outcome.trial_seconds
        self.iterations = max(self.iterations, iterations_before + outcome.iterations)
        self.was_cut_short |= outcome.status == Status.BUDGET

    def has_its_best_in(self, region: Region | None) -> bool:
        return bool(region and math.isfinite(self.best_value) and region.holds(self.best_point))

    def outcome(self, status: Status, wall_seconds: float, critical_seconds: float) -> Outcome:
        return Outcome(
            status=status,
            best_point=self.best_point.copy(),
            best_value=self.best_value,
            trials=self.trials,
            iterations=self.iterations,
            nonfinite=self.nonfinite,
            wall_seconds=wall_seconds,
            critical_seconds=critical_seconds,
            trial_seconds=self.trial_seconds,
            seen=self._seen,
        )
