"""The problem is the unit: seeds and repeats add no evidence about a class."""

import numpy as np
import pandas as pd
import pytest

from globopt.analysis import ranking
from globopt.analysis.comparison import comparable_results, on_common_problems
from globopt.analysis.means import class_means, solved_shares
from globopt.analysis.measures import estimate_of, runs_by_place
from globopt.analysis.pooling import with_units
from globopt.analysis.speedup import speedups
from globopt.analysis.variants import with_variants
from globopt.report.comparison import comparison_parts
from globopt.report.result_tables import means_table
from globopt.store.frame import finished
from globopt.time_model import with_model
from tests.support.commands import table_of
from tests.support.stored import frame_of, shard

COUNTS = {("a", 1): [10, 20, 40, 80], ("a", 2): [6, 9, 30, 33], ("b", 1): [15, 50, 45, 200]}


def prepared(*runs):
    return finished(with_variants(frame_of(*runs)))


def compared(frame):
    return on_common_problems(comparable_results(frame))


def deterministic(seeds=1, repeats=1):
    return prepared(
        *(
            shard(p, counts * repeats, settings=settings | {"problem.repeats": repeats})
            for (solver, p), counts in COUNTS.items()
            for settings in ({"solver": solver, "seed": seed} for seed in range(seeds))
        )
    )


@pytest.mark.parametrize("again", [{"seeds": 10}, {"repeats": 10}, {"seeds": 2, "repeats": 3}])
@pytest.mark.parametrize(
    "figures",
    [
        speedups,
        solved_shares,
        lambda frame: class_means(frame).drop(columns="searches"),
        lambda frame: ranking.by_group(compared(frame)),
        lambda frame: ranking.overall(compared(frame)),
        lambda frame: ranking.paired_tests(compared(frame)),
        lambda frame: ranking.data_profiles(compared(frame)),
        lambda frame: ranking.performance_profiles(compared(frame)),
    ],
)
def test_repeating_a_deterministic_solver_changes_no_figure(figures, again):
    pd.testing.assert_frame_equal(figures(deterministic(**again)), figures(deterministic()))


def test_a_cell_of_an_experiment_pools_its_repeats():
    def cell(repeats):
        frame = prepared(shard(1, COUNTS["a", 1] * repeats, settings={"problem.repeats": repeats}))
        (run,) = runs_by_place(frame, {"cell": frame.run[0]}).values()
        fields = estimate_of("trials", run, None, solved_only=False, clock=None).fields
        return [fields[name] for name in ("ours", "low", "high", "problems", "class_size")]

    assert cell(5) == cell(1)


def test_a_problem_with_more_seeds_weighs_no_more():
    frame = prepared(
        shard(1, [10, 100]),
        shard(1, [20, None], settings={"seed": 1}),
        shard(1, [1000, None], settings={"seed": 2}, unsolved=[1]),
    )
    assert means_table(class_means(frame)).rows[0][2:4] == ["1.66 of 2", "> 222 (1)"]
    curve = solved_shares(frame).drop_duplicates("trials", keep="last")
    assert list(curve.share) == pytest.approx([1 / 6, 2 / 6, 5 / 6, 5 / 6])


def test_one_problem_has_an_interval_over_its_repeats_and_no_test():
    def run(solver, p, counts):
        return shard(p, counts, settings={"solver": solver, "problem.repeats": 12})

    counts = list(range(20, 32))
    frame = prepared(run("a", 1, counts), run("a", 2, [10] * 12), run("b", 1, [99] * 12))
    assert (speedups(frame).low < speedups(frame).high).all()
    assert list(ranking.paired_tests(compared(frame)).p_value) == [1]


@pytest.mark.parametrize("told", [{"distinct_problems": 4}, {"title": "mine (repeats 2)"}], ids=str)
def test_a_plug_ins_option_called_repeats_pools_nothing(told):
    run = shard(1, [1, 2, 3, 4], settings={"problem.repeats": 2}, **told)
    assert list(class_means(prepared(run)).problems) == [4]


def test_a_rank_and_a_test_that_disagree_each_name_their_criterion():
    sure = shard(1, [500 + k for k in range(20)], settings={"solver": "sure"})
    quick = shard(1, list(range(1, 21)), settings={"solver": "quick"}, unsolved=[1])
    table = comparison_parts(comparable_results(prepared(sure, quick)))[0][0]
    assert [[row[0], row[1], row[-1]] for row in table.rows] == [
        ["1", "sure", "none"],
        ["2", "quick", "1"],
    ]
    assert "solved" in table.header[0]
    assert "trials" in table.header[-1]


def test_three_seeds_of_two_deterministic_solvers_are_four_problems(globopt_command):
    words = "-m solver=agp,direct problem=gkls_3_simple problem.count=4 cost=none budget=2000"
    ended = globopt_command(f"{words} seed=0,1,2")
    assert list(table_of(ended, "significance").p_value) == [0.125]
    assert list(table_of(ended, "means").problems) == [4, 4]
    assert "each problem was searched 3 times" in ended.text


def simulated(sides, seeds, classes, problems=20):
    """Classes on which two `sides` are equal on average, though each suits other problems."""
    random = np.random.default_rng(seeds)
    shape = (classes, problems, len(sides), seeds)
    hardness, fit, luck = (random.normal(size=shape[:n] + (1,) * (4 - n)) for n in (2, 3, 4))
    counts = np.rint(np.exp(7 + 0.8 * hardness + 0.5 * fit + 0.3 * luck)).astype(int).ravel()
    number, instance, side, seed = (each.ravel() for each in np.indices(shape))
    rows = pd.concat(sides, ignore_index=True).take(side).reset_index(drop=True)
    name = pd.Series(number).map(str)
    series = name + rows.solver + pd.Series(seed).map(str)
    return rows.assign(
        **{"title": name, "group": name, "variant": rows.solver, "pool": name + rows.solver},
        **{"series": series, "baseline": series, "class_size": problems, "seed": seed},
        **{"count_series": series, "count_baseline": series, "distinct_problems": problems},
        **{"instance": instance + 1, "trials": counts, "iterations": counts},
    )


@pytest.mark.parametrize("seeds", [1, 10])
def test_equal_solvers_are_told_apart_in_at_most_5_percent_of_classes(seeds):
    sides = [prepared(shard(1, [1], settings={"solver": name})) for name in "ab"]
    classes = 1000
    tests = ranking.paired_tests(with_units(simulated(sides, seeds, classes)))
    chance = 2 * np.sqrt(0.05 * 0.95 / classes)  # of the simulation itself
    assert 0.025 < (tests.p_value < ranking.SIGNIFICANCE_LEVEL).mean() <= 0.05 + chance


@pytest.mark.parametrize(("seeds", "problems"), [(1, 4), (1, 20), (10, 4), (10, 20)])
def test_about_95_percent_of_the_intervals_hold_the_true_speedup(seeds, problems):
    sides = [with_model(prepared(shard(p, [1]))) for p in (1, 2)]
    ratios = speedups(simulated(sides, seeds, 600, problems)).query("measure == 'iterations'")
    assert 0.925 <= ((ratios.low <= 1) & (ratios.high >= 1)).mean() <= 0.975
