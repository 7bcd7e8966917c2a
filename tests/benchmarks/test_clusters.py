"""Real MPI ranks with trials that sleep, against the ideal and against the virtual clock."""

import time

import pytest

from globopt.backends.costs import Sleep
from globopt.backends.virtual import Virtual
from globopt.problems import gkls
from globopt.problems.targets import Box
from tests.support.searches import benchmark_run


def sleeping(seconds):
    return Sleep(seconds=seconds).load(burn_rate=0)


def test_thirty_ranks(target):
    options = {"load": sleeping(0.1), "backend": "mpi", "r": 5.1}
    alone = benchmark_run(gkls(2, "simple", 1), Box(), **options)
    thirty = benchmark_run(gkls(2, "simple", 1), Box(), p=30, workers=30, **options)
    share = (alone.wall_seconds / thirty.wall_seconds) / (alone.iterations / thirty.iterations)
    target("S(30) over s(30), mpi, sleeps of 100 ms (emulated)", share, at_least=0.8)


TREE = {"method": "nested", "blocks": [2, 2], "eps": [0, 0.06]}
SHAPES = {
    "8 ranks": (8, {"p": 8, "eps": 0, "budget": 2000}),
    "8 ranks, asynchronous": (8, {"p": 8, "eps": 0, "budget": 2000, "asynchronous": True}),
    "6 leaves of 4": (24, {**TREE, "pi": 6, "p": 4, "budget": 5000}),
    "6 leaves of 4, asynchronous": (
        24,
        {**TREE, "pi": 6, "p": 4, "budget": 5000, "asynchronous": True},
    ),
    "2 by 3 leaves of 2": (
        12,
        {**TREE, "blocks": [1, 1, 2], "eps": [0, 0.1, 0.1], "pi": [2, 3], "p": 2, "budget": 2000},
    ),
}


@pytest.mark.parametrize("name", SHAPES)
def test_the_virtual_clock_against_real_ranks(target, name):
    # On a busy virtual machine a sleep overruns by milliseconds, which would swamp a shorter one.
    workers, options = SHAPES[name]
    real = benchmark_run(gkls(4), backend="mpi", workers=workers, load=sleeping(0.05), **options)
    model = benchmark_run(gkls(4), backend=Virtual(), load=sleeping(0.05), **options)
    error = 100 * abs(model.critical_seconds / real.wall_seconds - 1)
    target(f"Virtual clock's error, %, 50 ms sleeps: {name}", error, at_most=15)


def test_a_large_tree_on_the_virtual_clock(target):
    options = {"method": "nested", "eps": [None, 0.04], "asynchronous": True, "pi": 60, "p": 16}
    started = time.perf_counter()
    for index in range(1, 101):
        benchmark_run(
            gkls(5, "hard", index), Box(), backend=Virtual(), r=5.6, load=sleeping(1), **options
        )
    seconds = time.perf_counter() - started
    target("Seconds to simulate 60 leaves of 16 on all of 5-D Hard", seconds, at_most=10)


def test_the_overheads_behind_the_virtual_clock(figure):
    def microseconds_an_iteration(p, trials, **options):
        runs = [benchmark_run(gkls(4), p=p, eps=0, budget=trials, **options) for _ in range(3)]
        return 1e6 * min(run.wall_seconds / run.iterations for run in runs)

    trial = microseconds_an_iteration(1, 10**5)
    figure("Microseconds of bookkeeping a trial", trial)
    for backend, trials, measure, parts in [
        ("threads", 10**5, "to hand a batch to threads", 1),
        ("opencl", 5000, "to hand a batch to the OpenCL device", 1),
        ("mpi", 5000, "for an MPI message", 2),
    ]:
        overhead = microseconds_an_iteration(2, trials, backend=backend, workers=2) - 2 * trial
        assert overhead > 0
        figure(f"Microseconds {measure}", overhead / parts)
