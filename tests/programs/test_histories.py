"""Solvers of programs store their improvements, a step to a trial."""

import math

import numpy as np
import pytest

import globopt
from globopt.backends.serial import SerialExecutor
from globopt.engine.improvements import Improvement
from globopt.engine.programs import improvements_of, solve_program
from globopt.problems import linear_program
from globopt.solver_api.program_solver import SolveOptions
from globopt.solvers.ellipsoid import compiled_stepper
from globopt.solvers.ellipsoid.solver import Ellipsoid
from tests.support.paths import CHECKOUT

PROGRAM = linear_program([-3, -5], [[7, 2], [3, 11]], [23, 31])
FLAT = linear_program([1, 2], [[1, 1], [-1, -1]], [1, -1])  # so searched again, with slack


def rows_of(problem, observer=None, budget=10**6, **options):
    program, given = getattr(problem, "function", problem), SolveOptions(1, budget, observer)
    solution = solve_program(Ellipsoid(**options), program, given, SerialExecutor())
    return solution, np.frombuffer(improvements_of(solution, False, None), Improvement.dtype)


@pytest.mark.parametrize("precision", [53, 80])
def test_each_improvement_is_at_the_step_where_a_callback_sees_it(precision, monkeypatch):
    monkeypatch.setattr(compiled_stepper, "_BETTER_POINTS_PER_CALL", 3)
    seen = [(0, math.inf)]

    def note(solution):
        if float(solution.value) < seen[-1][1]:
            seen.append((solution.steps, float(solution.value)))

    watched, _ = rows_of(PROGRAM, note, precision=precision, tol=1e-6)
    solution, rows = rows_of(PROGRAM, precision=precision, tol=1e-6)
    assert solution.steps == watched.steps
    assert len(seen) > 10
    steps, values = zip(*seen[1:], strict=True)
    assert tuple(rows["trial"][: len(steps)]) == steps
    assert rows["value"][: len(steps)] == pytest.approx(values, rel=1e-14)


@pytest.mark.parametrize(("problem", "budget"), [(PROGRAM, 10**6), (PROGRAM, 130), (FLAT, 10**6)])
def test_it_falls_to_the_answer_within_the_steps_and_the_time(problem, budget):
    solution, rows = rows_of(problem, budget=budget)
    assert rows["value"][-1] == solution.value
    assert (np.diff(rows["value"]) < 0).all()
    assert (np.diff(rows["trial"], prepend=0) > 0).all()
    assert (np.diff(rows["wall_seconds"], prepend=0) >= 0).all()
    assert rows["trial"][-1] <= solution.steps
    assert rows["wall_seconds"][-1] <= solution.wall_seconds


def test_an_infeasible_program_has_no_improvement():
    solution, rows = rows_of(linear_program([1], [[1], [-1]], [1, -2]))
    assert (solution.status.name, len(rows)) == ("INFEASIBLE", 0)


def test_a_sweep_stores_them(globopt_command):
    globopt_command("-m solver=ellipsoid,highs problem=lp_dense problem.count=2")
    results, history = globopt.load_results(), globopt.load_history()
    assert len(results) == 4
    for result in results.itertuples():
        own = history[(history.run == result.run) & (history.instance == result.instance)]
        assert own.best_value.iloc[-1] == result.best_value
        if result.solver == "highs":
            assert list(own.trial) == [result.trials]
        else:
            assert 10 < len(own) < 130


@pytest.mark.parametrize(("optimum", "last"), [("null", -62.5), ("62.5", 62.5)])
def test_a_maximised_objective_is_mirrored(globopt_command, optimum, last):
    model = f"problem=lp_file problem.path={CHECKOUT}/docs/model.lp problem.minimum={optimum}"
    globopt_command(f"solver=ellipsoid {model}")
    values = globopt.load_history().best_value
    assert values.is_monotonic_decreasing
    assert values.iloc[0] > values.iloc[-1] == pytest.approx(last)
