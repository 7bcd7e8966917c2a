import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import globopt
from globopt.problems import gkls
from globopt.problems.targets import Box
from globopt.solver_api.status import Status
from tests.support.searches import benchmark_run, trials_of

METHODS = ["direct", "direct_l"]


@pytest.mark.parametrize(
    ("method", "dimension", "difficulty", "mean", "unsolved"),
    [
        ("direct", 4, "simple", 47282, 4),
        ("direct", 4, "hard", 95708, 7),
        ("direct", 5, "simple", 16057, 1),
        ("direct", 5, "hard", 217215, 16),
        ("direct_l", 4, "simple", 18983, 0),
        ("direct_l", 4, "hard", 68754, 0),
        ("direct_l", 5, "simple", 16758, 0),
        ("direct_l", 5, "hard", 269064, 4),
    ],
)
@pytest.mark.slow
def test_table_1_of_barkalov_et_al(method, dimension, difficulty, mean, unsolved):
    runs = [
        benchmark_run(gkls(dimension, difficulty, k), Box(), method=method) for k in range(1, 101)
    ]
    assert np.mean([run.trials for run in runs]) == pytest.approx(mean, rel=0.03)
    assert sum(run.status != Status.TARGET for run in runs) == unsolved


def by_the_definition(function, size_of, iterations):
    """Jones's method with a list of (value, centre, cuts per side), on values that never tie."""
    boxes = [(function(np.full(3, 0.5)), np.full(3, 0.5), np.zeros(3, int))]
    tried = [boxes[0][1]]
    for _ in range(iterations):
        values = np.array([value for value, _, _ in boxes])
        sizes = np.array([size_of(np.sort(3.0**-cuts)) for _, _, cuts in boxes])
        picked = []
        for k in np.argsort(-sizes):
            with np.errstate(divide="ignore", invalid="ignore"):
                slopes = (values - values[k]) / (sizes - sizes[k])
            most = slopes[sizes > sizes[k]].min(initial=1e30)
            least = slopes[sizes < sizes[k]].max(initial=0)
            gains = values[k] - most * sizes[k] <= values.min() - 1e-4 * abs(values.min())
            if values[k] == values[sizes == sizes[k]].min() and least <= most and gains:
                picked.append(k)
        for k in picked:
            _, centre, cuts = boxes[k]
            steps = np.eye(3) * 3.0 ** -(cuts.min() + 1)
            pairs = {
                a: [centre + steps[a], centre - steps[a]]
                for a in np.flatnonzero(cuts == cuts.min())
            }
            tried += [point for pair in pairs.values() for point in pair]
            for axis in sorted(pairs, key=lambda axis: min(map(function, pairs[axis]))):
                cuts[axis] += 1
                boxes += [(function(point), point, cuts.copy()) for point in pairs[axis]]
    return np.array(tried)


@pytest.mark.parametrize(("method", "size_of"), [("direct", np.linalg.norm), ("direct_l", max)])
def test_the_trials_follow_the_definition(method, size_of):
    def tilted(x):
        return float(np.sin(7 * x[0] + 1) * np.cos(5 * x[1]) + np.exp(x[2] - 0.3 * x[0]) * x[1])

    expected = by_the_definition(tilted, size_of, iterations=25)
    _, ours = trials_of(tilted, [(0, 1)] * 3, method=method, eps=0, budget=len(expected))
    np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-12)


@pytest.mark.parametrize("method", METHODS)
@given(dimension=st.integers(1, 7), p=st.integers(2, 50), frequency=st.floats(0, 20))
def test_the_trials_are_distinct_and_the_same_for_every_p(method, dimension, p, frequency):
    def trials(p):
        options = {"method": method, "p": p, "eps": 0, "budget": 300}
        return trials_of(lambda x: np.cos(frequency * x).sum(), [(0, 1)] * dimension, **options)[1]

    alone = trials(1)
    np.testing.assert_array_equal(trials(p), alone)
    assert len(np.unique(alone, axis=0)) == 300


@pytest.mark.parametrize("method", METHODS)
def test_a_box_is_trisected_25_times_at_most(method):
    result = globopt.minimize(lambda x: x[0], [(0, 1)], method, eps=0, budget=20_000)
    assert (result.nfev, result.fun / 3.0**-25) == (20_000, pytest.approx(1 / 2, rel=1e-3))


@pytest.mark.parametrize("method", METHODS)
def test_the_default_accuracy(method):
    result = globopt.minimize(lambda x: ((x - 0.31) ** 2).sum(), [(0, 1)] * 3, method)
    assert result.success
    assert result.x == pytest.approx([0.31] * 3, abs=1e-4)


def test_the_most_variables():
    assert globopt.minimize(np.sum, [(0, 1)] * 60, "direct_l", budget=3000).fun < 25
    with pytest.raises(ValueError, match="at most 60"):
        globopt.minimize(np.sum, [(0, 1)] * 61, "direct")
