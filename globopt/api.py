"""`globopt.minimize`: a solver on a user's own function."""

import math
from collections.abc import Callable
from typing import Any

from scipy.optimize import OptimizeResult

from globopt.backends.base import Backend
from globopt.backends.objective import Objective
from globopt.engine.limits import Limits
from globopt.engine.outcome import Outcome
from globopt.engine.programs import (
    backend_for,
    check_program,
    default_budget,
    message_of,
    solve_program,
)
from globopt.engine.solve import levels_for, solve
from globopt.engine.stop_message import message_for
from globopt.errors import InputError, unknown_name
from globopt.formula.machine_code import formula_of
from globopt.formula.parser import parse
from globopt.native.function import CompiledFunction
from globopt.problems.base import Problem
from globopt.problems.box import Box
from globopt.problems.typed import formula_problem
from globopt.programs.convex import Program
from globopt.settings import find_part
from globopt.solver_api.base import Solver
from globopt.solver_api.plug_in import plug_in
from globopt.solver_api.program_solver import Solution, SolveOptions
from globopt.solver_api.status import Status

Callback = Callable[[OptimizeResult], object]


def minimize(
    fun: Callable[[Any], Any] | str,
    bounds: Any = None,
    method: str | Callable[..., Any] = "agp",
    *,
    p: int = 1,
    backend: str = "threads",
    budget: int | None = None,
    seed: int = 0,
    callback: Callback | None = None,
    **options: Any,
) -> OptimizeResult:
    """Search a box for the global minimum of a function.

    Args:
        fun: Takes a 1-D array and returns a number. Or a formula such as "x^2 + sin(y)", or a
            problem from `globopt.problems`.
        bounds: A (lower, upper) pair for each variable, or a `scipy.optimize.Bounds`. Equal bounds
            fix a variable. A problem brings its own.
        method: A solver's name, or a solver of your own: see `docs/extending.md`.
        p: Trials per iteration, made at the same time, or workers for a method that splits the box.
        backend: Where they run: "threads", "serial", "processes", "mpi", "opencl" or "virtual".
        budget: The most trials to make. None is a million, or more if a program needs them.
        seed: For the methods that draw random numbers.
        callback: Called after each iteration with the `x`, `fun`, `nfev` and `nit` so far. It
            stops the search by returning True or raising `StopIteration`.
        **options: The solver's own, such as `r` and `eps`. `docs/solvers.md` lists them.

    Returns:
        The best trial as `x` and `fun`; the numbers of trials, iterations and trials without a
        finite value as `nfev`, `nit` and `nonfinite`; `success`, which says that the solver met
        its own stop rule; a `message`; the measured `seconds`, without compilation and start-up;
        and a `lower_bound` where the method proves one. `status` is the reason to stop in a
        word. A program's result has both bounds on its optimum, and the largest `violation`.

    Raises:
        ValueError: For invalid input, before any trial.
    """
    solver = _solver(method, options)
    runs_on = find_part(Backend, backend)()
    if budget is None:
        budget = default_budget(
            solver, len(fun.bounds) if isinstance(fun, Problem | Program) else 0
        )
    limits = Limits.checked({"p": p, "budget": budget, "seed": seed})
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}.")
    if isinstance(program := fun.function if isinstance(fun, Problem) else fun, Program):
        if bounds is not None:
            raise InputError("A program brings its own bounds: give none here.")
        return _solve_program(solver, program, backend_for(solver, runs_on), limits, callback)
    objective, box = _objective_and_box(fun, bounds)
    levels = levels_for(solver, objective.function, box, limits.p)
    runs_on.check(objective)
    # Nothing is known of a Python function: it may well be waiting for a program or a server.
    topology = solver.topology(limits.p)
    workers = runs_on.workers(topology, waits=not isinstance(objective.function, CompiledFunction))
    observer = None if callback is None else lambda outcome: _stops(callback, _progress(outcome))

    def search() -> Outcome:
        with runs_on.start(topology, workers) as executor:
            return solve(solver, objective, box, limits, executor, observer=observer)

    outcome, formula = runs_on.collectively(search), formula_of(objective.function)
    variables = (formula and formula.variables) or [f"x[{k}]" for k in range(box.dimension)]
    return _result(outcome, message_for(outcome, levels, topology, box, variables))


def _solve_program(
    solver: Solver, program: Program, backend: Backend, limits: Limits, callback: Callback | None
) -> OptimizeResult:
    chosen, topology = check_program(solver, program, backend, limits.p), solver.topology(limits.p)
    workers = backend.workers(topology, waits=False)

    def result(solution: Solution) -> OptimizeResult:
        return _program_result(solution, getattr(program, "maximize", False))

    observer = None if callback is None else lambda solution: _stops(callback, result(solution))

    def search() -> Solution:
        with backend.start(topology, workers) as executor:
            options = SolveOptions(limits.p, limits.budget, observer, corrects=True)
            return solve_program(chosen, program, options, executor)

    solution = backend.collectively(search)
    verdict = {"status": solution.status.name.lower(), "message": message_of(chosen, solution)}
    return OptimizeResult(**result(solution), **verdict, success=solution.status == Status.OPTIMAL)


def _program_result(solution: Solution, is_maximised: bool) -> OptimizeResult:
    reached = solution.value
    if reached != reached:  # no point was feasible
        reached = -math.inf if is_maximised else math.inf
    sides = ["upper_bound", "lower_bound"] if is_maximised else ["lower_bound", "upper_bound"]
    return OptimizeResult(
        x=solution.point,
        fun=solution.value,
        **dict(zip(sides, [solution.bound, reached], strict=True)),
        violation=solution.violation,
        ray=solution.ray,
        corrected=solution.is_corrected,
        nfev=solution.steps,
        nit=solution.steps,
        seconds=solution.wall_seconds,
    )


def _solver(method: Any, options: dict[str, Any]) -> Solver:
    if callable(method):
        return plug_in(method, getattr(method, "__name__", "The solver"), options)
    solver = find_part(Solver, method)
    if solver.model_config["extra"] == "forbid":
        for option in options.keys() - solver.option_fields():
            own = ["bounds", "method", "backend", "callback", *Limits.model_fields]
            raise unknown_name("option", option, [*solver.option_fields(), *own])
    return solver.checked(options)


def _objective_and_box(fun: Any, bounds: Any) -> tuple[Objective, Box]:
    if isinstance(fun, str):
        fun, bounds = formula_problem(parse(fun), bounds), None
    if not callable(fun):
        raise InputError(f"fun must be a function, a formula or a problem, not {fun!r}.")
    if not isinstance(fun, Problem):
        return Objective(fun), Box.checked(bounds)
    variables = [f"x[{axis}]" for axis in range(len(fun.bounds))]
    return Objective(fun.function), Box.checked(fun.bounds if bounds is None else bounds, variables)


def _stops(callback: Callback, so_far: OptimizeResult) -> bool:
    try:
        return bool(callback(so_far))
    except StopIteration:
        return True


def _progress(outcome: Outcome) -> OptimizeResult:
    return OptimizeResult(
        x=outcome.best_point, fun=outcome.best_value, nfev=outcome.trials, nit=outcome.iterations
    )


def _result(outcome: Outcome, message: str) -> OptimizeResult:
    proved: dict[str, Any] = {}
    if proof := outcome.proof:
        proved["lower_bound"] = proof.lower_bound
        if proof.boxes is not None:
            proved["boxes"] = [list(map(tuple, box)) for box in proof.boxes.tolist()]
    return OptimizeResult(
        **_progress(outcome),
        nonfinite=outcome.nonfinite,
        success=outcome.has_converged,
        status=outcome.status.name.lower(),
        message=message,
        seconds=outcome.wall_seconds,
        **proved,
    )
