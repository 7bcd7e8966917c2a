import numpy as np
import pytest
from scipy.optimize import minimize, rosen

import globopt
from globopt.solvers.nelder_mead import FIRST_SIZE
from tests.support.searches import SOLVERS, trials_of


@pytest.mark.parametrize("dimension", [2, 3, 5])
def test_the_trials_are_those_of_scipys_simplex_search(dimension):
    box, options = [(0, 1)] * dimension, {"eps": 0.3, "r": 2}

    def valley(x):
        return rosen(4 * x - 2)

    before = globopt.minimize(valley, box, **options)
    _, points = trials_of(valley, box, refine=True, **options)
    start, expected = np.arcsin(np.sqrt(before.x)), []

    def in_angles(angles):
        expected.append(np.sin(angles) ** 2)
        return valley(expected[-1])

    simplex = start + FIRST_SIZE * np.eye(dimension + 1, dimension, -1)
    theirs = {"initial_simplex": simplex, "adaptive": True, "maxfev": 100, "xatol": 0}
    minimize(in_angles, start, method="Nelder-Mead", options=theirs)
    np.testing.assert_allclose(points[before.nfev :][:99], expected[1:100], atol=1e-9)


@pytest.mark.parametrize("method", SOLVERS)
@pytest.mark.parametrize(
    ("formula", "minimum"),
    [
        ("(x - 0.3)^2 + 10(y - x^2)^2", 0),
        ("(x - 0.3)^2 + y", -1),
        ("x + y", -2),
        ("(x - 0.9999)^2 + |y - 0.1|", 0),
    ],
    ids=["inside", "edge", "corner", "kink"],
)
def test_every_solver_refines(method, formula, minimum):
    result = globopt.minimize(formula, "-1:1", method, refine=True, p=2, budget=200_000)
    assert result.fun == pytest.approx(minimum, abs=1e-8)


def test_a_search_that_would_use_all_of_the_budget_leaves_some():
    result = globopt.minimize("(x-0.3)^2 + y^2", "-1:1", eps=0, budget=2000, refine=True)
    assert 1600 < result.nfev <= 2000
    assert result.fun < 1e-16
    assert not result.success


def test_an_asynchronous_search_refines():
    options = {"p": 3, "asynchronous": True, "backend": "serial", "refine": True}
    assert globopt.minimize("(x-0.3)^2 + y^2", "-1:1", **options).fun < 1e-16


def test_a_callback_sees_the_counts_run_on():
    seen = []
    result = globopt.minimize("(x-0.3)^2", "-1:1", refine=True, callback=seen.append)
    assert [so_far.nfev for so_far in seen] == list(range(1, result.nfev + 1))
