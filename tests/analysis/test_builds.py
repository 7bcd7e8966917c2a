"""Counts pair across machines and builds. Times are divided only within one of each."""

import math
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from globopt.analysis.agreement import changes_of_revision, paired_counts
from globopt.analysis.measures import estimate_of, main_clock, runs_by_place
from globopt.analysis.speedup import OTHER_CLOCK, speedups
from globopt.analysis.variants import of_latest_revisions, with_variants
from globopt.time_model import with_model
from tests.support.stored import frame_of, shard


def built(build, *arguments, slower=1, **fields):
    made = shard(*arguments, **fields)
    results = [replace(each, wall_seconds=slower * each.wall_seconds) for each in made.results]
    return replace(made, results=results, build=build)


def ratios(*shards):
    return speedups(with_variants(frame_of(*shards))).set_index("measure")


@pytest.mark.parametrize(
    "other",
    [{"machine": "two"}, {"cpu": "other"}, {"device": "gpu"}, {"burn_rate": 2.0}, {"build": "b"}],
    ids=str,
)
def test_a_baseline_from_elsewhere_gives_counts_and_no_time(other):
    fields = {key: value for key, value in other.items() if key != "build"}
    found = ratios(built("a", 1, [10]), built(other.get("build", "a"), 2, [5], **fields))
    assert found.speedup["iterations"] == 2
    assert (math.isnan(found.speedup["time"]), found.timing["time"]) == (True, OTHER_CLOCK)


def test_each_machine_is_timed_against_its_own_baseline():
    runs = [
        built("a", p, [12 // p], machine=machine, slower=slower)
        for machine, slower in (("one", 1), ("two", 7))
        for p in (1, 2)
    ]
    assert list(ratios(*runs).speedup) == pytest.approx([2] * 4)


def test_the_virtual_clock_is_the_same_in_every_build():
    virtual = {"settings": {"backend": "virtual"}, "timing": "modelled"}
    found = ratios(built("a", 1, [10], **virtual), built("b", 2, [5], **virtual))
    assert found.speedup["time"] == 2


@given(st.lists(st.tuples(st.sampled_from("ab"), st.sampled_from("ab")), min_size=1, max_size=4))
def test_runs_that_two_builds_share_are_timed_on_the_problems_of_one(builds):
    runs = [
        built(
            build,
            p,
            [12 // p if each[p - 1] == build else None for each in builds],
            slower={"a": 1, "b": 5}[build],
        )
        for p in (1, 2)
        for build in "ab"
    ]
    found, alike = ratios(*runs), sum(first == second for first, second in builds)
    assert found.problems["iterations"] == len(builds)
    assert found.speedup["time"] == pytest.approx(2 if alike else math.nan, nan_ok=True)
    assert found.problems["time"] == (alike or len(builds))


def test_the_model_of_time_takes_nothing_from_another_build():
    def modelled(*others):
        return with_model(frame_of(built("b", 4, [10]), *others)).query("p == 4").seconds.item()

    assert modelled(built("a", 1, [40], slower=9)) == modelled()
    assert modelled(built("b", 1, [40], slower=9)) != modelled()


def test_a_table_of_an_experiment_gives_the_times_of_one_build():
    frame = frame_of(built("a", 1, [12]), built("a", 2, [6]), built("b", 4, [3]))
    runs = runs_by_place(frame, dict(zip(frame.p, frame.run, strict=True)))
    clock = main_clock(runs.values())

    def cell(measure, p):
        return estimate_of(measure, runs[p], runs[1], solved_only=False, clock=clock).fields

    assert (cell("speedup_time", 2)["ours"], cell("speedup_iterations", 4)["ours"]) == (2, 4)
    assert cell("speedup_time", 4)["timing"] == cell("time", 4)["timing"] == OTHER_CLOCK


def revised(revision, counts, **fields):
    return shard(1, counts, code=str(revision), revisions={"solver agp": revision}, **fields)


def test_a_comparison_pools_machines_and_no_revisions():
    runs = revised(1, [1]), revised(2, [2], machine="b", day=2), revised(2, [3], machine="c", day=3)
    assert sorted(of_latest_revisions(frame_of(*runs)).trials) == [2, 3]


def test_a_check_prefers_the_same_revisions_and_names_others():
    fresh, same, other = revised(2, [10]), revised(2, [10], machine="b"), revised(1, [11], day=2)
    both = pd.concat([frame_of(other), frame_of(same)])
    assert list(paired_counts(frame_of(fresh), both).agrees) == [True]
    pairs = paired_counts(frame_of(fresh), frame_of(other))
    assert list(pairs.agrees) == [False]
    assert changes_of_revision(pairs) == ["solver agp went from revision 1 to 2"]
