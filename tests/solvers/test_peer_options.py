"""A peer's options reach its library, and at their defaults rename no stored run."""

import nlopt
import pytest
import scipy.optimize

import globopt
from globopt.backends.serial import Serial
from globopt.problems import gkls
from globopt.problems.base import Problem
from globopt.problems.targets import Box, Value
from globopt.settings import find_part
from globopt.solver_api.base import Solver
from tests.support.searches import benchmark_run, request_for, trials_of

SQUARE = [(-1, 1), (-1, 1)]


def bowl(x):
    return float(((x - 0.3) ** 2).sum()) + 1


def nlopt_for(algorithm, function, budget):
    peer = nlopt.opt(algorithm, 2)
    peer.set_lower_bounds(-1)
    peer.set_upper_bounds(1)
    peer.set_min_objective(lambda x, gradient: function(x))
    peer.set_maxeval(budget)
    nlopt.srand(5)
    return peer


def by_crs(function):
    peer = nlopt_for(nlopt.GN_CRS2_LM, function, 10**6)
    peer.set_population(50)
    peer.set_xtol_abs(2e-3)
    peer.optimize([0.5, 0.5])


def by_mlsl(function):
    peer = nlopt_for(nlopt.G_MLSL_LDS, function, 2000)
    peer.set_local_optimizer(nlopt.opt(nlopt.LN_SBPLX, 2))
    peer.optimize([0.5, 0.5])


def by_evolution(function):
    scipy.optimize.differential_evolution(function, SQUARE, mutation=(1.1, 1.9), tol=1e-4, rng=5)


def by_annealing(function):
    scipy.optimize.dual_annealing(function, SQUARE, visit=2.72, maxiter=50, rng=5)


@pytest.mark.parametrize(
    ("method", "options", "unadapted"),
    [
        ("nlopt_crs", {"population": 50, "tolerance": 1e-3, "first_point": 0.75}, by_crs),
        ("nlopt_mlsl", {"local": "sbplx", "tolerance": 0, "first_point": 0.75}, by_mlsl),
        (
            "scipy_differential_evolution",
            {"least_mutation": 1.1, "most_mutation": 1.9, "tol": 1e-4},
            by_evolution,
        ),
        ("scipy_dual_annealing", {"visit": 2.72, "maxiter": 50}, by_annealing),
    ],
)
def test_the_options_give_the_librarys_own_trials(method, options, unadapted):
    expected = []
    unadapted(lambda x: expected.append(x.tolist()) or bowl(x))
    _, points = trials_of(bowl, SQUARE, method=method, seed=5, **options)
    assert points.tolist() == expected


@pytest.mark.parametrize("method", ["nlopt_crs", "scipy_differential_evolution"])
def test_one_run_may_end_short_of_the_target(method):
    unreachable = Problem(bowl, SQUARE, minimum=0)
    single, restarted = (
        benchmark_run(unreachable, Value(), method=method, once=once, budget=3000)
        for once in (True, False)
    )
    assert single.trials < restarted.trials == 3000


def test_a_population_too_small_for_a_simplex_is_refused():
    with pytest.raises(ValueError, match="at least 3 for 2 variables"):
        globopt.minimize(bowl, SQUARE, method="nlopt_crs", population=2)


@pytest.mark.parametrize(
    ("method", "first_options"),
    [
        ("direct", {"eps"}),
        ("direct_l", {"eps"}),
        ("nlopt_crs", {"version"}),
        ("nlopt_mlsl", {"version"}),
        ("scipy_differential_evolution", {"version", "popsize"}),
        ("scipy_dual_annealing", {"version"}),
    ],
)
def test_later_options_are_not_in_the_name_of_a_default_run(method, first_options):
    settings = request_for(find_part(Solver, method)(), Serial()).settings
    named = {key.removeprefix("solver.") for key in settings if key.startswith("solver.")}
    assert named - {"refine"} == first_options


@pytest.mark.parametrize("number", [1, 2, 3])
def test_direct_with_an_absolute_gain_takes_the_trials_of_gablonskys_code(number):
    problem, points = gkls(2, "hard", number), []
    peer = nlopt_for(nlopt.GN_ORIG_DIRECT, lambda x: points.append(x.copy()) or problem(x), 9000)
    peer.set_param("magic_eps_abs", 1e-4)
    peer.optimize([0, 0])
    hits = list(map(Box().region(problem).holds, points))
    ours = benchmark_run(problem, Box(), method="direct", gain="absolute")
    assert ours.trials == hits.index(True) + 1
