"""HiGHS, as the peer for linear programs."""

import math
from typing import ClassVar, Literal

import numpy as np

from globopt.backends.base import Executor
from globopt.errors import UnsuitableError
from globopt.programs.convex import Program
from globopt.programs.highs_model import HighsModel
from globopt.programs.linear import LinearProgram
from globopt.programs.residuals import Residuals
from globopt.programs.scaling import Units, units_of
from globopt.solver_api.program_solver import ProgramSolver, Solution, SolveOptions
from globopt.solver_api.status import Status

_STATUSES = {
    "kOptimal": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kIterationLimit": Status.BUDGET,
}


class Highs(ProgramSolver):
    """In float64, on one thread, with its own tolerances. The budget limits its iterations."""

    name = "highs"
    revision = 2
    remedies: ClassVar[dict[Status, str]] = {
        Status.BUDGET: "Raise the budget.",
        Status.ROUNDING: "Try the other algorithm, or ellipsoid with a higher precision.",
    }

    algorithm: Literal["simplex", "ipm"] = "simplex"
    """The dual simplex method, or the interior-point method with a crossover."""

    scale: bool = True
    """Scale the rows and columns of a program whose numbers are far from 1."""

    def check_program(self, program: Program, p: int) -> None:
        if not isinstance(program, LinearProgram):
            raise UnsuitableError("highs takes linear programs only: use ellipsoid.")
        if p > 1:
            raise UnsuitableError(f"highs runs on one worker: set p to 1, not {p}.")

    def solve(self, program: Program, options: SolveOptions, executor: Executor) -> Solution:
        assert isinstance(program, LinearProgram)
        if options.observer:
            raise UnsuitableError("highs takes no callback.")
        units = units_of(program) if self.scale else Units.ones(program)
        limit = {f"{self.algorithm}_iteration_limit": options.budget}
        model = HighsModel(program, units, solver=self.algorithm, **limit)
        status, info = _STATUSES.get(model.run(), Status.ROUNDING), model.highs.getInfo()
        with np.errstate(all="ignore"):
            point = model.point()
            residuals = Residuals(program, point, self.tolerance)
        return Solution(
            status=status,
            point=point,
            value=float(residuals.value) if status == Status.OPTIMAL else math.nan,
            bound=-program.sign * math.inf,
            violation=float(residuals.violation),
            steps=max(0, info.simplex_iteration_count) + max(0, info.ipm_iteration_count),
            wall_seconds=model.seconds,
            critical_seconds=model.seconds,
            basis=model.basis() if status == Status.OPTIMAL else None,
        )
