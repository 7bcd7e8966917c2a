import csv
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.linalg import blas
from threadpoolctl import threadpool_limits

import globopt
from globopt.backends.base import available_cores
from globopt.problems import linear_program, read_lp
from globopt.problems.linear import Dense

N, STEPS = 1000, 200
G = np.random.default_rng(0).normal(size=N)


def seconds_of(program, **options):
    return globopt.minimize(program, method="ellipsoid", **options).seconds


def by_numpy(matrix):
    xi = matrix.T @ G / np.linalg.norm(matrix.T @ G)
    return matrix - 0.001 * np.outer(matrix @ xi, xi)


def by_blas(matrix):
    xi = blas.dgemv(1, matrix, G, trans=1)
    xi /= np.linalg.norm(xi)
    return blas.dger(-0.001, blas.dgemv(1, matrix, xi), xi, a=matrix, overwrite_a=True)


@pytest.mark.parametrize(("step", "order", "least"), [(by_numpy, "C", 4), (by_blas, "F", 1)])
def test_a_step_against_libraries(target, step, order, least):
    """Our whole step on a program with bounds alone, against their work on the matrix."""
    program, ours, theirs = linear_program(G, bounds=(-1, 1)), [], []
    with threadpool_limits(1):
        for _ in range(7):
            ours.append(seconds_of(program, budget=STEPS))
            matrix, started = np.eye(N, order=order), time.perf_counter()
            for _ in range(STEPS):
                matrix = step(matrix)
            theirs.append(time.perf_counter() - started)
    target(f"A step {step.__name__} over ours, n = 1,000", min(theirs) / min(ours), at_least=least)


@pytest.mark.skipif(available_cores() < 2, reason="needs two cores")
@pytest.mark.parametrize(
    ("n", "precision", "budget", "least"),
    [(2000, 53, 100, 1.6), (200, 256, 25, 1.6), (30, 53, 40_000, 0.91), (10, 256, 1000, 0.91)],
)
def test_two_workers(target, figure, n, precision, budget, least):
    problem, options = (
        Dense(dimension=n, rows=n).instance(1),
        {"precision": precision, "budget": budget},
    )
    times = [[seconds_of(problem, p=p, **options) for p in (1, 2)] for _ in range(9)]
    one, two = np.min(times, axis=0)
    figure(f"The median S(2) of the pairs, n = {n}", np.median(np.divide(*np.transpose(times))))
    target(f"The ellipsoid method's S(2), n = {n}, {precision} bits", one / two, at_least=least)


@pytest.mark.skipif(available_cores() < 2, reason="needs two cores")
def test_what_the_memory_allows(figure):
    """Two separate runs at once share nothing but the machine, so they set a ceiling on S(2)."""
    problems = [Dense(dimension=2000, rows=2000).instance(number) for number in (1, 2)]

    def slowest(count):
        with ThreadPoolExecutor(count) as pool:
            return max(pool.map(lambda each: seconds_of(each, budget=100), problems[:count]))

    one, two = np.min([[slowest(1), slowest(2)] for _ in range(9)], axis=0)
    figure("The throughput of two runs at once over that of one, n = 2000", 2 * one / two)


def test_netlib(target, reference):
    with (reference / "netlib" / "optima.csv").open() as file:
        names = [row["name"] for row in csv.DictReader(file)]
    slowest = max(seconds_of(read_lp(reference / "netlib" / f"{name}.mps")) for name in names)
    target("Seconds for the slowest of eight Netlib programs", slowest, at_most=10)
