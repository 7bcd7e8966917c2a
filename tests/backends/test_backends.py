import os
import threading
import time

import numpy as np
import psutil
import pytest

import globopt
from globopt.backends.base import available_cores
from globopt.backends.costs import Burn, Sleep, SyntheticLoad, measure_burn_rate
from globopt.backends.threads import Threads
from globopt.problems import gkls
from globopt.problems.targets import Box
from globopt.topology import Topology
from tests.support.commands import PATIENCE, wait_until, workers_of
from tests.support.searches import LOCAL_BACKENDS, benchmark_run, counts, in_python

SQUARE = [(-1, 1), (-1, 1)]


@pytest.mark.parametrize("backend", LOCAL_BACKENDS)
@pytest.mark.parametrize(("p", "workers"), [(2, 2), (7, 3)])
@pytest.mark.parametrize("form", [lambda problem: problem, in_python], ids=["compiled", "python"])
def test_every_backend_finds_the_same_in_as_many_trials(backend, p, workers, form):
    problem = gkls(3, "hard", 2)
    outcome = benchmark_run(form(problem), Box(), backend=backend, p=p, workers=workers)
    assert counts(outcome) == counts(benchmark_run(problem, Box(), p=p))


def test_every_backend_tries_the_same_points(tmp_path):
    def tried_on(backend):
        def logging(x):
            with (tmp_path / backend).open("a") as log:
                log.write(f"{x.tolist()}\n")
            return np.sin(5 * x).sum()

        globopt.minimize(logging, SQUARE, p=3, backend=backend, eps=0, budget=400)
        return sorted((tmp_path / backend).read_text().splitlines())

    first, *others = map(tried_on, [*LOCAL_BACKENDS, "mpi", "virtual"])
    assert len(first) == 400
    assert all(other == first for other in others)


@pytest.mark.parametrize(("p", "workers"), [(2, 2), (3, 2), (16, 16), (240, 5)])
def test_the_crew_loses_no_trial_in_many_quick_batches(p, workers):
    options = {"p": p, "eps": 0, "budget": 100_000}
    outcome = benchmark_run(gkls(5), backend="threads", workers=workers, **options)
    assert counts(outcome) == counts(benchmark_run(gkls(5), **options))


@pytest.mark.parametrize("backend", ["threads", "processes", "mpi"])
def test_the_trials_of_an_iteration_run_at_once(backend, tmp_path):
    def meeting(x):
        """The second and third trials each wait until the other has begun."""
        (tmp_path / str(x[0])).touch()
        deadline = time.monotonic() + PATIENCE
        while x[0] != 0.5 and len(list(tmp_path.iterdir())) < 3:
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return x[0]

    assert globopt.minimize(meeting, [(0, 1)], p=2, backend=backend, budget=3).nfev == 3


@pytest.mark.parametrize("backend", LOCAL_BACKENDS)
@pytest.mark.parametrize("load", [SyntheticLoad(burn_steps=100), SyntheticLoad(sleep_seconds=1e-5)])
def test_a_cost_changes_no_value(backend, load):
    outcome = benchmark_run(gkls(2), Box(), backend=backend, p=2, workers=2, load=load)
    assert counts(outcome) == counts(benchmark_run(gkls(2), Box(), p=2))


@pytest.mark.parametrize("backend", LOCAL_BACKENDS)
@pytest.mark.parametrize("form", [lambda problem: problem, in_python], ids=["compiled", "python"])
def test_the_critical_path_has_one_trial_an_iteration(backend, form):
    # Only lower bounds, which a sleep guarantees on a machine however slow.
    nap, workers = 0.01, 1 if backend == "serial" else 2
    options = {"backend": backend, "workers": workers, "load": SyntheticLoad(sleep_seconds=nap)}
    outcome = benchmark_run(form(gkls(2)), p=8, budget=1 + 2 + 4 + 8 + 8, **options)
    assert outcome.critical_seconds >= outcome.iterations * nap
    queued = (23 - 5) if workers == 1 else (1 + 3 + 3)
    assert outcome.wall_seconds - outcome.critical_seconds >= 0.5 * queued * nap


def test_nothing_queues_when_each_trial_has_a_worker():
    outcome = benchmark_run(gkls(2), backend="threads", p=4, workers=4)
    assert outcome.critical_seconds == outcome.wall_seconds


@pytest.mark.parametrize("form", [lambda problem: problem, in_python], ids=["compiled", "python"])
def test_burning_takes_the_processor_and_sleeping_does_not(form):
    def processor_seconds(cost):
        options = {"load": cost.load(measure_burn_rate()), "budget": 10}
        benchmark_run(form(gkls(2)), load=SyntheticLoad(burn_steps=1), budget=1)  # compiles
        started = time.process_time()
        benchmark_run(form(gkls(2)), **options)
        return time.process_time() - started

    assert processor_seconds(Sleep(seconds=0.05)) < 0.15 < processor_seconds(Burn(seconds=0.05))


def test_only_trials_that_wait_get_more_workers_than_cores():
    p = available_cores() + 1
    assert [Threads().workers(Topology(batch=p), waits=waits) for waits in (False, True)] == [
        p - 1,
        p,
    ]
    assert [Threads().workers(Topology((p,)), waits=waits) for waits in (False, True)] == [1, p]


@pytest.mark.parametrize("backend", LOCAL_BACKENDS)
def test_no_worker_or_pipe_is_left_behind(backend):
    def held():
        ours = [thread for thread in threading.enumerate() if thread.name.startswith("globopt")]
        return len(ours), len(workers_of(os.getpid())), psutil.Process().num_fds()

    def use():
        globopt.minimize(gkls(2), p=2, backend=backend, budget=20)
        globopt.minimize(np.sum, SQUARE, p=2, backend=backend, budget=20)

    use()
    files = held()[2]
    use()
    wait_until(lambda: held()[:2] == (0, 0) and held()[2] <= files)
