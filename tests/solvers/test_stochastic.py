import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import globopt
from globopt.problems import gkls
from globopt.problems.lipetsk import Lipetsk
from globopt.problems.targets import Tight
from globopt.solver_api.status import Status
from tests.support.searches import benchmark_run, counts, trials_of

METHODS = ["monte_carlo", "annealing", "genetic"]


@pytest.mark.parametrize("method", METHODS)
def test_the_defaults_solve_the_slides_functions(method):
    for number in (1, 4):
        problem = Lipetsk().instance(number)
        result = globopt.minimize(problem, method=method)
        assert result.success
        assert result.fun == pytest.approx(problem.minimum, abs=0.005)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_a_seed_settles_the_trials_on_every_backend(method, opencl):
    def run(backend, workers=2):
        return counts(
            benchmark_run(gkls(3), method=method, p=2, budget=700, backend=backend, workers=workers)
        )

    expected = run("serial", 1)
    assert [run(backend) for backend in ("threads", "processes", "mpi", "virtual")] == [
        expected
    ] * 4
    assert run("opencl")[:2] == expected[:2]
    results = [globopt.minimize(gkls(3), method=method, budget=700, seed=s).fun for s in (1, 1, 2)]
    assert results[0] == results[1] != results[2]


def test_each_problem_of_a_run_has_its_own_random_numbers(globopt_command):
    globopt_command(
        "problem=lipetsk problem.only=1 problem.repeats=3 solver=genetic seed=5 cost=none"
    )
    values = list(globopt.load_results().best_value)
    assert values[0] == globopt.minimize(Lipetsk().instance(1), method="genetic", seed=5).fun
    assert len(set(values)) == 3


@pytest.mark.parametrize("method", ["monte_carlo", "genetic"])
def test_with_a_target_they_run_past_their_default_length(method):
    outcome = benchmark_run(gkls(5, "hard"), Tight(), method=method, budget=200_000)
    assert (outcome.status, outcome.trials) == (Status.BUDGET, 200_000)


def test_monte_carlo_is_uniform():
    _, points = trials_of(np.sum, [(0, 1), (-3, 5)], method="monte_carlo", points=20_000)
    assert stats.kstest(points[:, 1], stats.uniform(-3, 8).cdf).pvalue > 0.001
    cells = np.histogram2d(*points.T, bins=10, range=[(0, 1), (-3, 5)])[0]
    assert stats.chisquare(cells.ravel()).pvalue > 0.001


@pytest.mark.parametrize("points", [1, 255, 1000])
def test_monte_carlo_in_compiled_blocks_is_the_same_search(points):
    options = {"method": "monte_carlo", "points": points}
    fused = globopt.minimize(gkls(2), **options)
    single, _ = trials_of(gkls(2), gkls(2).bounds, **options)
    assert (fused.fun, fused.nfev, fused.nit) == (single.fun, points, points)


def test_monte_carlo_takes_constant_memory():
    globopt.minimize("x + y", "0:1", "monte_carlo", points=1)
    tracemalloc.start()
    globopt.minimize("x + y", "0:1", "monte_carlo", points=10**6)
    assert tracemalloc.get_traced_memory()[1] < 200_000
    tracemalloc.stop()


def test_annealing_at_one_temperature_samples_boltzmanns_distribution():
    options = {"temperature": 0.5, "cycles": 10**6, "neighbourhood": 0.05, "refine": False}
    _, points = trials_of(
        lambda x: x[0] ** 2, [(-5, 5)], method="annealing", p=50, budget=100_000, **options
    )
    # What is seen is a chain's point, of variance T/2, plus a uniform move of up to 0.5.
    assert points[20_000:].var() == pytest.approx(0.5 / 2 + 0.5**2 / 3, rel=0.05)


def test_annealings_schedule_and_moves():
    options = {
        "temperature": 8,
        "cooling": 0.5,
        "final_temperature": 1,
        "cycles": 5,
        "refine": False,
    }
    options |= {"neighbourhood": 0.1, "units": "variable", "p": 3}
    result, points = trials_of(lambda x: 0.0, [(0, 100), (0, 1)], method="annealing", **options)
    assert (result.nit, result.nfev, result.success) == (1 + 4 * 5, 3 * 21, True)
    moves = abs(np.diff(points.reshape(21, 3, 2), axis=0)).max(axis=(0, 1))
    assert ((moves > 0.08) & (moves <= 0.1)).all()


def genes_of(points, bits):
    numbers = np.rint(points * (2**bits - 1)).astype(int)
    return ["".join(f"{n ^ n >> 1:0{bits}b}" for n in row) for row in numbers]


def test_a_child_is_a_cut_of_two_survivors():
    options = {"population": 10, "generations": 3, "bits": 12, "mutation": 0}
    _, points = trials_of(np.sum, [(0, 1)] * 2, method="genetic", **options)
    genes = genes_of(points, 12)
    assert len(set(genes)) > 10
    for born in (10, 20, 30):
        best = [genes[k] for k in np.argsort(points[:born].sum(axis=1))[:10]]
        possible = {a[:cut] + b[cut:] for a in best for b in best for cut in range(24)}
        assert set(genes[born : born + 10]) <= possible


@pytest.mark.parametrize("mutation", [0.02, 1])
def test_the_rate_of_mutation(mutation):
    options = {
        "population": 1000,
        "generations": 1,
        "bits": 50,
        "crossover": 0,
        "mutation": mutation,
    }
    _, points = trials_of(np.sum, [(0, 1)] * 2, method="genetic", **options)
    bits = np.array([list(genes) for genes in genes_of(points, 50)]) == "1"
    distances = (bits[1000:, None] != bits[:1000]).sum(axis=2)
    flips = distances.max(axis=1) if mutation == 1 else distances.min(axis=1)
    assert flips.mean() == pytest.approx(100 * mutation, abs=4 * math.sqrt(2 / 1000))


def test_the_genetic_trials_do_not_depend_on_p():
    options = {"method": "genetic", "population": 20, "generations": 3}
    one, seven = (trials_of(np.sum, [(0, 1)] * 3, p=p, **options)[1] for p in (1, 7))
    np.testing.assert_array_equal(one, seven)
