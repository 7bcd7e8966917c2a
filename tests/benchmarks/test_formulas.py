import math
import time

import numpy as np
import pytest

import globopt
from globopt.backends.base import available_cores
from globopt.backends.costs import Burn, measure_burn_rate
from globopt.backends.trial import LoadedObjective
from globopt.formula.parser import parse
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine, entry
from globopt.native.struct import Struct
from globopt.problems.lab import Lab
from globopt.problems.typed import formula_problem
from tests.support.searches import benchmark_run


@Routine
def _quadratic(state: Struct, x: Vector) -> float:
    return x[0] ** 2 + 2 * x[0] * x[1] + 3 * x[1] ** 2 + 2 * x[0]


@Routine
def _sine(state: Struct, x: Vector) -> float:
    return math.sin(x[0] + x[1]) + (x[0] - x[1]) ** 2


@Routine
def _bell(state: Struct, x: Vector) -> float:
    return math.exp(-(x[0] ** 2)) * math.sqrt(1 + x[1] ** 6)


BY_HAND = {
    "x^2 + 2xy + 3y^2 + 2x": _quadratic,
    "sin(x+y) + (x-y)^2": _sine,
    "exp(-x^2) sqrt(1 + y^6)": _bell,
}


@entry
def total(loaded: LoadedObjective, points: Matrix) -> float:
    result = 0.0
    for _ in range(1000):
        for row in range(len(points)):
            result += loaded.objective(points[row])
    return result


@pytest.mark.parametrize("text", BY_HAND)
def test_a_formula_against_numba(time_ratio, target, text):
    routines = formula_problem(parse(text), "0:1").function.routine, BY_HAND[text]
    ours, theirs = (LoadedObjective(objective=routine.bound(Struct())) for routine in routines)
    points = np.random.default_rng(0).uniform(-5, 5, (2000, 2))
    assert total(ours, points) == pytest.approx(total(theirs, points))
    ratio = time_ratio(lambda: total(ours, points), lambda: total(theirs, points))
    target(f"Time of {text} over Numba's", 1 / ratio, at_most=2)


def test_the_ten_sequential_solves(benchmark, target):
    def solve_all():
        for number in range(1, 11):
            globopt.minimize(Lab().instance(number), method="multistep")

    benchmark.pedantic(solve_all, rounds=5, warmup_rounds=1)
    target("Seconds for Antonova's ten tests", benchmark.stats["min"], at_most=2)


@pytest.mark.skipif(available_cores() < 2, reason="needs two cores")
@pytest.mark.parametrize(
    "options",
    [
        {"method": "strips"},
        {"method": "strips", "schedule": "dynamic"},
        {"method": "strips", "backend": "mpi"},
        {"method": "diagonal"},
    ],
    ids=lambda options: " ".join(options.values()),
)
def test_two_workers_are_kept_busy(target, options):
    """The time of the trials alone, taken between the runs, over that of both workers."""
    work = Burn(seconds=100e-6).load(measure_burn_rate())
    problem = formula_problem(parse("sin(8pi*x) + (y - 0.3)^2"), "-1:1")  # alike in every strip
    runs, bare = [], []
    for _ in range(5):
        started = time.perf_counter()
        type(work)(burn_steps=2000 * work.burn_steps).do()
        bare.append((time.perf_counter() - started) / 2000)
        chosen = {"backend": "threads", "p": 2, "workers": 2, "budget": 16_000, **options}
        runs.append(benchmark_run(problem, load=work, **chosen))
    busy = min(bare) * runs[0].trials / (2 * min(run.wall_seconds for run in runs))
    target(f"Busy share of two workers, {' '.join(options.values())}", busy, at_least=0.85)
