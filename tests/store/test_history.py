import base64
import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import globopt
from globopt.errors import InputError
from globopt.store.history import KEPT_WHOLE, ROUND_BUDGETS, TARGETS, History
from globopt.store.records import DamagedFileError
from tests.support.commands import SMALL

SAMPLES = Path(__file__).parent / "samples"
MINIMUM = -37.25


@st.composite
def histories(draw):
    random, p = np.random.default_rng(draw(st.integers(0, 999))), draw(st.sampled_from([1, 8]))
    trials = np.unique(np.rint(10 ** random.uniform(0, 6, draw(st.integers(1, 3000))))).astype(int)
    values = np.unique(MINIMUM + 10 ** random.uniform(-10, 4, len(trials)))[::-1]
    trials = trials[: len(values)]
    iterations = -(-trials // p)
    times = dict.fromkeys(
        ["wall_seconds", "critical_seconds"], np.cumsum(random.random(len(trials)))
    )
    return History.of(trials, values, iteration=iterations, trials_made=p * iterations, **times)


def first_hit(history, threshold):
    return next((row["trial"] for row in history.rows if row["value"] <= threshold), None)


def best_within(history, budget):
    return history.rows["value"][history.rows["trial"] <= budget].min(initial=np.inf)


def test_the_targets_are_five_to_a_decade():
    assert len(TARGETS) == 51
    assert TARGETS[::5].tolist() == [float(f"1e{power}") for power in range(2, -9, -1)]


@given(histories(), st.integers(1, 40))
def test_thinning_keeps_the_first_hits_and_the_round_budgets_in_a_few_kilobytes(whole, dimension):
    text = whole.thinned(MINIMUM, dimension).packed()
    thinned = History.unpacked(text)
    for threshold in MINIMUM + TARGETS:
        assert first_hit(thinned, threshold) == first_hit(whole, threshold)
        assert thinned.knows_first_hit(threshold, MINIMUM)
    for budget in [*ROUND_BUDGETS, *(dimension * ROUND_BUDGETS)]:
        assert best_within(thinned, budget) == best_within(whole, budget)
    assert len(thinned.rows) == len(whole.rows) or len(whole.rows) > KEPT_WHOLE
    assert len(text) < 4000


@given(histories())
def test_a_first_hit_that_it_claims_to_know_is_right(whole):
    thinned = whole.thinned(MINIMUM, 2)
    for threshold in whole.rows["value"][:: 1 + len(whole.rows) // 100]:
        if thinned.knows_first_hit(threshold, MINIMUM):
            assert first_hit(thinned, threshold) == first_hit(whole, threshold)
            ours, true = (h.until_iteration_of(h.first_hit(threshold)) for h in (thinned, whole))
            assert ours.rows["value"][-1] == true.rows["value"][-1]


@pytest.mark.parametrize("content", [b"\0" * 34, b"\0" * 33 * 10**6], ids=["torn", "huge"])
def test_a_damaged_history_is_refused(content):
    for text in (base64.b64encode(zlib.compress(content)).decode(), "no history", "é"):
        with pytest.raises(DamagedFileError):
            History.unpacked(text)


def test_load_history_agrees_with_the_kept_trials(globopt_command):
    globopt_command(f"{SMALL} p=3 keep_trials=true backend=serial budget=500")
    results, history = globopt.load_results(), globopt.load_history()
    assert list(history)[:5] == ["run", "instance", "trial", "iteration", "best_value"]
    assert len(results) == 8
    for result in results.itertuples():
        own = history[(history.run == result.run) & (history.instance == result.instance)]
        best = np.minimum.accumulate(result.trace["values"])
        trials = np.flatnonzero(np.diff(best, prepend=np.inf)) + 1
        assert own.trial.tolist() == trials.tolist()
        assert own.best_value.tolist() == best[trials - 1].tolist()
    assert globopt.load_history(results[results.p == 3]).p.unique().tolist() == [3]
    with pytest.raises(InputError, match="no column history"):
        globopt.load_history(results[["run", "instance"]])


def test_an_empty_folder_has_an_empty_history(tmp_path):
    assert globopt.load_history(tmp_path).best_value.tolist() == []


def test_results_of_format_1_are_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="no history.*history=true"):
        assert globopt.load_history(SAMPLES / "format_1").empty


def test_the_histories_in_the_sample_of_format_2_open_whole():
    stored = [json.loads(path.read_text()) for path in SAMPLES.glob("format_2/runs/*.json")]
    results = [result for file in stored for result in file["results"]]
    history = globopt.load_history(SAMPLES / "format_2")
    assert (
        len(history)
        == sum(len(zlib.decompress(base64.b64decode(r["history"]))) for r in results) / 33
    )
    ends = history.groupby(["run", "instance"]).best_value.last()
    assert sorted(ends) == sorted(result["best_value"] for result in results)
