import math
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import differential_evolution

import globopt
from globopt.formula.parser import parse
from globopt.problems.lab import Lab
from globopt.problems.pestova import StandIns
from globopt.problems.typed import formula_problem

QUADRATIC = "x1^2 + 2*x1*x2 + 3*x2^2 + 2*x1"


@pytest.mark.parametrize("backend", ["threads", "processes", "mpi", "virtual"])
def test_a_formula_makes_the_trials_of_the_same_python_function(backend):
    def quadratic(x):
        return x[0] * x[0] + 2 * x[0] * x[1] + 3 * (x[1] * x[1]) + 2 * x[0]

    expected = globopt.minimize(quadratic, [(-5, 5)] * 2, p=2, backend="serial")
    result = globopt.minimize(QUADRATIC, [(-5, 5)] * 2, p=2, backend=backend)
    assert (result.fun, result.nfev) == (expected.fun, expected.nfev)
    assert result.fun == pytest.approx(-1.5, abs=1e-2)


def test_many_variables():
    text = " + ".join(f"(x{k} - {k}/100)^2" for k in range(1, 201))
    assert formula_problem(parse(text), "0:2")(np.arange(1, 201) / 100) == 0


def test_a_constant_takes_any_box():
    result = globopt.minimize("2pi", [(0, 1)] * 2, eps=0.2)
    assert (result.fun, len(result.x), result.success) == (2 * math.pi, 2, True)


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ("-5:5", [(-5, 5), (-5, 5)]),
        ("−5 : 5, 0:1e3", [(-5, 5), (0, 1000)]),
        ("Y=0:pi/2 x=-1:1", [(-1, 1), (0, math.pi / 2)]),
        ("-1:1;x=2:2", [(2, 2), (-1, 1)]),
    ],
)
def test_bounds_as_text(bounds, expected):
    assert formula_problem(parse("x + y"), bounds).bounds == expected


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ([(0, 1)] * 2, "z has no bounds"),
        ([(0, 1)] * 4, "x, y, z, and z is the last"),
        ([(0, 1), (1, 0), (0, 1)], "bounds of y are reversed"),
        (None, "pair for each variable"),
        ("0:1,0:1", "z has no bounds"),
        ("x=0:1", "y has no bounds"),
        ("0:1 0:1 0:1 0:1", "not 4"),
        ("x=0:1,y=0:1,z=0:1,0:1", "not 4"),
        ("w=0:1", "Unknown variable 'w'"),
        ("x=0:1,x=0:2", "twice"),
        ("0,5:1", "Cannot read"),
        ("0:inf", "not a finite number"),
        ("0:y", "not a finite number"),
        ("", "Cannot read"),
    ],
)
def test_invalid_bounds_name_the_variable(bounds, message):
    with pytest.raises(ValueError, match=message):
        globopt.minimize("x + y + z", bounds)


def test_a_formula_in_a_sweep(globopt_command):
    words = f"-m problem=formula 'problem.formula={QUADRATIC}' problem.bounds=-5:5 cost=none"
    assert "Best value" in globopt_command(f"{words} p=2 solver.refine=true").text
    assert list(globopt.load_results().best_value) == pytest.approx([-1.5, -1.5], abs=1e-12)
    assert "Greatest error" in globopt_command(f"{words} problem.minimum=-1.5").text


def test_a_formula_in_a_config(globopt_command):
    Path("mine/problem").mkdir(parents=True)
    config = "# @package _global_\ndefaults: [formula, _self_]\nproblem:\n  formula: |x| + y²\n"
    Path("mine/problem/vee.yaml").write_text(
        config.replace("|x| + y²", '"|x| + y²"') + "  bounds: [-1, 2]\n  minimum: 0\n", "utf-16"
    )
    assert r"\|x\| + y²" in globopt_command("--config-dir mine problem=vee cost=none").text
    assert globopt.load_results().best_value[0] < 0.01


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("problem=formula", "problem.formula needs a value"),
        ("problem=formula problem.formula=1,5*x problem.bounds=0:1", "character 2"),
        ("problem=formula problem.formula=x problem.bounds=[1,0]", "x are reversed"),
        ("problem=lab problem.only=11", "from 1 to 10"),
        ("problem=lab target=box", "target=value"),
    ],
)
def test_mistakes_in_a_sweep(globopt_command, words, message):
    assert message in globopt_command(words, status=2).err
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("number", "point"),
    list(
        enumerate(
            [
                *[(-2, -15), (-20, 20), (-5, 0.25), (-5, 5), (-2, -10), (1, 3)],
                *[(-999.373709169257, -1000), (math.sqrt(1000.005), 1000)],
                *[(-10.000001222222, -1000), (0, 0)],
            ],
            start=1,
        )
    ),
)
def test_the_labs_minima_are_values_at_the_known_points(number, point):
    problem = Lab().instance(number)
    assert problem(point) == pytest.approx(problem.minimum, abs=1e-10)


@pytest.mark.parametrize("number", range(1, 6))
def test_the_stand_ins_minima_against_scipy(number):
    problem = StandIns().instance(number)
    found = differential_evolution(
        problem, problem.bounds, popsize=40, tol=1e-13, atol=1e-13, rng=0
    )
    assert found.fun == pytest.approx(problem.minimum, abs=1e-11)
