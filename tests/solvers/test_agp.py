import csv
import math
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import globopt
from globopt.problems import gkls
from globopt.problems.targets import Ball, Box, Tight
from globopt.solver_api.status import Status
from tests.support.searches import benchmark_run, trials_of

CLASSES = [(4, "simple"), (4, "hard"), (5, "simple"), (5, "hard")]


def trials_on_2d_simple(index):
    return globopt.minimize(gkls(2, "simple", index), r=5.1, eps=0.01).nfev


def test_pinned_counts_of_the_authors_software():
    assert [trials_on_2d_simple(index) for index in (1, 2, 54, 100)] == [883, 1441, 221, 903]


def test_all_counts_of_the_authors_software(reference):
    rows = list(csv.DictReader((reference / "agp_trials.csv").read_text().splitlines()))
    assert len(rows) == 100
    assert [trials_on_2d_simple(int(r["index"])) for r in rows] == [int(r["trials"]) for r in rows]


@cache
def mean_iterations(dimension, difficulty, target, p=1):
    r = 4.5 if difficulty == "simple" else 5.6
    runs = [benchmark_run(gkls(dimension, difficulty, k), target, r=r, p=p) for k in range(1, 101)]
    assert {run.status for run in runs} == {Status.TARGET}
    return np.mean([run.iterations for run in runs])


# The figures below are those of an independent implementation.
@pytest.mark.parametrize(
    ("target", "means"),
    [
        (Box(), [5298, 12645, 8207, 27700]),
        (Tight(), [13995, 40176, 28337, 156800]),
        (Ball(), [2752, 4768, 2388, 4444]),
    ],
    ids=["box", "tight", "ball"],
)
@pytest.mark.slow
def test_class_means(target, means):
    assert [mean_iterations(*each, target) for each in CLASSES] == pytest.approx(means, rel=0.03)


@pytest.mark.parametrize(
    ("p", "speedups"),
    [(2, [1.8, 2.1, 2.1, 2.0]), (8, [8.2, 8.8, 8.9, 8.1]), (240, [178, 220, 167, 223])],
)
@pytest.mark.slow
def test_speedups_in_iterations(p, speedups):
    ours = [mean_iterations(*each, Box()) / mean_iterations(*each, Box(), p) for each in CLASSES]
    assert ours == pytest.approx(speedups, rel=0.05)


def section_two(function, r, p, iterations):
    """The paper's five steps on [0, 1], with lists and a sort."""
    values, slope = {0.5: function([0.5])}, 0.0
    for _ in range(iterations - 1):
        inner = list(pairwise(sorted(values)))
        slope = max([slope, *(abs(values[b] - values[a]) / (b - a) for a, b in inner)])
        m = r * slope or 1
        first, last = min(values), max(values)
        ranked = [
            (2 * first - 4 * values[first] / m, first / 2),
            (2 * (1 - last) - 4 * values[last] / m, (last + 1) / 2),
        ]
        for a, b in inner:
            rise, total = values[b] - values[a], values[b] + values[a]
            point = (a + b) / 2 - rise / slope / (2 * r)
            ranked.append((b - a + rise**2 / (m**2 * (b - a)) - 2 * total / m, point))
        values |= {x: function([x]) for _, x in sorted(ranked, reverse=True)[:p]}
    return sorted(values)


@pytest.mark.parametrize("p", [2, 3, 8])
def test_one_variable_follows_the_papers_steps(p):
    def wavy(x):
        return math.sin(31 * x[0]) + math.sin(17 * x[0]) + x[0]

    expected = section_two(wavy, r=3, p=p, iterations=15)
    result, points = trials_of(wavy, [(0, 1)], r=3, p=p, eps=0, budget=len(expected))
    assert result.nit == 15
    assert sorted(points[:, 0]) == pytest.approx(expected, abs=1e-12)


def test_one_variable_is_resolved_to_the_spacing_of_floats():
    result = globopt.minimize(lambda x: abs(x[0] - 1 / 3), [(0, 1)], r=2, eps=0, budget=3000)
    assert result.nfev == 3000
    assert result.fun < 1e-15


def test_an_iteration_tries_all_intervals_while_there_are_fewer_than_p():
    counts = []
    globopt.minimize(gkls(2), p=8, budget=31, callback=lambda so_far: counts.append(so_far.nfev))
    assert counts == [1, 3, 7, 15, 23, 31]


@pytest.mark.parametrize("r", [2.5, 1.1, 1 + 1e-15])
def test_a_small_r_divides_by_no_empty_interval(r):
    for index in range(1, 6):
        result = globopt.minimize(gkls(4, "simple", index), r=r, eps=0, budget=50_000)
        assert (result.nfev, result.nonfinite) == (50_000, 0)


def test_a_coarse_curve_is_exhausted():
    result, points = trials_of(gkls(2), [(-1, 1)] * 2, m=3, eps=0)
    assert (result.success, result.status) == (True, "exhausted")
    assert "resolution is about 0.25 in each variable" in result.message
    # All but the first cell, whose interval is retired although its end, x = 0, is never tried.
    assert len(np.unique(points, axis=0)) == 63


def test_an_eps_of_one_cell_is_reached():
    assert globopt.minimize(gkls(2), eps=2**-10, budget=10**5).success


def test_six_dimensions_are_solved_at_depth_ten():
    outcomes = [benchmark_run(gkls(6, "simple", index), Box(), m=10) for index in (1, 2, 3)]
    assert {outcome.status for outcome in outcomes} == {Status.TARGET}


def test_positions_are_finer_than_a_float():
    # At N·m = 80 a float would hold the search 2^-26 away from the minimiser.
    centre = np.array([0.7, 0.6])
    result = globopt.minimize(
        lambda x: np.abs(x - centre).sum(), [(0, 1)] * 2, m=40, r=3, eps=2**-39
    )
    assert result.fun < 2**-33


@pytest.mark.parametrize(("scale", "offset"), [(2.0**600, 0), (2.0**-600, 0), (1, 2.0**20)])
def test_the_trials_ignore_the_scale_and_offset_of_the_values(scale, offset):
    problem = gkls(2)

    def coarse(x):
        return round(problem(x) * 2**20) / 2**20  # so that adding the offset is exact

    _, plain = trials_of(coarse, [(-1, 1)] * 2)
    _, changed = trials_of(lambda x: scale * coarse(x) + offset, [(-1, 1)] * 2)
    np.testing.assert_array_equal(changed, plain)
