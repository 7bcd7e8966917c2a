"""HiGHS, as the peer for linear programs."""

import math
import time
from typing import Any, Literal

import numpy as np

from globopt.backends.base import Team
from globopt.errors import UnsuitableError
from globopt.interruptible import run_interruptibly
from globopt.programs.convex import Program
from globopt.programs.linear import LinearProgram
from globopt.solvers.base import Status
from globopt.solvers.program_solver import Orders, ProgramSolver, Solution

_STATUSES = {
    "kOptimal": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kIterationLimit": Status.BUDGET,
}


class Highs(ProgramSolver):
    """In float64, on one thread, with its own tolerances. The budget limits its iterations."""

    name = "highs"

    algorithm: Literal["simplex", "ipm"] = "simplex"
    """The dual simplex method, or the interior-point method with a crossover."""

    def check_program(self, program: Program, p: int) -> None:
        if not isinstance(program, LinearProgram):
            raise UnsuitableError("highs takes linear programs only: use ellipsoid.")
        if p > 1:
            raise UnsuitableError(f"highs runs on one worker: set p to 1, not {p}.")

    def solve(self, program: Program, orders: Orders, team: Team) -> Solution:
        assert isinstance(program, LinearProgram)
        if orders.observer:
            raise UnsuitableError("highs takes no callback.")
        highs = self._loaded(program, orders.budget)

        def run() -> float:
            started = time.perf_counter()
            highs.run()
            return time.perf_counter() - started

        seconds = run_interruptibly(run, highs.cancelSolve)
        status, info = _STATUSES.get(highs.getModelStatus().name, Status.ROUNDING), highs.getInfo()
        point = np.resize(highs.getSolution().col_value, len(program.costs))
        levels = np.concatenate([program.rows.astype(float, copy=False) @ point, point])
        lower = np.concatenate([program.row_lower, program.lower]).astype(float)
        upper = np.concatenate([program.row_upper, program.upper]).astype(float)
        return Solution(
            status=status,
            point=point,
            value=info.objective_function_value if status == Status.OPTIMAL else math.nan,
            bound=math.inf if program.maximize else -math.inf,
            violation=float(np.maximum(lower - levels, levels - upper).max(initial=0)),
            steps=max(0, info.simplex_iteration_count) + max(0, info.ipm_iteration_count),
            wall_seconds=seconds,
            critical_seconds=seconds,
        )

    def _loaded(self, program: LinearProgram, budget: int) -> Any:
        import highspy
        from scipy.sparse import csr_array

        lp, rows = highspy.HighsLp(), csr_array(program.rows.astype(float, copy=False))
        lp.num_row_, lp.num_col_ = rows.shape
        lp.col_cost_, lp.offset_ = program.costs.astype(float), program.offset
        lp.col_lower_, lp.col_upper_ = program.lower.astype(float), program.upper.astype(float)
        lp.row_lower_ = program.row_lower.astype(float)
        lp.row_upper_ = program.row_upper.astype(float)
        lp.sense_ = highspy.ObjSense.kMaximize if program.maximize else highspy.ObjSense.kMinimize
        matrix = lp.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = rows.indptr, rows.indices, rows.data

        highs: Any = highspy.Highs()
        options = {"output_flag": False, "solver": self.algorithm, "parallel": "off"}
        for option in (options | {f"{self.algorithm}_iteration_limit": budget}).items():
            highs.setOptionValue(*option)
        highs.HandleUserInterrupt = True
        if highs.passModel(lp) == highspy.HighsStatus.kError:
            raise UnsuitableError("HiGHS refuses this program: its numbers may be too large.")
        return highs
