"""Run one solver on one linear or convex program, and check its answer."""

import math
import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from globopt.backends.base import Backend, Executor
from globopt.backends.processes import Processes
from globopt.backends.threads import Threads
from globopt.engine.convex_check import ConvexCheck
from globopt.engine.improvements import Improvement, in_order
from globopt.engine.limits import Limits
from globopt.engine.linear_check import LinearCheck
from globopt.errors import UnsuitableError
from globopt.programs.convex import ConvexProgram, Program
from globopt.solver_api.base import Solver
from globopt.solver_api.program_solver import ProgramSolver, Solution, SolveOptions
from globopt.solver_api.status import Status

_MOST_STEPS = 10**9
_MEANINGS = {
    Status.UNBOUNDED: "The program is unbounded: along a ray its objective improves for ever.",
    Status.BUDGET: "The budget ran out before the program was solved.",
    Status.ROUNDING: "No status could be proved, because of rounding errors.",
}


def backend_for(solver: Solver, chosen: Backend) -> Backend:
    """Threads give way to processes for a solver whose threads would only take turns."""
    holds_the_gil = isinstance(solver, ProgramSolver) and solver.holds_the_gil
    return Processes() if holds_the_gil and isinstance(chosen, Threads) else chosen


def check_program(solver: Solver, program: Program, backend: Backend, p: int) -> ProgramSolver:
    if not isinstance(solver, ProgramSolver):
        raise UnsuitableError(
            f"{solver.name} searches a box, and knows no constraints: choose ellipsoid, "
            "or highs for a linear program."
        )
    if not backend.runs_any_work:
        raise UnsuitableError(f"The {backend.name} backend runs trials only: use threads.")
    backend.check_installed()
    solver.check_program(program, p)
    return solver


def default_budget(solver: Solver, variables: int) -> int:
    needed = solver.steps_needed(variables) if isinstance(solver, ProgramSolver) else 0
    return min(max(Limits().budget, needed), _MOST_STEPS)


def message_of(solver: ProgramSolver, solution: Solution) -> str:
    status = solution.status
    correction = f"The check found this, and {solver.name} did not." * solution.is_corrected
    parts = [_MEANINGS.get(status, status.hint), solution.remark, correction]
    return " ".join(filter(None, [*parts, solver.remedies.get(status)]))


def solve_program(
    solver: ProgramSolver, program: Program, options: SolveOptions, executor: Executor
) -> Solution:
    work = partial(_solve, solver, program, replace(options, observer=None))
    solution: Solution = executor.run_at_root(work, options.observer)
    return solution


def improvements_of(solution: Solution, is_maximised: bool, optimum: float | None) -> bytes:
    """Rows of `Improvement`, a step to a trial. They end on the checked answer, and never pass it.

    A history falls, so a maximised objective is mirrored: about its optimum, or else about zero.
    """
    sign, points = -1 if is_maximised else 1, solution.better_points
    if not math.isfinite(solution.value):
        return b""
    answer = sign * float(solution.value)
    rows = np.zeros(len(points) + 1, Improvement.dtype)
    steps = np.append(points["step"], max(1, solution.steps))
    rows["trial"] = rows["iteration"] = rows["trials_made"] = steps
    rows["value"] = np.append(np.maximum(points["value"], answer), answer)
    if is_maximised and optimum is not None:
        rows["value"] += 2 * optimum
    for clock in ("wall_seconds", "critical_seconds"):
        rows[clock] = np.append(points[clock], getattr(solution, clock))
    return in_order(rows).tobytes()


def _solve(
    solver: ProgramSolver,
    program: Program,
    options: SolveOptions,
    executor: Executor,
    observer: Any,
) -> Solution:
    spent: list[float] = []

    def timed_check(claim: Solution) -> Solution:
        started = time.perf_counter()
        with np.errstate(all="ignore"):
            verdict = check(claim)
        spent.append(time.perf_counter() - started)
        return verdict

    def confirms(claim: Solution) -> bool:
        if isinstance(check, ConvexCheck) and claim.status == Status.OPTIMAL:
            return False  # it can refute an optimum, but not prove one
        verdict = timed_check(claim)
        return verdict.status == claim.status and not verdict.is_corrected

    check: ConvexCheck | LinearCheck
    if isinstance(program, ConvexProgram):
        check = ConvexCheck(program, solver)
        program = check.watched
    else:
        check = LinearCheck(program, solver, corrects=options.corrects)
    solution = solver.solve(
        program, replace(options, observer=observer, confirms=confirms), executor
    )
    within_the_solve = sum(spent)
    if solution.status not in (Status.BUDGET, Status.CALLBACK):
        solution = timed_check(solution)
    # The check's time counts only where it did the solver's work.
    seconds = sum(spent) * solution.is_corrected - within_the_solve
    return replace(
        solution,
        wall_seconds=solution.wall_seconds + seconds,
        critical_seconds=solution.critical_seconds + seconds,
    )
