"""`globopt.minimize`: a solver on a user's own function."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from scipy.optimize import OptimizeResult

from globopt.backends.base import Backend
from globopt.backends.objective import Objective
from globopt.engine.limits import Limits
from globopt.engine.outcome import Outcome
from globopt.engine.solve import levels_for, solve
from globopt.errors import InputError, unknown_name
from globopt.formula.parser import parse
from globopt.problems.base import Problem
from globopt.problems.box import Box
from globopt.problems.compiled import CompiledFunction
from globopt.problems.typed import formula_problem
from globopt.settings import find_part
from globopt.solvers.base import Solver

Callback = Callable[[OptimizeResult], object]


def minimize(
    fun: Callable[[Any], Any] | str,
    bounds: Any = None,
    method: str = "agp",
    *,
    p: int = 1,
    backend: str = "threads",
    budget: int = 10**6,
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
        method: The solver's name.
        p: Trials per iteration, made at the same time, or workers for a method that splits the box.
        backend: Where they run: "threads", "serial", "processes", "mpi", "opencl" or "virtual".
        budget: The most trials to make.
        seed: For the methods that draw random numbers.
        callback: Called after each iteration with the `x`, `fun`, `nfev` and `nit` so far. It
            stops the search by returning True or raising `StopIteration`.
        **options: The solver's own, such as `r` and `eps`. `docs/solvers.md` lists them.

    Returns:
        The best trial as `x` and `fun`; the numbers of trials, iterations and trials without a
        finite value as `nfev`, `nit` and `nonfinite`; `success`, which says that the solver met
        its own stop rule; a `message`; the measured `seconds`, without compilation and start-up;
        and a `lower_bound` where the method proves one.

    Raises:
        ValueError: For invalid input, before any trial.
    """
    solver = _solver(method, options)
    runs_on = find_part(Backend, backend)()
    limits = Limits.checked({"p": p, "budget": budget, "seed": seed})
    objective, box = _objective_and_box(fun, bounds)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}.")
    levels_for(solver, box, limits.p)
    runs_on.check(objective)
    # Nothing is known of a Python function: it may well be waiting for a program or a server.
    shape = solver.shape(limits.p)
    workers = runs_on.workers(shape, waits=not isinstance(objective.function, CompiledFunction))
    observer = None if callback is None else partial(_stops, callback)

    def search() -> Outcome:
        with runs_on.start(shape, workers) as team:
            return solve(solver, objective, box, limits, team, observer=observer)

    return _result(runs_on.collectively(search))


def _solver(method: str, options: dict[str, Any]) -> Solver:
    solver = find_part(Solver, method)
    if solver.model_config["extra"] == "forbid":
        for option in options.keys() - solver.model_fields:
            own = ["bounds", "method", "backend", "callback", *Limits.model_fields]
            raise unknown_name("option", option, [*solver.model_fields, *own])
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


def _stops(callback: Callback, outcome: Outcome) -> bool:
    try:
        return bool(callback(_progress(outcome)))
    except StopIteration:
        return True


def _progress(outcome: Outcome) -> OptimizeResult:
    return OptimizeResult(
        x=outcome.best_point, fun=outcome.best_value, nfev=outcome.trials, nit=outcome.iterations
    )


def _result(outcome: Outcome) -> OptimizeResult:
    message = outcome.status.hint
    if not math.isfinite(outcome.best_value):
        message = f"The objective was not finite at any of the {outcome.trials:,} trials."
    elif outcome.nonfinite:
        message += f" The objective was not finite at {outcome.nonfinite:,} trials."
    return OptimizeResult(
        **_progress(outcome),
        nonfinite=outcome.nonfinite,
        success=outcome.has_converged,
        message=message,
        seconds=outcome.wall_seconds,
        **({} if outcome.lower_bound is None else {"lower_bound": outcome.lower_bound}),
    )
