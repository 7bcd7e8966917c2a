"""Run one solver on one linear or convex program."""

from dataclasses import replace
from functools import partial
from typing import Any

from globopt.backends.base import Backend, Team
from globopt.backends.processes import Processes
from globopt.backends.threads import Threads
from globopt.errors import UnsuitableError
from globopt.programs.convex import Program
from globopt.solvers.base import Solver
from globopt.solvers.program_solver import Orders, ProgramSolver, Solution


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


def solve_program(solver: ProgramSolver, program: Program, orders: Orders, team: Team) -> Solution:
    work = partial(_solve, solver, program, replace(orders, observer=None))
    solution: Solution = team.lead(work, orders.observer)
    return solution


def _solve(
    solver: ProgramSolver, program: Program, orders: Orders, team: Team, observer: Any
) -> Solution:
    return solver.solve(program, replace(orders, observer=observer), team)
