import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import globopt
from globopt.backends.objective import Objective
from globopt.backends.serial import Serial
from globopt.engine.limits import Limits
from globopt.engine.solve import solve
from globopt.problems import Problem, gkls, targets
from globopt.problems.box import Box
from globopt.problems.modifiers import Modifiers
from globopt.runner.trace import moved_in_python
from globopt.solver_api.plug_in import plug_in
from tests.support.commands import SMALL
from tests.support.searches import LOCAL_BACKENDS, benchmark_run, counts

GKLS = gkls(2, "hard", 3)
ALL = Modifiers(noise=0.05, relative_noise=0.1, rounding=0.01, failures=0.1, rotation=True, shift=1)


def told(modifiers, value=3.0, *, seed=0, trials=4000, target=None):
    """What a solver sees of one point with this true value, over and over; and the outcome."""
    seen = []

    def repeat(fun, bounds, budget, seed):
        while True:
            seen.append(fun([0.25]))

    problem = Problem(lambda x: value, [(0, 1)], minimizer=[0.25], minimum=1.0, accuracy=0.01)
    problem, modification = modifiers.applied_to(problem, 1, seed)
    solver, goal = plug_in(repeat, "repeat", {}, ""), target and target.region(problem)
    with Serial().start(solver.topology(1), 1) as executor:
        search = Objective(problem.function), Box.checked(problem.bounds), Limits(budget=trials)
        outcome = solve(solver, *search, executor, goal, None, modification)
    return np.array(seen), outcome


@pytest.mark.parametrize(
    ("options", "deviation"),
    [({"noise": 0.5}, 0.5), ({"relative_noise": 0.1}, 0.2), ({"noise": 3, "relative_noise": 2}, 5)],
)
def test_noise_is_gaussian_and_new_at_each_trial(options, deviation):
    seen, outcome = told(Modifiers(**options))
    assert stats.kstest(seen, "norm", args=(3, deviation)).pvalue > 0.001
    assert abs(np.corrcoef(seen[1:], seen[:-1])[0, 1]) < 0.06
    assert outcome.best_value == 3


def test_both_seeds_decide_the_noise():
    streams = [
        told(Modifiers(noise=1, seed=a), seed=b, trials=9)[0] for a in (0, 1) for b in (0, 1)
    ]
    assert len({each.tobytes() for each in streams}) == 4
    assert told(Modifiers(noise=1), trials=9)[0].tolist() == streams[0].tolist()


@pytest.mark.parametrize(
    ("value", "step", "seen"), [(3.26, 0.5, 3.5), (-0.7, 1, -1), (1e300, 1e-300, 1e300)]
)
def test_values_are_rounded_to_the_nearest_step(value, step, seen):
    assert set(told(Modifiers(rounding=step), value, trials=3)[0]) == {seen}


def test_trials_fail_at_their_rate_and_are_counted():
    _, outcome = told(Modifiers(failures=0.3))
    assert stats.binomtest(outcome.nonfinite, outcome.trials, 0.3).pvalue > 0.001


def test_success_is_judged_on_the_true_value():
    target = targets.Value(absolute=0.1)
    lucky, outcome = told(Modifiers(noise=5), 3.0, target=target, trials=100)
    assert (lucky.min() < 1, outcome.status.name) == (True, "BUDGET")
    assert told(Modifiers(rounding=100, noise=1e6), 1.05, target=target)[1].trials == 1


@pytest.mark.parametrize("target", [targets.Value(), targets.Box()])
def test_a_failed_trial_hits_no_target(target):
    _, outcome = told(Modifiers(failures=0.99), 1.0, target=target)
    assert (outcome.status.name, outcome.nonfinite) == ("TARGET", outcome.trials - 1)
    assert outcome.trials > 1


@given(st.integers(1, 6), st.integers(0, 99), st.booleans(), st.sampled_from([0.3, 1.0]))
def test_moving_keeps_the_minimum_and_the_distances_from_it(dimension, seed, rotation, shift):
    sides = np.arange(1.0, dimension + 1)
    bounds, centre = [(-side, side) for side in sides], sides / 5
    bowl = Problem(lambda x: np.linalg.norm((x - centre) / sides), bounds, centre, 0.0)
    modifiers = Modifiers(rotation=rotation, shift=shift, seed=seed)
    problem, modification = modifiers.applied_to(bowl, 1, 0)
    function, _ = moved_in_python(problem.function, modification)
    assert function(problem.minimizer) == problem.minimum == 0
    assert (abs(problem.minimizer) <= 0.8 * sides).all()
    assert (problem.minimizer != centre).all()
    step = np.random.default_rng(seed).uniform(-0.1, 0.1, dimension)
    assert function(problem.minimizer + step * sides) == pytest.approx(np.linalg.norm(step))


def test_a_rotated_function_is_not_separable_and_stays_in_its_box():
    points = []
    flat = Problem(lambda x: points.append(x) or x[0], [(0, 1), (2, 2), (0, 1)], [0.5, 2, 0.5])
    problem, modification = Modifiers(rotation=True).applied_to(flat, 1, 0)
    function, _ = moved_in_python(problem.function, modification)
    assert function(np.array([0.5, 2, 0.6])) != 0.5
    benchmark_run(problem, modification=modification, method="monte_carlo", budget=200)
    assert (np.min(points, axis=0).tolist(), np.max(points, axis=0).tolist()) == (
        [0, 2, 0],
        [1, 2, 1],
    )


@pytest.mark.parametrize(
    "options",
    [
        {"p": 2, "refine": True, "eps": 0.1},
        {"method": "nested", "pi": 2},
        {"method": "strips", "p": 2},
        {"method": "monte_carlo"},
    ],
    ids=str,
)
def test_every_backend_makes_the_same_modified_trials(options):
    problem, modification = ALL.applied_to(GKLS, 1, 0)
    in_python = replace(problem, function=lambda x: GKLS(x))
    runs = [(in_python, "serial", 1), *zip([problem] * 3, LOCAL_BACKENDS, [1, 2, 2], strict=True)]
    first, *others = (
        benchmark_run(each, modification=modification, backend=b, workers=n, budget=300, **options)
        for each, b, n in runs
    )
    assert all(
        (counts(each), each.nonfinite) == (counts(first), first.nonfinite) for each in others
    )
    assert first.nonfinite > 0
    assert first.best_value == moved_in_python(GKLS, modification)[0](first.best_point)


def test_opencl_makes_them_too(opencl):
    problem, modification = ALL.applied_to(GKLS, 1, 0)
    serial, device = (
        benchmark_run(problem, modification=modification, backend=name, p=4, budget=200)
        for name in ("serial", "opencl")
    )
    assert (device.nonfinite, device.best_value) == (
        serial.nonfinite,
        pytest.approx(serial.best_value),
    )


@pytest.mark.parametrize("options", [{"method": "nested"}, {"refine": True, "eps": 0.1}], ids=str)
def test_no_search_learns_a_true_value(options):
    """Rounding makes the two functions look alike, so the trials must be alike."""
    points = {1: [], -1: []}
    for sign, own in points.items():
        tilted = Problem(
            lambda x, s=sign, own=own: own.append(list(x)) or s * x.sum(), [(0, 1)] * 2
        )
        problem, modification = Modifiers(rounding=10).applied_to(tilted, 1, 0)
        benchmark_run(problem, modification=modification, budget=400, **options)
    assert points[1] == points[-1]


def test_a_moved_classic_function_is_solved_to_its_minimum(globopt_command):
    moved = "modify.shift=0.5 modify.rotation=true"
    globopt_command(f"problem=classic problem.count=5 solver=direct cost=none {moved}")
    assert globopt.load_results().solved.all()


def test_a_sweep_stores_modified_problems_as_classes_of_their_own(globopt_command):
    modified = "modify.shift=1 modify.rotation=true modify.seed=3"
    globopt_command(f"{SMALL} modify.seed=5")
    globopt_command(f"-m {SMALL} {modified} backend=serial budget=9000 keep_trials=false,true")
    frame = globopt.load_results()
    plain, moved = (rows for _, rows in frame.groupby("title"))
    assert "modify" not in plain.settings.iloc[0]
    assert moved.title.iloc[0] == "GKLS 2-D Simple with rotation, shift 1, seed 3"
    assert moved.solved.all()
    assert (moved.groupby("instance").trials.nunique() == 1).all()
    for result in moved.dropna(subset="trace").itertuples():
        trace = result.trace
        assert trace["points"][np.argmin(trace["values"])] == result.best_point
        assert not math.isclose(
            result.best_point[0], gkls(2, "simple", result.instance).minimizer[0], abs_tol=0.02
        )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("modify.noise=-1", "modify.noise must be a finite number, at least 0"),
        ("modify.failures=1", "less than 1"),
        ("modify.nois=1", "modify.noise"),
        ("modify=3", "modify"),
        ("problem=lab target=value modify.shift=1", "no known minimiser"),
        ("problem=classic solver=interval modify.noise=1", "takes no modify options"),
        ("problem=lp_dense solver=highs modify.noise=1", "for box problems"),
    ],
)
def test_what_cannot_be_modified_is_refused(globopt_command, words, message):
    assert message in globopt_command(words, status=2).err
