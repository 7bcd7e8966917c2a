import math

import numpy as np
import pytest

from globopt.analysis.means import class_means, solved_shares
from globopt.analysis.speedup import ratio_of_means, speedups
from globopt.analysis.variants import latest_runs, with_variants
from tests.support.stored import frame_of, shard


def prepared(*shards):
    return with_variants(latest_runs(frame_of(*shards)))


def in_iterations(*shards):
    return speedups(prepared(*shards)).query("measure == 'iterations'")


def test_a_speedup_is_a_ratio_of_means_not_a_mean_of_ratios():
    assert list(in_iterations(shard(1, [10, 90]), shard(2, [1, 49])).speedup) == [2]


def test_a_partial_run_is_compared_on_the_problems_that_both_have():
    ratios = in_iterations(shard(1, [10, 20, 900, None]), shard(2, [5, 5, None, 7]))
    assert list(zip(ratios.speedup, ratios.problems, strict=True)) == [(3, 2)]


def test_more_trials_than_cores_give_the_modelled_speedup():
    ratios = speedups(prepared(shard(1, [40]), shard(2, [20]), shard(4, [10])))
    in_time = ratios.query("measure == 'time'")
    assert list(in_time.timing) == ["measured", "modelled"]
    assert list(in_time.speedup) == pytest.approx([2, 4])


@pytest.mark.parametrize(
    "difference",
    [
        {"code": "b"},
        {"settings": {"solver.r": 5}},
        {"settings": {"backend": "serial"}},
        {"settings": {"seed": 1}},
        {"settings": {"budget": 999}},
    ],
    ids=str,
)
def test_runs_that_differ_in_more_than_p_are_never_compared(difference):
    assert in_iterations(shard(1, [10]), shard(2, [5], **difference)).empty


def test_the_resampling_keeps_pairs_together():
    below = np.random.default_rng(0).lognormal(size=50)
    assert ratio_of_means(3 * below, below) == pytest.approx((3, 3, 3))


def test_the_interval_agrees_with_the_delta_method():
    generator = np.random.default_rng(1)
    below = generator.gamma(4, size=400)
    above = 2 * below + generator.normal(size=400)
    ratio, low, high = ratio_of_means(above, below)
    margin = 1.96 * np.std(above - ratio * below) / below.mean() / math.sqrt(400)
    assert (ratio - low, high - ratio) == pytest.approx((margin, margin), rel=0.1)


def test_one_problem_gives_no_interval():
    ratio, *interval = ratio_of_means(np.array([4.0]), np.array([2.0]))
    assert ratio == 2
    assert np.isnan(interval).all()


def test_one_problem_that_lacks_its_figure_gives_none():
    assert np.isnan(ratio_of_means(np.array([math.nan]), np.ones(1))).all()


def test_an_unsolved_problem_counts_the_whole_budget():
    (means,) = class_means(prepared(shard(2, [10, 20], unsolved=[2]))).itertuples()
    assert (means.solved, means.trials, means.iterations) == (1, (20 + 1000) / 2, (10 + 500) / 2)


def test_the_share_solved_stops_short_of_the_unsolved():
    curve = solved_shares(prepared(shard(1, [30, 10, 1000, 10], unsolved=[3])))
    assert list(curve.trials) == [10, 10, 30, 1000]
    assert list(curve.share) == [0, 0.5, 0.75, 0.75]


def test_a_variant_names_only_what_varies_within_a_class():
    def run(title, r, backend):
        settings = {"problem": title, "solver.r": r, "backend": backend}
        return shard(1, [1], title=title, code=backend, settings=settings)

    classes = [("5-D Hard", 5.6), ("10-D Simple", 4.5), ("5-D Simple", 4.5)]
    frame = prepared(*(run(*each, backend) for each in classes for backend in ("a", "b")))
    assert list(frame.variant.unique()) == ["backend=a", "backend=b"]
    assert list(frame.title.unique()) == ["5-D Simple", "5-D Hard", "10-D Simple"]


def test_a_null_is_a_value_that_varies():
    frame = prepared(*(shard(1, [1], settings={"solver.eps": eps}) for eps in (None, 0.1)))
    assert set(frame.variant) == {"solver.eps=null", "solver.eps=0.1"}


def test_old_code_stays_apart_until_all_its_runs_are_computed_again():
    old = [shard(1, [40]), shard(2, [20]), shard(4, [10])]
    new = [shard(p, [count], code="b", day=2) for p, count in [(1, 30), (2, 10), (4, 6)]]
    partly = in_iterations(*old, *new[:2])
    assert sorted(partly.groupby("variant").speedup.agg(list)) == [[2, 4], [3]]
    assert list(in_iterations(*old, *new).speedup) == [3, 5]


def test_a_run_repeated_on_more_cores_replaces_the_first():
    runs = shard(1, [40]), shard(4, [10]), shard(4, [10], workers=4, timing="measured", day=2)
    assert list(speedups(prepared(*runs)).query("measure == 'time'").timing) == ["measured"]


def test_a_tree_is_compared_with_one_leaf_of_one_trial():
    def tree(p, iterations, pi):
        fields = {"settings": {"solver.pi": pi}, "baseline": {"p": 1, "solver.pi": []}}
        return shard(p, [iterations], width=p * math.prod(pi), **fields)

    ratios = in_iterations(tree(1, 60, []), tree(1, 30, [3]), tree(2, 12, [3]))
    assert list(zip(ratios.width, ratios.speedup, strict=True)) == [(3, 2), (6, 5)]
