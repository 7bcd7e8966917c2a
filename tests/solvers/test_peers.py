"""Other libraries' solvers make their own trials, and are counted like ours."""

import math
import sys

import nlopt
import numpy as np
import pytest
import scipy.optimize

import globopt
from globopt import load_results
from globopt.problems import Problem, gkls
from globopt.problems.targets import Box, Value
from tests.support.searches import PEERS, benchmark_run, counts, in_python, trials_of

SQUARE = [(-1, 1), (-2, 3)]
each_peer = pytest.mark.parametrize("method", PEERS)


def briefly(method):
    """TPE would take seconds over its thousand trials."""
    return {"most_trials": 120} if method == "optuna_tpe" else {}


def bowl(x):
    return float(((x - 0.3) ** 2).sum())


def by_nlopt(function):
    peer = nlopt.opt(nlopt.GN_AGS, 2)
    peer.set_lower_bounds([-1, -2])
    peer.set_upper_bounds([1, 3])
    peer.set_min_objective(lambda x, gradient: function(x))
    peer.set_maxeval(2000)
    peer.optimize([0, 0.5])


@pytest.mark.parametrize(
    ("method", "unadapted"),
    [
        ("scipy_direct", lambda f: scipy.optimize.direct(f, SQUARE)),
        ("scipy_dual_annealing", lambda f: scipy.optimize.dual_annealing(f, SQUARE, rng=5)),
        (
            "scipy_differential_evolution",
            lambda f: scipy.optimize.differential_evolution(f, SQUARE, rng=5),
        ),
        ("nlopt_ags", by_nlopt),
    ],
)
def test_the_adapter_changes_no_trial(method, unadapted):
    expected = []
    unadapted(lambda x: expected.append(x.tolist()) or bowl(x))
    result, points = trials_of(bowl, SQUARE, method=method, seed=5)
    assert points.tolist() == expected
    assert (result.nfev, result.success) == (len(expected), True)


@each_peer
def test_it_ends_by_itself_with_one_variable_fixed(method):
    result = globopt.minimize(
        bowl, [(-1, 1), (2, 2), (-1, 1)], method, budget=20_000, **briefly(method)
    )
    assert result.success
    assert result.x == pytest.approx([0.3, 2, 0.3], abs=0.1 if briefly(method) else 0.01)


@each_peer
@pytest.mark.parametrize("budget", [1, 2, 37])
@pytest.mark.parametrize("dimension", [1, 3])
def test_the_budget_is_kept_and_the_best_trial_returned(method, budget, dimension):
    result, points = trials_of(bowl, [(-1, 1)] * dimension, method=method, budget=budget)
    assert result.nfev == len(points) <= budget
    assert result.fun == bowl(result.x) == min(map(bowl, points))


@each_peer
def test_it_goes_on_to_the_target_and_stops_there(method):
    problem = gkls(2, "simple", 2)
    # The slow ones need only reach the bottom of its paraboloid, which is 1 above the minimum.
    target = Value(absolute=1.01) if method in ("cma_lq", "optuna_tpe") else Box()
    compiled = benchmark_run(problem, target, method=method)
    assert compiled.status.name == "TARGET"
    assert counts(benchmark_run(in_python(problem), target, method=method)) == counts(compiled)


@each_peer
@pytest.mark.parametrize(
    ("function", "side"),
    [
        (lambda x: math.nan if x[0] < 0.1 else bowl(x), 1),
        (lambda x: 1.0, 1),
        (lambda x: 1e200 * bowl(x), 1),
        (lambda x: 1e-200 * bowl(x), 1),
        (lambda x: bowl(x * 1e9), 1e-9),
        (lambda x: bowl(x / 1e9), 1e9),
    ],
    ids=["gaps", "constant", "huge", "tiny", "narrow", "wide"],
)
def test_awkward_functions(method, function, side):
    result = globopt.minimize(function, [(-side, side)] * 2, method, budget=300, **briefly(method))
    assert result.fun == function(result.x)
    assert abs(result.x).max() <= side


@each_peer
@pytest.mark.parametrize(
    ("scale", "offset", "side", "centre"),
    [
        *((1e-18, 0, 1, 0), (1e200, 0, 1, 0), (1, 1e9, 1, 0)),
        *((1, 0, 1e-10, 0), (1, 0, 1e12, 0), (1, 0, 1, 1e9)),
    ],
)
def test_the_units_of_a_problem_do_not_spoil_the_answer(method, scale, offset, side, centre):
    def function(point):
        x, y = (point - centre) / side
        return offset + scale * ((x - 1) ** 2 + (y + 2) ** 2)

    bounds = [(centre - 5 * side, centre + 5 * side)] * 2
    result = globopt.minimize(function, bounds, method, budget=10_000, **briefly(method))
    # Rounding makes the bottom level, and on a level CRS never ends.
    assert result.success or (method == "nlopt_crs" and offset)
    reach = {"nlopt_ags": 0.05, "optuna_tpe": 0.5}.get(method, 0.005)  # as on the plain function
    assert (result.x - centre) / side == pytest.approx([1, -2], abs=reach)


@pytest.mark.parametrize(
    "method", ["cma_es", "cma_bipop", "cma_lq", "scipy_differential_evolution"]
)
def test_tiny_values_reach_a_target(method):
    problem = Problem(lambda x: 1e-18 * bowl(x), SQUARE, minimum=0)
    outcome = benchmark_run(problem, Value(absolute=1e-26), method=method, budget=3000)
    assert outcome.status.name == "TARGET"


@each_peer
def test_an_objective_that_is_never_finite(method):
    result = globopt.minimize(lambda x: math.inf, SQUARE, method, budget=1500, **briefly(method))
    assert not result.success
    assert "not finite at any" in result.message


@each_peer
@pytest.mark.parametrize("kind", [TypeError, KeyboardInterrupt])
def test_an_exception_reaches_the_caller_as_it_is(method, kind):
    def fragile(x):
        raise kind("diverged")

    with pytest.raises(kind, match=r"^diverged$"):
        globopt.minimize(fragile, SQUARE, method=method)


@each_peer
@pytest.mark.parametrize("function", [bowl, gkls(2)], ids=["python", "compiled"])
def test_a_callback_can_stop_it(method, function):
    result = globopt.minimize(function, SQUARE, method=method, callback=lambda r: r.nfev == 9)
    assert (result.nfev, result.status) == (9, "callback")


@each_peer
def test_the_seed_alone_decides_and_nothing_is_left_behind(method, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    state = np.random.get_bit_generator().state
    first, second = (trials_of(bowl, SQUARE, method=method, seed=3, budget=40)[1] for _ in "12")
    assert np.array_equal(first, second)
    np.testing.assert_equal(np.random.get_bit_generator().state, state)
    assert (*capfd.readouterr(), list(tmp_path.iterdir())) == ("", "", [])


def test_cma_es_makes_the_same_trials_in_batches():
    (one, alone), (four, together) = (trials_of(bowl, SQUARE, method="cma_es", p=p) for p in (1, 4))
    assert np.array_equal(alone, together)
    assert four.nit == one.nit / 3  # its six points go as four and two


def test_a_peer_within_strips_is_refined():
    options = {"inner": "nlopt_ags", "p": 2, "refine": True}
    assert globopt.minimize(bowl, SQUARE, method="strips", **options).fun < 1e-15


def test_a_missing_package_or_a_batch_is_a_skip_with_its_reason(globopt_command, monkeypatch):
    monkeypatch.setitem(sys.modules, "cma", None)
    words = "-m solver=agp,cma_es,scipy_direct problem=gkls_2_simple problem.count=2 p=1,2"
    ended = globopt_command(words)
    assert 'cma_es needs the package cma: in the checkout, pip install ".[peers]"' in ended.err
    assert "scipy_direct makes one trial at a time" in ended.err
    assert set(load_results().solver) == {"agp", "scipy_direct"}
    assert ".[peers]" in globopt_command("solver=cma_es", status=2).err
