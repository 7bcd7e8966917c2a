import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, spatial

import globopt
from globopt.problems import gkls, targets
from globopt.problems.classic import Classic
from globopt.problems.gkls_generator import GklsClass
from globopt.solver_api.status import Status
from tests.support.searches import benchmark_run, counts, trials_of

PARTS = ["leaning", "zoom", "spacing", "surprises", "descents"]
# None of the standard classes, which are kept for reporting.
PROBLEMS = [
    GklsClass(dimension=4, kind="D2", minima=12, distance=0.75, radius=0.22).instance(number)
    for number in range(1, 21)
]


def trials_needed(**options):
    outcomes = [benchmark_run(each, targets.Box(), **options) for each in PROBLEMS]
    assert {outcome.status for outcome in outcomes} == {Status.TARGET}
    return sum(outcome.trials for outcome in outcomes)


def bumpy(x):
    return np.sum(np.sin(7 * x) + (x - 0.3) ** 2)


def test_it_needs_far_fewer_trials_than_agp():
    assert trials_needed(method="hybrid") < trials_needed(method="agp") / 3


def test_a_batch_of_eight_wastes_few_trials():
    assert trials_needed(method="hybrid", p=8) < trials_needed(method="hybrid") * 8 / 6


@pytest.mark.parametrize("part", PARTS)
def test_each_part_can_be_left_out(part):
    assert trials_needed(method="hybrid", without=part) != trials_needed(method="hybrid")


@pytest.mark.parametrize("number", range(1, 10))
def test_it_refines_the_classic_set(number):
    problem = Classic().instance(number)
    result = globopt.minimize(problem, method="hybrid")
    polished = optimize.minimize(problem, result.x, method="Nelder-Mead", tol=1e-13)
    assert result.fun == pytest.approx(problem.minimum, abs=1e-6)
    assert result.fun - polished.fun < 1e-8


@pytest.mark.parametrize("dimension", [1, 2, 10])
def test_it_descends_a_narrow_rotated_valley(dimension):
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(dimension, dimension)))[0]
    weights = np.logspace(0, 6, dimension)

    def valley(x):
        return weights @ (rotation @ (x - 0.37)) ** 2

    assert globopt.minimize(valley, [(-5, 5)] * dimension, method="hybrid", budget=3000).fun < 1e-8


def test_a_minimum_on_a_wall_is_reached_exactly():
    result = globopt.minimize("x + (y - 0.3)^2 - z", [(-1, 1)] * 3, method="hybrid", points=50)
    assert result.x == pytest.approx([-1, 0.3, 1], abs=1e-6)
    assert result.fun == pytest.approx(-2, abs=1e-12)


@settings(max_examples=15)
@given(st.integers(-200, 200), st.integers(-20, 20), st.sampled_from([1, 5]))
def test_scaling_the_values_or_the_box_changes_no_trial(of_values, of_box, p):
    """By powers of two, which round nothing."""
    options, side = {"method": "hybrid", "budget": 400, "p": p}, 2.0**of_box
    _, expected = trials_of(bumpy, [(0, 1)] * 3, **options)
    _, points = trials_of(lambda x: 2.0**of_values * bumpy(x / side), [(0, side)] * 3, **options)
    assert (points / side == expected).all()


def test_shifting_them_changes_the_trials_by_rounding_alone():
    options = {"method": "hybrid", "budget": 400, "without": "descents"}
    _, expected = trials_of(bumpy, [(0, 1)] * 3, **options)
    _, points = trials_of(lambda x: 1000 + 3 * bumpy(x - 7), [(7, 8)] * 3, **options)
    assert points - 7 == pytest.approx(expected, abs=1e-12)
    # A descent amplifies rounding, but ends where it did.
    plain = globopt.minimize(bumpy, [(0, 1)] * 3, method="hybrid")
    moved = globopt.minimize(lambda x: 1000 + 3 * bumpy(x - 7), [(7, 8)] * 3, method="hybrid")
    assert moved.x - 7 == pytest.approx(plain.x, abs=1e-5)


@pytest.mark.parametrize(
    "function",
    [lambda x: x @ x, lambda x: 1.0, lambda x: math.nan if x[0] > 0.2 else bumpy(x)],
    ids=["bowl", "flat", "mostly undefined"],
)
def test_the_trials_grow_dense(function):
    _, points = trials_of(function, [(0, 1)] * 2, method="hybrid", points=16_000)
    grid = np.stack(np.meshgrid(*[np.linspace(0, 1, 101)] * 2), axis=-1).reshape(-1, 2)
    early, late = (spatial.KDTree(some).query(grid)[0].max() for some in (points[:1000], points))
    assert late < min(early / 2, 0.06)


def test_every_backend_makes_the_same_trials():
    def run(backend, workers=2):
        options = {"method": "hybrid", "p": 6, "budget": 900, "workers": workers}
        return counts(benchmark_run(gkls(3), backend=backend, **options))

    expected = run("serial", 1)
    assert [run(backend) for backend in ("threads", "processes", "virtual")] == [expected] * 3


def test_too_many_variables_are_refused():
    with pytest.raises(ValueError, match="at most 100 variables"):
        globopt.minimize(np.sum, [(0, 1)] * 101, method="hybrid")
