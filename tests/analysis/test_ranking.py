"""Solvers against each other, on made-up runs whose right figures are known."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from globopt import load_results
from globopt.analysis import ranking
from globopt.analysis.comparison import comparable_results, on_common_problems
from globopt.store.frame import finished
from tests.support.stored import frame_of, shard


def run(solver, trials, p=1, settings=None, **fields):
    return shard(p, trials, settings={"solver": solver, **(settings or {})}, **fields)


def compared(*runs):
    return on_common_problems(comparable_results(finished(frame_of(*runs))))


def test_the_ranking_puts_solving_before_speed():
    quick = run("quick", [1, 2, 3, 400], unsolved=[4])
    table = ranking.by_group(compared(quick, run("sure", [100, 500, 700, 900])))
    columns = ["rank", "variant", "solved", "mean", "median", "worst", "expected_running_time"]
    assert table[columns].to_numpy().tolist() == [
        [1, "sure", 4, 550, 600, 900, 550],
        [2, "quick", 3, 251.5, 2.5, 1000, 406 / 3],
    ]


def test_each_class_weighs_the_same_overall():
    other = {"title": "Other", "settings": {"problem": "other"}}
    runs = [
        run("a", [10] * 9),
        run("b", [20] * 9),
        run("a", [80], **other),
        run("b", [10], **other),
    ]
    table = ranking.overall(compared(*runs)).set_index("variant")
    assert table.mean_place.to_dict() == {"a": 1.5, "b": 1.5}
    assert table.ratio_to_best.to_dict() == pytest.approx({"a": 8**0.5, "b": 2**0.5})
    assert list(table["rank"]) == [1, 1]


def test_holms_correction_of_exact_signed_rank_tests():
    base = [10, 20, 30, 40, 50, 60, 70, 80]
    slower = [100 + k for k in base]
    tests = ranking.paired_tests(compared(run("b", slower), run("a", base), run("twin", base)))
    by_pair = {(t.ahead, t.behind): (t.p_value, t.corrected) for t in tests.itertuples()}
    # Eight gaps of one sign: 2 of the 2^8 assignments are as extreme.
    assert by_pair == {
        ("a", "b"): pytest.approx((2 / 256, 6 / 256)),
        ("twin", "b"): pytest.approx((2 / 256, 6 / 256)),
        ("a", "twin"): (1, 1),
    }


def test_profiles():
    both = compared(run("a", [10, 40, 1000], unsolved=[3]), run("b", [20, 10, 6]))

    def corners(profiles):
        own = profiles[profiles.variant == "a"]
        return dict(zip(own.cost, own.share * 3, strict=True))

    assert corners(ranking.performance_profiles(both)) == {1: 1, 4: 2}
    assert corners(ranking.data_profiles(both)) == {3: 0, 5: 1, 20: 2}  # N + 1 is 2


def test_only_like_is_compared_with_like():
    runs = [run("a", [1, 2, 3], settings={"solver.r": r, "solver.m": 1}) for r in (2, 3)]
    runs += [run("b", [1, None, 3], settings={"solver.r": 9})]
    runs += [run("b", [5], settings={"seed": 1, "solver.r": 9})]
    runs += [run("b", [4], p=2, settings={"solver.r": 9})]
    runs += [run(name, [4], settings={"target": "none"}) for name in "cd"]
    chosen = compared(*runs)
    assert set(chosen.variant) == {"a r=2", "a r=3", "b"}
    assert set(zip(chosen.group, chosen.instance, strict=True)) == {
        ("Set, p=1", 1),
        ("Set, p=1", 3),
    }


@settings(max_examples=15)
@given(st.lists(st.tuples(*[st.integers(1, 1000)] * 3), min_size=1, max_size=6))
def test_corrected_tests_and_profiles_keep_their_invariants(problems):
    runs = [
        run(name, trials, unsolved=[n + 1 for n, count in enumerate(trials) if count > 800])
        for name, trials in zip("abc", zip(*problems, strict=True), strict=True)
    ]
    tests, table = ranking.paired_tests(compared(*runs)), ranking.by_group(compared(*runs))
    assert tests.corrected.between(tests.p_value, (3 * tests.p_value).clip(upper=1)).all()
    curves = ranking.performance_profiles(compared(*runs)).groupby("variant").share
    assert curves.is_monotonic_increasing.all()
    assert curves.max().to_dict() == (table.set_index("variant").solved / len(problems)).to_dict()


def test_a_sweep_over_solvers_reports_a_comparison_without_the_trials_own_time(globopt_command):
    words = "-m solver=direct,monte_carlo problem=gkls_2_simple,classic problem.count=2 budget=200"
    ended = globopt_command(f"{words} cost=sleep cost.seconds=2e-4")
    for part in ("Ranking over 2 classes", "| ERT |", "data_profiles.png", "| Corrected |"):
        assert part in ended.text
    frame = load_results()
    assert frame.own_seconds.between(0, frame.wall_seconds - 2e-4 * frame.trials).all()


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(1, 3), st.booleans()), min_size=2, max_size=5))
def test_a_rank_is_one_more_than_the_variants_that_did_better(outcomes):
    runs = [
        run(f"solver{number}", [trials], unsolved=[] if is_solved else [1])
        for number, (trials, is_solved) in enumerate(outcomes)
    ]
    table = ranking.by_group(compared(*runs))
    scores = list(zip(-table.solved, table["mean"], strict=True))
    assert scores == sorted(scores)
    assert list(table["rank"]) == [1 + sum(other < own for other in scores) for own in scores]


def test_no_overall_ranking_without_a_group_that_has_every_variant():
    other = {"title": "Other", "settings": {"problem": "other"}}
    runs = [run("a", [1]), run("b", [2]), run("a", [3], **other), run("c", [4], **other)]
    assert ranking.overall(compared(*runs)).empty


def test_a_setting_that_only_some_runs_have_tells_them_apart():
    noisy, tuned = {"modify.noise": 0.1}, {"solver.step": 2}
    runs = [run("a", [1]), run("a", [2], settings=tuned), run("b", [3], settings=noisy)]
    results = compared(*runs, run("c", [4], settings=noisy))
    assert sorted(zip(results.trials, results.group, results.variant, strict=True)) == [
        (1, "Set", "a"),
        (2, "Set", "a step=2"),
        (3, "Set, modify.noise=0.1", "b"),
        (4, "Set, modify.noise=0.1", "c"),
    ]


def test_a_tree_is_not_ranked_against_its_baseline_alone():
    def tree(width):
        options = {"settings": {"solver.pi": width}, "baseline": {"p": 1, "solver.pi": 1}}
        return run("tree", [width], width=width, **options)

    assert comparable_results(finished(frame_of(tree(1), tree(2)))).empty
    assert compared(tree(1), tree(2), tree(4)).variant.nunique() == 3
