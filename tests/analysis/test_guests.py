"""Reference and imported runs in a comparison, on made-up runs whose right figures are known."""

import math
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from globopt.analysis import ranking
from globopt.analysis.comparison import compare
from globopt.report.benchmark import write_report
from globopt.store.frame import finished
from globopt.store.history import History
from tests.support.stored import frame_of, shard


def run(solver, trials, p=1, *, unsolved=(), fields=None, **settings):
    settings = {"solver": solver} | {key.replace("_", "."): v for key, v in settings.items()}
    made = shard(p, trials, unsolved=unsolved, settings=settings, **fields or {})
    return replace(made, results=[replace(each, own_seconds=1.0) for each in made.results])


def to_value(absolute):
    return {"target": "value", "target_absolute": absolute, "target_relative": 0.0}


def with_errors(made, *histories):
    """Each history has the error at the trials that improved it. The minimum is -1."""
    packed = [History.of(list(h), [error - 1 for error in h.values()]).packed() for h in histories]
    results = [replace(r, history=text) for r, text in zip(made.results, packed, strict=True)]
    return replace(made, results=results)


def imported(made):
    return replace(made, run=replace(made.run, machine="imported"), imported_from="coco: data")


def against(own, theirs):
    return compare(frame_of(*own), finished(frame_of(*theirs)))


def trials_of(comparison):
    results = comparison.results
    trials = results.trials.where(results.solved, math.inf)
    return {name: list(each) for name, each in trials.groupby(results.variant)}


def test_what_changes_no_count_is_ignored_and_no_time_is_compared():
    elsewhere = {"backend": "serial", "cost": "none", "fields": {"machine": "other"}}
    comparison = against(
        [run("mine", [5, 6], problem_instances=2, problem_version="2")],
        [run("agp", [7, 8, 9], problem_instances=3, problem_version="1", **elsewhere)],
    )
    assert trials_of(comparison) == {"mine": [5, 6], "agp (reference)": [7, 8]}
    assert list(comparison.results.is_guest) == [False, False, True, True]
    own_times = ranking.by_group(comparison.results).set_index("variant").own_microseconds
    assert own_times.notna().to_dict() == {"mine": True, "agp (reference)": False}
    (note,) = comparison.notes
    assert "version 2 of their library here, and from 1" in note


@pytest.mark.parametrize(
    ("own", "theirs", "advice"),
    [
        ({"p": 2}, {}, "have target=box target.on=any p=1 seed=0."),
        ({"seed": 1}, {}, "have target=box target.on=any p=1 seed=0."),
        ({"target": "ball"}, {}, "have target=box target.on=any p=1 seed=0."),
        ({}, {"target_on": "best"}, "target.on=best"),
        ({"modify_noise": 0.1}, {}, "have no modify.noise, target=box"),
        ({}, {"modify_noise": 0.1}, "have modify.noise=0.1 target=box"),
        ({"problem_minima": 5}, {"problem_minima": 9}, "have problem.minima=9 target=box"),
        ({"problem": "other"}, {}, "only for problem=set."),
        (to_value(0.1), to_value(0.01), "target.absolute=0.01"),
        (
            {"fields": {"revisions": {"problem set": 2}}},
            {"fields": {"revisions": {"problem set": 1}}},
            "another revision of problem set",
        ),
        ({"p": 2}, {"p": 2, "solver_asynchronous": True}, "no reference run fits"),
    ],
)
def test_a_run_on_other_terms_stays_out_and_its_settings_are_told(own, theirs, advice):
    comparison = against([run("mine", [5], **own)], [run("agp", [7], **theirs)])
    assert comparison.results.empty
    assert "no reference run fits" in comparison.notes[-1]
    assert advice in comparison.notes[-1]


@settings(max_examples=20)
@given(
    st.lists(st.lists(st.integers(1, 30), min_size=3, max_size=3), min_size=2, max_size=2),
    st.data(),
)
def test_all_are_held_to_the_least_budget(needs, data):
    budgets = [data.draw(st.integers(1, 30)) for _ in needs]
    own, theirs = (
        run(
            name,
            [min(each, budget) for each in need],
            unsolved=[k + 1 for k, each in enumerate(need) if each > budget],
            budget=budget,
        )
        for name, need, budget in zip("ab", needs, budgets, strict=True)
    )
    comparison, least = against([own], [theirs]), min(budgets)
    expected = [[each if each <= least else math.inf for each in need] for need in needs]
    assert trials_of(comparison) == dict(zip(["a", "b (reference)"], expected, strict=True))
    assert (
        set(comparison.results.budget) == {least} >= {max(comparison.results.trials.max(), least)}
    )
    assert any(f"budget, {least} trials" in n for n in comparison.notes) == (len(set(budgets)) > 1)


def test_of_several_budgets_the_nearest_that_is_enough_is_taken():
    theirs = [run("agp", [k], budget=budget) for k, budget in enumerate([10, 200, 5000], start=1)]
    assert trials_of(against([run("mine", [5], budget=100)], theirs))["agp (reference)"] == [2]
    assert trials_of(against([run("mine", [5], budget=9000)], theirs))["agp (reference)"] == [3]


def test_one_shipped_run_with_a_small_budget_does_not_bind_the_rest():
    budgets = [("slow", 20), ("agp", 20), ("agp", 500), ("direct", 500)]
    theirs = finished(frame_of(*(run(name, [7], budget=budget) for name, budget in budgets)))
    theirs["preference"] = [(0, 0)] * len(theirs)
    comparison = compare(frame_of(run("mine", [50])), theirs)
    assert trials_of(comparison) == {
        "mine": [50],
        "agp (reference)": [7],
        "direct (reference)": [7],
    }
    assert "slow (reference). To meet it, set budget=20." in comparison.notes[0]
    assert {guest.run.budget for guest in comparison.guests.values()} == {500}
    assert "slow (reference)" in trials_of(compare(frame_of(run("mine", [5], budget=20)), theirs))


def test_a_value_target_is_answered_by_all_of_a_runs_histories_or_by_none():
    theirs = run("agp", [30, 1000], unsolved=[2], **to_value(0.01))
    theirs = with_errors(theirs, {1: 5, 8: 0.05, 30: 0.005}, {1: 5, 9: 0.5})
    looser = against([run("mine", [5, 6], **to_value(0.1))], [theirs])
    assert trials_of(looser)["agp (reference)"] == [8, math.inf]
    assert list(History.unpacked(looser.results.history.iloc[2]).rows["trial"]) == [1, 8]
    # The first search stopped before it could show whether it gets there.
    tighter = against([run("mine", [5, 6], **to_value(0.001))], [theirs])
    assert tighter.results.empty
    assert "no history that answers this one: agp (reference)." in tighter.notes[0]


def test_only_common_problems_and_seeds_count_and_a_small_run_spoils_nothing():
    comparison = against(
        [run("mine", [1, 2, 3, 4, 5], seed=seed) for seed in (0, 1)],
        [run("agp", [6, 7, 8, 9]), run("direct", [6, 7, 8]), run("tiny", [6])],
    )
    assert trials_of(comparison) == {
        "mine": [1, 2, 3],
        "agp (reference)": [6, 7, 8],
        "direct (reference)": [6, 7, 8],
    }
    assert comparison.notes == [
        "Set: left out, since they have too few of the problems: tiny (reference).",
        "Set: the comparison keeps to what every solver has: 3 of the 5 problems with seed=0.",
    ]


def test_an_imported_run_joins_unasked_and_has_no_budget_unless_it_failed():
    quick = imported(run("coco:quick", [3, 4], budget=4))
    comparison = compare(frame_of(run("mine", [50, 60], seed=7), quick))
    assert trials_of(comparison) == {"mine": [50, 60], "coco:quick": [3, 4]}
    short = imported(run("coco:short", [3, 55], unsolved=[2], budget=55))
    comparison = compare(frame_of(run("mine", [50, 60]), quick, short))
    assert trials_of(comparison)["mine"] == [50, math.inf]
    assert "55 trials, that of coco:short" in comparison.notes[0]


@pytest.mark.parametrize("own", [[], [run("mine", [5, 6]), run("mine", [3, 3], p=2)]])
def test_imported_runs_are_ranked_and_stay_out_of_the_tables_of_times(own, tmp_path):
    theirs = [imported(run(f"coco:{name}", [k, k])) for k, name in enumerate("ab", start=1)]
    write_report(frame_of(*own, *theirs), tmp_path, "", [])
    solvers = list(pd.read_csv(tmp_path / "ranking.csv").solver)
    assert solvers == ["coco:a", "coco:b", *["mine"] * bool(own)]
    with_guests = {path.stem for path in tmp_path.glob("*.csv") if "coco" in path.read_text()}
    assert with_guests == {"ranking", "significance", "guests"}


def test_own_times_come_from_one_machine():
    stored = frame_of(run("a", [5]), run("b", [6], fields={"machine": "two", "day": 2}))
    times = ranking.by_group(compare(stored).results).set_index("variant").own_microseconds
    assert times.notna().to_dict() == {"a": False, "b": True}


def test_solvers_that_never_meet_are_told_why():
    comparison = compare(frame_of(run("a", [5]), run("b", [6], budget=50)))
    assert comparison.results.empty
    assert "a with budget=1000; b with budget=50." in comparison.notes[0]
