"""Each search here would take hours, so a test that ends at all has interrupted it."""

import os
import signal
import threading

import pytest

from globopt.backends.costs import SyntheticLoad
from globopt.problems import gkls
from globopt.problems.base import Problem
from tests.support.searches import LOCAL_BACKENDS, benchmark_run


def interrupted(problem, **options):
    benchmark_run(problem, **{**options, "load": SyntheticLoad(1, 1e-6), "budget": 3})  # compiles
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            benchmark_run(problem, **options)
    finally:
        timer.cancel()


@pytest.mark.parametrize("backend", LOCAL_BACKENDS)
def test_ctrl_c_ends_a_compiled_loop_of_short_trials(backend):
    options = {"eps": 0, "budget": 10**9, "load": SyntheticLoad(burn_steps=10_000)}
    interrupted(gkls(5), backend=backend, p=2, workers=2, **options)


@pytest.mark.parametrize("backend", LOCAL_BACKENDS)
@pytest.mark.parametrize("load", [SyntheticLoad(10**14, 0, 1e5), SyntheticLoad(0, 86_400, 86_400)])
def test_ctrl_c_ends_a_long_compiled_trial(backend, load):
    interrupted(gkls(2), backend=backend, p=2, workers=2, load=load)


@pytest.mark.parametrize("options", [{"method": "direct"}, {"method": "nested", "pi": 30}], ids=str)
def test_ctrl_c_ends_the_other_methods(options):
    interrupted(gkls(5), eps=0, budget=10**9, load=SyntheticLoad(burn_steps=10_000), **options)


def test_ctrl_c_ends_a_long_trial_on_a_device(opencl):
    interrupted(gkls(2), backend="opencl", p=2, workers=2, load=SyntheticLoad(10**14, 0, 1e5))


@pytest.mark.parametrize("backend", LOCAL_BACKENDS)
def test_ctrl_c_ends_a_long_python_trial(backend):
    problem = Problem(lambda x: 0.0, [(0, 1)])
    # The pool's thread cannot be stopped, so it is given a wait that the test can end.
    if backend == "threads":
        release, trials = threading.Event(), iter(range(10**6))
        problem = Problem(lambda x: next(trials) >= 3 and release.wait(), [(0, 1)])
        interrupted(problem, backend=backend, p=2, workers=2)
        release.set()
    else:
        interrupted(
            problem, backend=backend, p=2, workers=2, load=SyntheticLoad(sleep_seconds=86_400)
        )
