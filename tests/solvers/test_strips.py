import os
import signal
import threading
import time

import numpy as np
import pytest

import globopt
from globopt.backends.costs import SyntheticLoad
from globopt.problems import gkls
from globopt.problems.lab import Lab
from tests.support.commands import wait_until
from tests.support.searches import SOLVERS, benchmark_run, counts, trials_of

PROBLEM = gkls(2, "hard", 3)


@pytest.mark.parametrize("inner", sorted(set(SOLVERS) - {"strips"}))
@pytest.mark.parametrize(("schedule", "count"), [("static", 2), ("dynamic", 8)])
def test_it_is_the_inner_solver_on_each_strip(inner, schedule, count):
    edges = np.linspace(-1, 1, count + 1)
    alone = [
        globopt.minimize(PROBLEM, [edges[k : k + 2], (-1, 1)], inner, budget=10**6 // count)
        for k in range(count)
    ]
    outcome = benchmark_run(PROBLEM, method="strips", inner=inner, schedule=schedule, p=2)
    assert outcome.strip_trials == [result.nfev for result in alone]
    assert outcome.best_value == min(result.fun for result in alone)


@pytest.mark.parametrize("backend", ["threads", "processes", "mpi", "virtual"])
@pytest.mark.parametrize(("threads", "as_coded"), [(1, False), (2, False), (4, False), (2, True)])
@pytest.mark.slow
def test_processes_and_their_threads_make_the_same_trials_on_every_backend(
    backend, threads, as_coded
):
    options = {"method": "strips", "p": 4, "threads": threads, "schedule": "dynamic", "grain": 2}
    options |= {"cut": "all", "truncate": True} if as_coded else {}
    outcome = benchmark_run(Lab().instance(1), backend=backend, workers=4, **options)
    expected = benchmark_run(Lab().instance(1), **options)
    assert (counts(outcome), outcome.strip_trials) == (counts(expected), expected.strip_trials)
    assert len(outcome.strip_trials) == 8


@pytest.mark.parametrize("backend", ["processes", "mpi"])
@pytest.mark.slow
def test_the_box_is_cut_between_processes_and_then_between_threads(backend, tmp_path):
    def noting(x):
        strip = int(4 * x[0])
        if 4 * x[0] != strip:  # an edge belongs to two
            (tmp_path / f"{strip} {os.getpid()} {threading.get_ident()}").touch()
        return x[0]

    globopt.minimize(noting, [(0, 1)], "strips", p=4, threads=2, backend=backend)
    _, processes, threads = zip(*sorted(p.name.split() for p in tmp_path.iterdir()), strict=True)
    assert processes[0] == processes[1] != processes[2] == processes[3]
    assert len(set(zip(processes, threads, strict=True))) == len(threads) == 4


@pytest.mark.parametrize(
    ("number", "busiest"), [(1, [6487, 36_519, 13_020]), (10, [1_000_000, 149_560, 136_684])]
)
def test_cutting_y_too_gives_the_shape_of_antonovas_times(number, busiest):
    options = {"method": "strips", "cut": "all", "backend": "serial", "budget": 10**8}
    results = [globopt.minimize(Lab().instance(number), p=p, **options) for p in (1, 2, 4)]
    assert [result.nit for result in results] == busiest


@pytest.mark.parametrize(("truncate", "x"), [(False, -7.5), (True, -7)])
def test_squares_along_the_diagonal_miss_a_minimum_off_it(truncate, x):
    options = {"method": "strips", "p": 4, "cut": "all", "truncate": truncate}
    assert list(globopt.minimize(Lab().instance(1), **options).x) == pytest.approx([x, -15])


@pytest.mark.parametrize("threads", [1, 2])
def test_cutting_all_variables_leaves_a_fixed_one_alone(threads):
    options = {"method": "strips", "p": 4, "threads": threads, "cut": "all", "points": 5}
    _, points = trials_of(sum, [(7, 7), (0, 4), (0, 8)], **options)
    assert set(points[:, 0]) == {7}
    assert np.abs(points[:, 1] - points[:, 2] / 2).max() == 1


@pytest.mark.parametrize("inner", sorted(set(SOLVERS) - {"strips"}))
def test_truncation_may_shrink_a_strip_to_a_point_but_stays_in_the_box(inner):
    options = {"method": "strips", "inner": inner, "p": 4, "cut": "all", "truncate": True}
    _, points = trials_of(sum, [(0.25, 1.5)] * 2, budget=400, **options)
    assert points.min() == 0.25
    assert points.max() <= 1


def test_a_sweep_that_cuts_all_variables_finds_its_baseline(globopt_command):
    globopt_command("-m solver=strips problem=lab problem.count=1 p=2,4 solver.cut=all cost=none")
    frame = globopt.load_results().set_index("p")
    assert frame.baseline[2] == frame.series[1]


def test_a_dynamic_schedule_balances_uneven_strips():
    def busy(schedule):
        options = {
            "method": "strips",
            "p": 2,
            "schedule": schedule,
            "load": SyntheticLoad(seconds=1),
        }
        run = benchmark_run(Lab().instance(1), backend="virtual", **options)
        assert run.critical_seconds == pytest.approx(run.iterations, rel=1e-3)
        return run.trials / (2 * run.iterations)

    assert busy("static") < 0.6 < busy("dynamic")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inner": "strips"}, "other than strips"),
        ({"inner": "drect"}, "Did you mean direct"),
        ({"inner": "direct", "r": 2}, "Unknown option of strips and direct"),
        ({"schedul": "static"}, "Did you mean schedule"),
        ({"schedule": "tbb"}, "one of static, dynamic"),
        ({"cut": "y"}, "one of first, all"),
        ({"r": 1}, "greater than 1"),
        ({"p": 3, "threads": 2}, "multiple of threads"),
        ({"inner": "alpha"}, "one variable"),
    ],
)
def test_invalid_options(options, message):
    with pytest.raises(ValueError, match=message):
        globopt.minimize(PROBLEM, method="strips", **options)


@pytest.mark.parametrize("fault", [ArithmeticError, KeyboardInterrupt])
def test_no_strip_outlives_a_failure_or_ctrl_c(fault):
    before, lock = set(threading.enumerate()), threading.Lock()

    def endless(x):
        time.sleep(0.001)
        if x[0] == 0.75 and lock.acquire(blocking=False):
            if fault is ArithmeticError:
                raise fault
            os.kill(os.getpid(), signal.SIGINT)
        return 0.0

    with pytest.raises(fault):
        globopt.minimize(endless, [(0, 1)] * 3, "strips", p=4, threads=2, eps=0, budget=10**9)
    wait_until(lambda: set(threading.enumerate()) <= before)


def test_a_callback_sees_each_strip():
    seen = []
    options = {"p": 2, "schedule": "dynamic", "backend": "serial"}
    result = globopt.minimize(PROBLEM, method="strips", callback=seen.append, **options)
    assert (len(seen), seen[-1].nfev) == (8, result.nfev)


def test_a_sweep_has_the_sequential_scheme_for_its_baseline(globopt_command):
    globopt_command("-m solver=strips problem=lab problem.count=2 p=2,4 solver.threads=2 cost=none")
    frame = globopt.load_results().query("instance == 1").set_index("p")
    assert frame.trials[1] == globopt.minimize(Lab().instance(1), method="multistep").nfev
    assert [len(frame.strip_trials[p]) for p in (2, 4)] == [2, 4]
