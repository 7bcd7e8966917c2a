"""Histories against the trials that the objective itself has seen."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from globopt.backends.costs import SyntheticLoad
from globopt.engine.improvements import Improvement, MergedImprovements
from globopt.problems import Problem, gkls, targets
from tests.support.searches import LOCAL_BACKENDS, PEERS, SOLVERS, benchmark_run

GKLS = gkls(2, "hard", 3)
COUNTS = ["trial", "value", "iteration", "trials_made", "nonfinite"]
TREES = [
    {"method": "nested", "pi": 2, "p": 2},
    {"method": "strips", "p": 2},
    {"method": "agp", "p": 3, "asynchronous": True},
]


def rows_of(outcome):
    return np.frombuffer(outcome.improvements, Improvement.dtype)


def with_gaps(x):
    return math.nan if x[0] > 0.6 else GKLS(x)


def watched(function=with_gaps, **options):
    """The outcome, and each value in the order in which it was computed."""
    values = []
    problem = replace(GKLS, function=lambda x: values.append(function(x)) or values[-1])
    return benchmark_run(problem, **{"budget": 150, **options}), np.array(values)


def records_in(values):
    best = np.fmin.accumulate(np.r_[np.inf, values])
    return [(place + 1, values[place]) for place in np.flatnonzero(values < best[:-1])]


@pytest.mark.parametrize(
    "options",
    [
        *({"method": name} for name in [*SOLVERS, *PEERS]),
        {"method": "agp", "p": 4},
        {"method": "agp", "eps": 0.1, "refine": True},
        {"method": "nested", "p": 3, "eps": 0.1, "refine": True},
    ],
    ids=str,
)
def test_a_history_has_each_trial_that_bettered_all_before(options):
    outcome, values = watched(**options)
    rows = rows_of(outcome)
    assert rows[["trial", "value"]].tolist() == records_in(values)
    assert rows["nonfinite"].tolist() == [np.isnan(values[:n]).sum() for n in rows["trials_made"]]
    assert 0 < rows["wall_seconds"][0] <= rows["wall_seconds"][-1] <= outcome.wall_seconds


@pytest.mark.parametrize("options", [{"p": 4}, {"method": "nested", "p": 2}, {"method": "strips"}])
def test_an_improvement_has_the_counts_of_a_search_that_stops_at_it(options):
    options = {**options, "budget": 2000, "eps": 0.05} if options == {"p": 4} else options
    rows = rows_of(benchmark_run(GKLS, targets.Value(absolute=1e-3), **options))
    assert len(rows) > 5
    for row in rows[1:][np.diff(rows["value"]) < -1e-9][:-1]:
        target = targets.Value(absolute=row["value"] - GKLS.minimum + 1e-12)
        stopped = benchmark_run(GKLS, target, **options)
        assert (stopped.trials, stopped.iterations) == (row["trials_made"], row["iteration"])


@pytest.mark.parametrize("options", [{"p": 2}, *TREES[:2]], ids=str)
def test_every_backend_gives_the_same_history(options):
    first, *others = (
        rows_of(benchmark_run(GKLS, backend=name, workers=workers, budget=400, **options))
        for name, workers in zip([*LOCAL_BACKENDS, "virtual"], [1, 4, 4, 1], strict=True)
    )
    assert len(first) > 3
    assert all(rows[COUNTS].tolist() == first[COUNTS].tolist() for rows in others)


@pytest.mark.parametrize("options", [{"p": 4}, *TREES], ids=str)
def test_on_the_virtual_clock_an_iteration_takes_one_trials_time(options):
    load = SyntheticLoad(seconds=1.0)
    outcome = benchmark_run(GKLS, backend="virtual", load=load, budget=400, **options)
    rows = rows_of(outcome)
    assert rows["critical_seconds"] == pytest.approx(rows["iteration"], abs=0.1)
    assert rows["value"][-1] == outcome.best_value
    assert rows["trial"][-1] <= rows["trials_made"][-1] <= outcome.trials


def test_a_search_that_looks_ahead_counts_an_iteration_for_each_trial():
    rows = rows_of(benchmark_run(GKLS, method="monte_carlo", budget=1000))
    in_python = rows_of(watched(GKLS, method="monte_carlo", budget=1000)[0])
    assert rows[COUNTS].tolist() == in_python[COUNTS].tolist()


@pytest.mark.parametrize("p", [1, 7])
def test_there_is_room_when_every_trial_improves(p):
    countdown = iter(range(0, -10_000, -1))
    outcome, _ = watched(lambda x: next(countdown), method="monte_carlo", budget=3000, p=p)
    assert rows_of(outcome)["trial"].tolist() == list(range(1, outcome.trials + 1))
    assert outcome.trials > 900


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_a_value_that_is_not_finite_is_no_improvement(value):
    assert benchmark_run(Problem(lambda x: value, [(0, 1)]), budget=20).improvements == b""


@given(st.lists(st.tuples(st.integers(0, 6), st.lists(st.integers(0, 99), min_size=1)), min_size=1))
def test_merged_histories_agree_with_all_the_trials_in_the_order_of_iterations(tasks):
    merging, trials = MergedImprovements(), []
    for before, values in tasks:
        rows = np.zeros(len(found := records_in(np.array(values, float))), Improvement.dtype)
        rows["trial"], rows["value"] = zip(*found, strict=True)
        rows["iteration"] = rows["trials_made"] = rows["trial"]
        merging.add((before, len(values), len(values), 0), rows.tobytes(), (0.0, 0.0))
        trials += [(before + k, value) for k, value in enumerate(values, start=1)]
    expected = []
    for iteration in sorted({k for k, _ in trials}):
        so_far = [value for k, value in trials if k <= iteration]
        if not expected or min(so_far) < expected[-1][0]:
            expected.append((min(so_far), iteration, len(so_far)))
    merged = np.frombuffer(merging.merged(), Improvement.dtype)
    assert merged[["value", "iteration", "trial"]].tolist() == expected
