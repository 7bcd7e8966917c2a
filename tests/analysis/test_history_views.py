"""The views of histories, on searches whose right figures are worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from globopt.analysis.convergence import convergence, fixed_budgets
from globopt.analysis.ecdf import areas, ecdf
from globopt.analysis.history_groups import history_groups
from globopt.analysis.speedup import speedups
from globopt.analysis.speedup_by_accuracy import speedups_by_accuracy
from globopt.analysis.variants import with_variants
from globopt.store.frame import finished
from globopt.store.history import TARGETS
from globopt.time_model import with_model
from tests.support.stored import frame_of, searched, shard

OTHER = {"solver": "direct"}


def done(*shards):
    return with_model(with_variants(finished(frame_of(*shards))))


def groups(*shards):
    return history_groups(done(*shards))


def corners(curve):
    return dict(zip(curve.x, curve.y, strict=True))


def changed(run, **fields):
    return replace(run, results=[replace(each, **fields) for each in run.results])


def test_the_ecdf_counts_each_pair_of_a_search_and_an_accuracy():
    # 100 reaches 1 accuracy, 1 reaches 11, and 0 all 51.
    curve = ecdf(groups(searched({1: 100, 10: 1, 100: 0}, {1: 101, 10: 1})))
    assert corners(curve) == pytest.approx(
        {1: 1 / 102, 10: 22 / 102, 100: 62 / 102, 1000: 62 / 102}
    )
    assert set(curve.accuracies) == {51}


def test_the_area_is_the_mean_height_over_the_logarithm_of_the_trials():
    (row,) = areas(groups(searched({1: 100, 10: 1, 100: 0}, {1: 101, 10: 1}))).itertuples()
    assert row.area == pytest.approx((1 + 22 + 62) / 102 / 3)
    assert (row.reached, row.start, row.end) == (pytest.approx(62 / 102), 1, 1000)


@pytest.mark.parametrize(("search", "area"), [({1: 0}, 1), ({1: 101}, 0), ({}, 0), ({1000: 0}, 0)])
def test_the_extremes_of_the_area(search, area):
    assert areas(groups(searched(search))).area.item() == pytest.approx(area)


def test_a_budget_of_one_trial():
    one = groups(searched({1: 1}, budget=1))
    assert areas(one).area.item() == pytest.approx(11 / 51)
    assert corners(convergence(one)) == {1: 1}
    assert corners(fixed_budgets(one)) == {math.inf: 1}


@pytest.mark.parametrize(
    ("stop", "covered"), [("target", 21), ("accuracy", 51), ("exhausted", 51), ("budget", 51)]
)
def test_only_a_stop_at_the_target_hides_finer_accuracies(stop, covered):
    table = areas(groups(searched({5: 0.01}, stop=stop), searched({5: 0}, settings=OTHER)))
    assert set(table.accuracies) == {covered}
    assert table.set_index("variant").reached.to_dict() == pytest.approx(
        {"agp": 21 / covered, "direct": 1}
    )


def test_a_search_that_covers_no_accuracy_leaves_no_ecdf():
    uncovered = groups(searched({5: 200}, stop="target"))
    assert ecdf(uncovered).empty
    assert areas(uncovered).empty


def test_a_problem_weighs_the_same_however_many_seeds_it_has():
    runs = searched({1: 0}, {1: 200}), searched({1: 0}, settings={"seed": 1}, class_size=2)
    assert areas(groups(*runs)).area.item() == pytest.approx(0.5)


def test_solvers_are_set_side_by_side_on_the_problems_that_all_have():
    runs = searched({1: 0}, {1: 200}), searched({1: 0}, settings=OTHER, class_size=2)
    assert list(areas(groups(*runs)).area) == pytest.approx([1, 1])


def test_other_budgets_make_other_groups_and_other_p_does_not():
    runs = searched({1: 0}), searched({1: 0}, p=2), searched({1: 0}, budget=50)
    assert {group.title: list(group.variants) for group in groups(*runs)} == {
        "Set, budget=50": ["agp"],
        "Set, budget=1000": ["agp p=1", "agp p=2"],
    }


def test_the_median_and_the_quartiles():
    curve = convergence(groups(searched(*({1: 500, 100: k} for k in range(1, 101)))))
    assert curve.iloc[0][["x", "low", "y", "high"]].tolist() == [1, 500, 500, 500]
    assert curve.iloc[-1][["x", "low", "y", "high"]].tolist() == [1000, 25, 50, 75]
    assert not curve.is_bound.any()


def test_a_curve_ends_where_stopped_searches_hide_its_median():
    searches = {1: 9, 10: 0.1}, {1: 9, 100: 0.1}, {1: 9, 900: 0.1}
    stopped = convergence(groups(searched(*searches, stop="target")))
    assert 100 < stopped.x.iloc[-1] < 110
    assert list(stopped.is_bound) == [False] * (len(stopped) - 1) + [True]
    assert stopped.y.iloc[-1] == 0.1
    gave_up = convergence(groups(searched(*searches, stop="accuracy")))
    assert gave_up.x.iloc[-1] == 1000


def test_a_lone_search_is_drawn_to_its_target_and_no_further():
    curve = convergence(groups(searched({1: 9, 37: 0.1}, stop="target")))
    assert curve.iloc[-1][["x", "y", "is_bound"]].tolist() == [37, 0.1, False]


def test_a_fixed_budget_past_the_target_is_only_a_bound():
    stopped = searched({1: 9, 10: 2, 11: 1, 50: 0.1}, stop="target")
    table = fixed_budgets(groups(stopped))
    assert table[["x", "y", "is_bound"]].to_numpy().tolist() == [[10, 2, False], [100, 0.1, True]]


def test_no_iterations_or_time_beyond_the_budget_pass_for_a_result():
    spent = groups(searched({1: 9, 40: 2, 2000: 1}, p=4, budget=2000))
    cells = fixed_budgets(spent, "iterations")[["x", "y", "is_bound"]].to_numpy().tolist()
    assert cells == [[10, 2, False], [100, 2, False], [1000, 1, True]]
    assert fixed_budgets(spent, "seconds").is_bound.iloc[-1]


def test_fixed_budgets_go_by_the_dimension_and_end_with_the_whole():
    run = changed(searched({1: 9, 30: 2, 31: 1, 301: 0.5}), dimension=3)
    assert corners(fixed_budgets(groups(run))) == {10: 2, 100: 1, math.inf: 0.5}


def test_a_cell_is_exact_in_trials_and_a_bound_where_thinning_hides_an_iteration():
    slow = {trial: 2 - trial / 1000 for trial in range(1, 1001)}
    thinned = groups(searched(slow, p=7))
    in_trials, in_iterations = fixed_budgets(thinned), fixed_budgets(thinned, "iterations")
    assert corners(in_trials) == {k: slow[k] for k in (10, 100, 1000)}
    assert not in_trials.is_bound.any()
    for cell in in_iterations.itertuples():
        assert cell.y >= (true := slow[min(1000, int(7 * cell.x))])
        assert cell.is_bound or cell.y == true
    assert in_iterations.is_bound.any()


def test_without_a_minimum_one_problem_has_values_and_several_have_nothing():
    one = groups(changed(searched({1: 5, 10: -3}), minimum=None))
    assert convergence(one).iloc[-1][["measure", "y"]].tolist() == ["value", -3]
    assert ecdf(one).empty
    assert groups(changed(searched({1: 5}, {1: 6}), minimum=None)) == []


def test_iterations_end_where_the_budget_does():
    curve = ecdf(groups(searched({8: 0}, p=4)), "iterations")
    assert corners(curve) == {1: 0, 2: 1, 250: 1}


def test_a_modelled_search_ends_at_its_modelled_time():
    frame = done(searched({200: 1, 400: 0}, p=4, stop="target")).assign(seconds=7.0)
    curve = ecdf(history_groups(frame), "seconds")
    assert list(curve.x) == pytest.approx([3.5, 7])
    assert set(curve.timing) == {"modelled"}


def test_times_of_other_clocks_never_share_a_panel():
    both = groups(searched({9: 0}), searched({9: 0}, settings=OTHER, machine="two"))
    assert areas(both).title.nunique() == 1
    assert areas(both, "seconds").title.nunique() == 2


def test_spoilt_and_imported_times_are_left_out():
    spoilt = changed(searched({9: 0}, settings=OTHER), shared_cores=True)
    imported = replace(searched({9: 0}, settings={"solver": "theirs"}), imported_from="coco")
    all_three = groups(searched({9: 0}), spoilt, imported)
    assert len(areas(all_three)) == 3
    assert list(areas(all_three, "seconds").variant) == ["agp"]


def test_an_unknown_axis_is_refused():
    with pytest.raises(ValueError, match="'trials', 'iterations' or 'seconds'"):
        ecdf(groups(searched({1: 0})), "time")


def test_results_without_histories_are_left_out():
    assert groups(shard(1, [10])) == []
    assert speedups_by_accuracy(done(shard(1, [10]), shard(2, [5]))).empty


def test_the_speedup_at_an_accuracy_is_over_the_problems_that_both_reached():
    serial = searched({10: 1, 90: 0.1}, {30: 1, 500: 0.1})
    table = speedups_by_accuracy(done(serial, searched({4: 1, 60: 0.1}, {16: 1}, p=2)))
    table = table[table.is_main].set_index("accuracy")
    assert table.speedup.to_dict() == {100: 4, 10: 4, 1: 4, 0.1: 3}
    assert table.problems.to_dict() == {100: 2, 10: 2, 1: 2, 0.1: 1}


def test_at_the_runs_own_target_it_is_the_speedup_in_iterations():
    serial = searched({90: 0.01}, {500: 0.01}, {40: 0}, stop="target")
    frame = done(serial, searched({60: 0.001}, {300: 0.01}, {70: 0}, p=2, stop="target"))
    figures = ["speedup", "low", "high"]
    finest = speedups_by_accuracy(frame).iloc[-1]
    assert finest.accuracy == 0.01
    assert list(finest[figures]) == list(speedups(frame).iloc[-1][figures])


@given(st.integers(0, 10**6), st.sampled_from([1, 2]), st.sampled_from(["trials", "iterations"]))
@settings(max_examples=15, deadline=None)
def test_thinned_histories_give_the_ecdf_of_every_trial(seed, p, axis):
    random = np.random.default_rng(seed)
    trials = 10 ** (3 - np.cumsum(random.normal(0.03, 0.05, (3, 400)), axis=1))
    best = np.minimum.accumulate(trials, axis=1)
    searches = [
        {k + 1: row[k] for k in np.flatnonzero(np.diff(row, prepend=np.inf) < 0)} for row in best
    ]
    found = groups(searched(*searches, p=p, budget=400))
    step = p if axis == "iterations" else 1
    shares = (best[:, step - 1 :: step, None] <= TARGETS).mean(axis=(0, 2))
    curve = ecdf(found, axis)
    assert list(curve.y) == pytest.approx(shares[curve.x.astype(int) - 1])
    widths = np.diff(np.log([*range(1, len(shares) + 1), 400]))
    assert areas(found, axis).area.item() == pytest.approx(shares @ widths / math.log(400))
