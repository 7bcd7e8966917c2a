"""Solve one problem of a job, and put the outcome as the fields of a stored result."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from globopt.backends.base import Executor
from globopt.backends.objective import Objective
from globopt.engine.improvements import Improvement
from globopt.engine.programs import improvements_of, solve_program
from globopt.engine.solve import solve
from globopt.problems.base import Problem
from globopt.problems.box import Box
from globopt.problems.modifiers import Modification
from globopt.programs.convex import Program
from globopt.runner.audit import Auditor
from globopt.runner.plan import Job
from globopt.runner.trace import Tracer, moved_in_python
from globopt.solver_api.program_solver import ProgramSolver, SolveOptions
from globopt.solver_api.status import Status
from globopt.store.history import History


def box_result(
    job: Job, instance: int, problem: Problem, modification: Modification | None, executor: Executor
) -> dict[str, Any]:
    request = job.request
    box, target = Box.checked(problem.bounds), request.target.region(problem)
    tracer = None
    if request.keep_trials:
        function, modification = moved_in_python(problem.function, modification)
        tracer = Tracer(function)
    objective = Objective(tracer or problem.function, request.cost.load(job.run.burn_rate))
    limits = request.limits.model_copy(update={"seed": request.seed_for(instance)})
    outcome = solve(request.solver, objective, box, limits, executor, target, None, modification)
    proof = outcome.proof
    figures = _finite({"subproblems": outcome.subproblems}) if outcome.subproblems else None
    if proof and proof.boxes is not None:
        gap = proof.upper_bound - proof.lower_bound
        figures = _finite(proof.figures | {"groups": len(proof.boxes), "gap": gap})
    is_in_turn = job.run.workers == 1 or not request.topology.branches
    return {
        "solved": outcome.status == Status.TARGET if target else outcome.has_converged,
        "stop": outcome.status.name.lower(),
        "trials": outcome.trials,
        "iterations": outcome.iterations,
        "nonfinite": outcome.nonfinite,
        "wall_seconds": outcome.wall_seconds,
        "critical_seconds": outcome.critical_seconds,
        "own_seconds": outcome.wall_seconds - outcome.trial_seconds if is_in_turn else None,
        "best_value": finite_or_none(outcome.best_value),
        "best_point": outcome.best_point.tolist(),
        "trace": tracer.trace(box) if tracer else None,
        "lower_bound": finite_or_none(proof.lower_bound) if proof else None,
        "figures": figures,
        "strip_trials": outcome.strip_trials,
        "dimension": box.dimension,
        "history": packed_history(outcome.improvements, problem, box.dimension),
    }


def packed_history(improvements: bytes, problem: Problem, dimension: int) -> str:
    rows = np.frombuffer(improvements, Improvement.dtype)
    history = History.of(**{name: rows[name] for name in Improvement.layout})
    return history.thinned(finite_or_none(problem.minimum), dimension).packed()


def program_result(job: Job, instance: int, problem: Problem, executor: Executor) -> dict[str, Any]:
    request, program, minimizer = job.request, problem.function, problem.minimizer
    assert isinstance(request.solver, ProgramSolver)
    assert isinstance(program, Program)
    auditor = Auditor(minimizer) if request.keep_trials and minimizer is not None else None
    options = SolveOptions(request.limits.p, request.limits.budget, inspector=auditor)
    solution = solve_program(request.solver, program, options, executor)

    steps = max(1, solution.steps)  # a presolve may leave none, and reports take logarithms
    figures = {"variables": len(solution.point), "steps": steps, "violation": solution.violation}
    figures |= solution.figures | (auditor.figures() if auditor else {})
    if problem.minimum is not None and math.isfinite(solution.value):
        error = Fraction(solution.value) - Fraction(problem.minimum)
        figures["relative_error"] = abs(error / (Fraction(problem.minimum) or 1))
    is_maximised = getattr(program, "maximize", False)
    improvements = improvements_of(solution, is_maximised, finite_or_none(problem.minimum))
    return {
        "solved": solution.status == Status.OPTIMAL,
        "stop": solution.status.name.lower(),
        "trials": steps,
        "iterations": steps,
        "nonfinite": 0,
        "wall_seconds": solution.wall_seconds,
        "critical_seconds": solution.critical_seconds,
        "best_value": finite_or_none(solution.value),
        "best_point": [finite_or_none(number) for number in solution.point],
        "lower_bound": finite_or_none(solution.value if is_maximised else solution.bound),
        "figures": _finite(figures),
        "history": packed_history(improvements, problem, len(solution.point)),
    }


def _finite(figures: dict[str, Any]) -> dict[str, float]:
    return {name: float(value) for name, value in figures.items() if math.isfinite(value)}


def finite_or_none(value: float | Fraction | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
