"""`globopt.minimize` with awkward objectives and options, over every solver and backend."""

import gc
import math
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import Bounds, OptimizeResult

import globopt
from globopt.backends.mpi.environment import launched_ranks
from globopt.native.arrays import Array
from globopt.problems import gkls
from tests.support.searches import SOLVERS, trials_of

SQUARE = [(-1, 1), (-1, 1)]


# Values pass through a solver and a backend apart, so each is tried once, and not in every pair.
WAYS = [{"method": method, "backend": "serial"} for method in SOLVERS]
WAYS += [{"backend": backend} for backend in ("threads", "processes", "virtual")]
WAYS += [{"asynchronous": True}, {"method": "nested", "pi": 2, "asynchronous": True}]
WAYS += [{"refine": True, "backend": "serial"}, {"method": "strips", "schedule": "dynamic"}]
if launched_ranks():  # by test_mpi.py, so that one job serves all the tests
    WAYS = [{"backend": "mpi"}, {"backend": "mpi", "method": "nested", "pi": 2}]
    WAYS += [{"backend": "mpi", "method": "strips", "schedule": "dynamic"}]
# What makes a solver's default about as fine as AGP's, whatever the box.
SUITED = {
    "strips": {"points": 70, "budget": 50_000},
    "multistep": {"points": 70},
    "monte_carlo": {"eps": None, "points": 10_000, "budget": 10_000},
    "annealing": {"eps": None, "cycles": 8, "neighbourhood": 0.05},
    "genetic": {"eps": None, "population": 100},
    "hybrid": {"eps": None, "points": 300},
    "diagonal": {"eps": 1e-4, "budget": 50_000},
}


@pytest.fixture(params=WAYS, ids=lambda way: "-".join(map(str, way.values())))
def minimize(request):
    suited = SUITED.get(request.param.get("method"), {})
    defaults = {"p": 2, "budget": 5000, "eps": 0.01, **suited, **request.param}

    def run(*arguments, **options):
        options = defaults | options
        if suited.get("eps", 0) is None:  # it has no such option
            del options["eps"]
        return globopt.minimize(*arguments, **options)

    return run


@pytest.fixture
def bowl():
    # A local function goes to a worker process by value, as a user's own would.
    return lambda x: float(((x - 0.3) ** 2).sum())


def never_called(x):
    pytest.fail("a trial was made")


def test_the_public_names():
    assert globopt.__all__ == [
        *("benchmark", "load_history", "load_results", "minimize", "plots", "ranking")
    ]
    assert globopt.problems.__all__ == [
        *("Problem", "convex_program", "external_program", "gkls", "linear_program", "read_lp")
    ]


def test_a_function_is_minimised(minimize, bowl):
    result = minimize(bowl, SQUARE)
    assert isinstance(result, OptimizeResult)
    assert result.success
    assert result.x == pytest.approx([0.3, 0.3], abs=0.03)
    assert result.fun == bowl(result.x)
    assert result.nit < result.nfev


@pytest.mark.parametrize("bounds", [np.array(SQUARE), Bounds([-1, -1], 1), iter(SQUARE)])
def test_the_forms_of_bounds(bounds, bowl):
    assert globopt.minimize(bowl, bounds).fun == globopt.minimize(bowl, SQUARE).fun


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ([(0, 1), (2, 1)], r"x\[1\] are reversed"),
        ([(0, math.inf)], r"x\[0\] must be finite"),
        ([(0, 1), (math.nan, 1)], r"x\[1\] must be finite"),
        ([(0, 1), (0, None)], r"x\[1\]"),
        ([(0, 1), (0, 1, 2)], r"x\[1\]"),
        ([(0, 10**400)], r"x\[0\]"),
        (["01"], r"x\[0\]"),
        ((0, 1), r"x\[0\]"),
        ([], "empty"),
        (None, "pair for each variable"),
    ],
)
def test_invalid_bounds(minimize, bounds, message):
    with pytest.raises(ValueError, match=message):
        minimize(never_called, bounds)


@pytest.mark.parametrize(("pairs", "message"), [(2, r"x\[2\] has no"), (4, r"x\[2\] is the last")])
def test_bounds_of_the_wrong_length_for_a_problem(minimize, pairs, message):
    with pytest.raises(ValueError, match=message):
        minimize(gkls(3), [(-1, 1)] * pairs)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"p": 0}, "p must be a whole number, at least 1 and at most 100,000, not 0"),
        ({"p": 2.5}, "p must be a whole number"),
        ({"p": True}, "p must be a whole number"),
        ({"p": 5000}, "at most 1024 workers"),
        ({"p": 500, "backend": "processes"}, "at most 256 workers"),
        ({"r": 1}, "r must be a finite number, greater than 1"),
        ({"r": math.nan}, "r must be a finite number"),
        ({"eps": -1}, "eps must be a finite number, at least 0"),
        ({"budget": -5}, "budget must be a whole number, at least 1"),
        ({"budget": 10**12}, "at most 1,000,000,000"),
        ({"seed": -1}, "seed must be"),
        ({"m": 53}, "at most 52"),
        ({"method": "apg"}, "Did you mean agp"),
        ({"method": "base"}, "Unknown solver"),
        ({"backend": "thread"}, "Did you mean threads"),
        ({"backend": None}, "Choose from: mpi, opencl, processes, serial, threads, virtual"),
        ({"esp": 0.1}, "Did you mean eps"),
        ({"budgte": 10}, "Did you mean budget"),
        ({"callback": 3}, "callback must be a function"),
    ],
)
def test_invalid_options(options, message):
    with pytest.raises(ValueError, match=message):
        globopt.minimize(never_called, SQUARE, **options)


@pytest.mark.parametrize(("dimension", "message"), [(12, "set m to 9"), (10**4, "at most 55")])
def test_too_many_variables_are_refused(dimension, message):
    with pytest.raises(ValueError, match=message):
        globopt.minimize(never_called, [(0, 1)] * dimension)


def test_equal_bounds_fix_a_variable(minimize, bowl):
    result = minimize(bowl, [(-1, 1), (0.1, 0.1), (-1, 1)])
    assert result.x[1] == 0.1
    assert result.x == pytest.approx([0.3, 0.1, 0.3], abs=0.03)


def test_fixed_variables_count_towards_no_limit(bowl):
    assert globopt.minimize(bowl, [(2, 2)] * 100 + [(-1, 1)]).x[-1] == pytest.approx(0.3, abs=0.02)


def test_a_box_that_is_one_point_takes_one_trial(minimize, bowl):
    result = minimize(bowl, [(0.1, 0.1), (7, 7)])
    assert (list(result.x), result.nfev, result.success) == ([0.1, 7], 1, True)


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_the_search_goes_round_values_that_are_not_finite(minimize, bad):
    # The first trials fall in the bad part.
    result = minimize(lambda x: bad if x[0] < 0.5 else ((x - 0.7) ** 2).sum(), SQUARE)
    assert result.success
    assert result.x == pytest.approx([0.7, 0.7], abs=0.03)
    assert 0 < result.nonfinite < result.nfev


def test_a_small_island_of_values_is_found_and_searched(bowl):
    result = globopt.minimize(lambda x: bowl(x) if abs(x - 0.31).max() < 0.04 else math.nan, SQUARE)
    assert result.x == pytest.approx([0.3, 0.3], abs=0.02)


def test_an_objective_that_is_never_finite(minimize):
    result = minimize(lambda x: math.inf, SQUARE, eps=0.2)
    assert not result.success
    assert "not finite at any" in result.message
    assert (result.fun, result.nonfinite) == (math.inf, result.nfev)


def test_an_exception_reaches_the_caller(minimize):
    class SimulatorError(Exception):
        pass

    def fragile(x):
        if x[0] > 0.5:
            raise SimulatorError("diverged")
        return x[1]

    with pytest.raises(SimulatorError, match="diverged"):
        minimize(fragile, SQUARE)


def test_an_exit_in_the_objective_reaches_the_caller(minimize):
    with pytest.raises(SystemExit):
        minimize(lambda x: sys.exit(3), SQUARE)


@pytest.mark.parametrize("value", [0.0, 1e200, -1e-200])
def test_a_constant_objective(minimize, value):
    result = minimize(lambda x: value, SQUARE, eps=0.1)
    assert (result.success, result.fun) == (True, value)
    assert result.nfev >= 16  # searched evenly, not dived into


@pytest.mark.parametrize(
    ("scale", "side"), [(1e200, 1), (1e-200, 1), (1, 1e-9), (1, 1e9), (1, 1e308)]
)
def test_extreme_scales(minimize, bowl, scale, side):
    result = minimize(lambda x: scale * bowl(x / side), [(-side, side)] * 2)
    assert result.success
    assert result.x / side == pytest.approx([0.3, 0.3], abs=0.03)


def test_the_largest_floats_as_values(minimize, request):
    result = minimize(lambda x: math.copysign(sys.float_info.max, x[0]), SQUARE, eps=0.1)
    assert result.fun == -sys.float_info.max
    assert result.success or "diagonal" in request.node.name  # which follows a jump without end


@pytest.mark.parametrize("wrap", [np.array, np.float32, lambda v: np.array([v]), lambda v: [[v]]])
def test_a_value_in_an_array(minimize, bowl, wrap):
    result = minimize(lambda x: wrap(bowl(x)), SQUARE)
    assert type(result.fun) is float
    assert result.x == pytest.approx([0.3, 0.3], abs=0.03)


@pytest.mark.parametrize(
    "value",
    [
        *(None, "1.5", bytearray(b"1"), [1, 2], [], {"loss": 1}, np.ma.masked_all(2)),
        *(1j, np.complex64(1j), np.clongdouble(1j), np.array([np.complex128(1j)], object)),
    ],
    ids=repr,
)
@pytest.mark.parametrize("way", [{}, {"p": 2}, {"method": "scipy_direct"}], ids=str)
def test_a_value_that_is_not_one_number(value, way):
    with pytest.raises(ValueError, match="must return one real number"):
        globopt.minimize(lambda x: value, SQUARE, **way)


def test_a_masked_value_is_not_finite(minimize):
    result = minimize(lambda x: np.ma.masked if x[0] < 0.5 else ((x - 0.7) ** 2).sum() + 1, SQUARE)
    assert result.x == pytest.approx([0.7, 0.7], abs=0.03)
    assert 0 < result.nonfinite < result.nfev


@pytest.mark.parametrize(
    "missing",
    [
        *(np.ma.masked, [np.ma.masked], np.ma.array(-5.0, mask=True), np.ma.log([-5.0])),
        *(pd.NA, pd.NaT, pd.Series([None], dtype="Float64"), pd.array([None], dtype="Int64")),
        *(Decimal("NaN"), np.float32("nan")),
    ],
    ids=lambda missing: type(missing).__name__,
)
@pytest.mark.parametrize("method", ["direct", "scipy_differential_evolution"])
def test_every_mark_of_a_missing_value(missing, method):
    def partial(x):
        return missing if x[0] < 0.5 else np.ma.array([x[0]])

    result = globopt.minimize(partial, [(0, 1)], method, budget=100)
    assert 0.5 <= result.fun < 0.6
    assert result.nonfinite > 0


def test_an_objective_that_changes_its_argument(minimize, bowl):
    def careless(x):
        x -= 0.3
        return x @ x

    result = minimize(careless, SQUARE)
    assert result.x == pytest.approx([0.3, 0.3], abs=0.03)
    assert result.fun == pytest.approx(bowl(result.x))


@pytest.mark.parametrize("method", SOLVERS)
@given(
    refine=st.booleans(),
    budget=st.integers(1, 300),
    p=st.integers(1, 40),
    sides=st.lists(st.tuples(st.floats(-1e9, 1e9), st.floats(0, 1e3)), min_size=1, max_size=6),
)
def test_any_budget_is_kept_and_the_best_trial_returned(method, refine, budget, p, sides):
    def rugged(x):
        return float(np.sin(x).sum())

    lower, upper = np.array([(start, start + width) for start, width in sides]).T
    options = {"method": method, "budget": budget, "p": p, "refine": refine}
    result, points = trials_of(rugged, Bounds(lower, upper), **options)
    assert result.nfev == len(points) <= budget
    assert ((lower <= points) & (points <= upper)).all()
    assert result.fun == rugged(result.x) == min(map(rugged, points))


def test_a_spent_budget_is_no_success(minimize, bowl):
    result = minimize(bowl, SQUARE, budget=10)
    assert (result.nfev, result.success) == (10, False)
    assert "budget" in result.message


@pytest.mark.parametrize("is_compiled", [True, False])
@pytest.mark.parametrize("raises", [True, False])
def test_a_callback_sees_each_iteration_and_can_stop(minimize, bowl, is_compiled, raises):
    seen = []

    def callback(so_far):
        seen.append(so_far)
        if raises and len(seen) == 2:
            raise StopIteration
        return len(seen) == 2

    function = gkls(2) if is_compiled else bowl
    result = minimize(function, SQUARE, callback=callback)
    assert 2 <= len(seen) <= 3  # a child that is still at work is waited for
    assert [so_far.nfev for so_far in seen] == sorted({so_far.nfev for so_far in seen})
    assert all(so_far.fun == function(so_far.x) for so_far in seen)
    assert (result.nit, result.fun, result.success) == (seen[-1].nit, seen[-1].fun, False)
    assert "callback" in result.message


def test_every_way_of_looping_survives_the_growth_of_memory():
    problem, options, calls = gkls(5, "hard"), {"eps": 0, "budget": 90_000, "p": 3}, []
    fused = globopt.minimize(problem, **options)
    watched = globopt.minimize(problem, callback=calls.append, **options)
    in_python, _ = trials_of(problem, problem.bounds, **options)
    assert fused.fun == watched.fun == in_python.fun
    assert fused.nit == watched.nit == in_python.nit == len(calls)


@pytest.mark.parametrize("method", SOLVERS)
def test_a_searchs_memory_is_freed_without_the_garbage_collector(method):
    globopt.minimize(gkls(2), method=method, budget=10)
    gc.collect()
    gc.disable()
    before = sum(type(each) is Array for each in gc.get_objects())
    try:
        globopt.minimize(gkls(2), method=method, budget=10, p=2)
        assert sum(type(each) is Array for each in gc.get_objects()) == before
    finally:
        gc.enable()
