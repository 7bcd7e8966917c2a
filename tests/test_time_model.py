"""The model of time, on made-up runs of a machine whose true times are known."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from globopt import load_results
from globopt.analysis.speedup import speedups
from globopt.analysis.variants import with_variants
from globopt.report.benchmark import write_report
from globopt.store.folder import ResultsFolder
from globopt.store.records import Result, Shard
from globopt.time_model import with_model
from tests.support.stored import PROVENANCE, frame_of, shard

TRIALS = np.array([800, 4000, 1600, 24000, 8000, 3200] * 5)
TRIAL, HANDOVER, BOOKKEEPING = 25e-6, 1e-6, 0.4e-6


def true_seconds(p, rounds=1, trial=TRIAL, handover=HANDOVER):
    return TRIALS / p * (rounds * trial + handover * (p > 1)) + TRIALS * BOOKKEEPING


def stored(p, wall, critical, cores=2, *, iterations=None, extra=lambda k: {}):
    timing = "measured" if p <= cores else "modelled"
    run = shard(p, [1] * len(TRIALS), workers=min(p, cores), timing=timing).run
    iterations = TRIALS // p if iterations is None else iterations
    results = [
        Result(
            *(k + 1, f"2026-01-01T00:00:00.{k:06}+00:00", True, "target"),
            *(int(TRIALS[k]), int(iterations[k]), 0, wall[k], critical[k], -1.0, [0.0], -1.0),
            **extra(k),
        )
        for k in range(len(TRIALS))
    ]
    return Shard(run, PROVENANCE, results)


def search(p, noise=1.0, cores=2, **times):
    """Every p makes the same trials."""
    noise = np.broadcast_to(noise, TRIALS.shape)
    wall = noise * true_seconds(p, math.ceil(p / cores), **times)
    critical = noise * true_seconds(p, **times) * (1.3 if p > cores else 1)  # its slowest trials
    own = noise * TRIALS * BOOKKEEPING
    return stored(p, wall, critical, cores, extra=lambda k: {"own_seconds": own[k]})


def program(p, seconds_a_step, critical_a_step=None):
    wall, critical = TRIALS * seconds_a_step, TRIALS * (critical_a_step or seconds_a_step)
    return stored(p, wall, critical, iterations=TRIALS, extra=lambda k: {"figures": {"steps": 1}})


def in_time(*runs):
    return speedups(with_variants(frame_of(*runs))).query("measure == 'time'").set_index("p")


def true_speedup(p, **times):
    return true_seconds(1, **times).sum() / true_seconds(p, **times).sum()


def test_a_quiet_machine_is_modelled_exactly():
    runs = [search(p) for p in (1, 2, 8)]
    assert in_time(*runs).speedup[8] == pytest.approx(true_speedup(8))
    assert with_model(frame_of(*runs)).check[0].error == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_noise_moves_a_modelled_speedup_by_under_two_percent(seed):
    random = np.random.default_rng(seed)

    def noise():  # a whole run drifts, most problems are slowed a little, and some a lot
        bursts = 1 + 2 * (random.random(len(TRIALS)) < 0.15)
        return random.uniform(0.95, 1.05) * (1 + random.exponential(0.1, len(TRIALS))) * bursts

    ratios = in_time(*(search(p, noise()) for p in (1, 2, 4, 8)))
    assert ratios.speedup[8] == pytest.approx(true_speedup(8), rel=0.02)


def test_problems_whose_trials_really_differ_weigh_by_their_cost():
    trial = np.where(np.arange(len(TRIALS)) % 2, 1e-2, 1e-6)
    ratios = in_time(*(search(p, trial=trial) for p in (1, 2, 8)))
    assert ratios.speedup[8] == pytest.approx(true_speedup(8, trial=trial), rel=0.01)


def test_a_slow_handover_is_learnt_from_the_narrower_measured_runs():
    runs = [search(p, cores=4, handover=50e-6) for p in (1, 2, 4, 16)]
    check = with_model(frame_of(*runs)).check[0]
    assert (check.width, check.fails) == (4, False)
    assert in_time(*runs).speedup[16] == pytest.approx(true_speedup(16, handover=50e-6), rel=0.05)


def test_the_check_does_not_see_the_run_that_it_predicts():
    check = with_model(frame_of(search(1), search(2, handover=50e-6))).check[0]
    assert check.predicted == pytest.approx(true_speedup(2))
    assert check.measured == pytest.approx(true_speedup(2, handover=50e-6))


def test_work_bound_by_memory_is_left_out_with_the_reason(tmp_path):
    runs = program(1, 1e-3), program(2, 1e-3 / 1.4), program(4, 0.42e-3, 0.21e-3)
    ratios = in_time(*runs)
    assert ratios.speedup[2] == pytest.approx(1.4)
    assert math.isnan(ratios.speedup[4])
    text = write_report(frame_of(*runs), tmp_path, "", []).path.read_text("utf-8")
    assert "| 4 | modelled | left out |" in text
    assert "predicts S(2) = 2.00 for a measured 1.40 (1.40 undisturbed), an error of +42.9%" in text
    assert "off by over 15%" in text


def test_loaded_results_give_the_speedup_of_the_report_and_the_models_error(tmp_path):
    noise = np.linspace(1, 1.4, len(TRIALS))
    runs = [search(1, noise), search(2, handover=3e-6), search(8, noise[::-1])]
    folder = ResultsFolder(tmp_path, pytest.fail)
    folder.prepare()
    for run in runs:
        with folder.writer(run.run, PROVENANCE) as writer:
            for result in run.results:
                writer.add(result)
    means = load_results(tmp_path).groupby("p")[["seconds", "model_error"]].mean()
    assert means.seconds[1] / means.seconds[8] == pytest.approx(in_time(*runs).speedup[8])
    assert list(means.model_error.isna()) == [True, True, False]
    assert 0.03 < means.model_error[8] < 0.15


def test_a_model_with_no_measured_run_says_that_it_is_unchecked(tmp_path):
    report = write_report(frame_of(search(1), search(8)), tmp_path, "", [])
    assert "unchecked" in " ".join(report.caveats)


def test_the_unshared_part_of_a_step_follows_amdahls_law():
    ratios = in_time(program(1, 1e-3), program(4, 0.6e-3, 0.4e-3))  # a fifth is unshared
    assert ratios.speedup[4] == pytest.approx(1 / (0.2 + 0.8 / 4))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    st.sampled_from([4, 8, 16]), st.floats(1e-7, 1e-2), st.floats(1e-7, 1e-2), st.floats(0.01, 1)
)
def test_fixed_work_never_shows_a_speedup_above_p(p, alone, shared, share_on_the_path):
    searches = search(1, trial=alone), search(p, trial=shared)
    for runs in [searches, (program(1, alone), program(p, shared, shared * share_on_the_path))]:
        assert in_time(*runs).high[p] <= p * (1 + 1e-9)
