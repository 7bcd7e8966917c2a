import threading
import time

import numpy as np
import pytest

import globopt
from globopt.backends.costs import SyntheticLoad
from globopt.problems import gkls
from globopt.problems.targets import Box
from globopt.solver_api.status import Status
from tests.support.commands import PATIENCE
from tests.support.searches import benchmark_run, counts, trials_of


def test_one_worker_makes_the_sequential_trials():
    assert counts(benchmark_run(gkls(2), asynchronous=True)) == counts(benchmark_run(gkls(2)))


@pytest.mark.parametrize("backend", ["threads", "processes", "mpi"])
def test_a_slow_trial_holds_up_no_other_worker(backend, tmp_path):
    def uneven(x):
        """The trial at 1/4 lasts until twenty others have been made."""
        (tmp_path / str(x[0])).touch()
        deadline = time.monotonic() + PATIENCE
        while x[0] == 0.25 and len(list(tmp_path.iterdir())) < 20:
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return np.sin(9 * x[0])

    options = {"p": 2, "backend": backend, "asynchronous": True, "eps": 0, "budget": 40}
    assert globopt.minimize(uneven, [(0, 1)], **options).nfev == 40


def test_no_two_workers_are_given_one_point():
    options = {"p": 16, "asynchronous": True, "eps": 0, "budget": 2000}
    _, points = trials_of(lambda x: np.sin(500 * x[0]), [(0, 1)], **options)
    assert len(np.unique(points)) == 2000


@pytest.mark.slow
def test_it_solves_a_class_in_about_the_trials_of_the_synchronous_method():
    def median_trials(**options):
        options |= {"p": 8, "backend": "virtual", "load": SyntheticLoad(seconds=1)}
        runs = [benchmark_run(gkls(2, "hard", k), Box(), r=5.6, **options) for k in range(1, 101)]
        assert {run.status for run in runs} == {Status.TARGET}
        return np.median([run.trials for run in runs])

    assert median_trials(asynchronous=True) == pytest.approx(median_trials(), rel=0.2)


def test_a_slow_worker_in_the_best_interval_does_not_end_the_search_elsewhere():
    made, released = [], threading.Event()

    def bowl(x):
        made.append(x[0])
        if len(made) > 3 and 0.5 < x[0] < 0.75 and not released.is_set():
            released.set()
            count = 0
            while count != len(made):  # until the other worker has converged, and stopped
                count = len(made)
                time.sleep(0.2)
        return (x[0] - 0.65) ** 2

    result = globopt.minimize(bowl, [(0, 1)], p=2, asynchronous=True, eps=0.003)
    assert abs(result.x[0] - 0.65) < 0.005
