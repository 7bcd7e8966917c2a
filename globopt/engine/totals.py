"""The sum of the outcomes of a node's children."""

import math

import numpy as np

from globopt.engine.best import is_new_best
from globopt.engine.outcome import Outcome
from globopt.problems.targets import Region
from globopt.solver_api.status import Status


class Totals:
    def __init__(self, point: np.ndarray) -> None:
        self.best_point, self.best_value = point, math.nan
        self.trials = self.iterations = self.nonfinite = 0
        self.trial_seconds = 0.0
        self.was_cut_short = False

    def add(self, outcome: Outcome, iterations_before: int) -> None:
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
        )
