"""Which views of histories a report shows, and what it says of them."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from globopt.analysis.comparison import compare
from globopt.analysis.convergence import convergence
from globopt.analysis.ecdf import ecdf
from globopt.analysis.history_groups import history_groups
from globopt.analysis.variants import with_variants
from globopt.report.benchmark import write_report
from globopt.report.history_plots import convergence_plot, ecdf_plot
from globopt.report.history_views import history_views
from globopt.store.frame import finished
from globopt.time_model import with_model
from tests.support.stored import frame_of, searched, shard

SEARCHES = {1: 50, 20: 1, 80: 0.01}, {1: 60, 8: 2, 400: 0.001}
OLD = {"solver": "old", "target": "value"}


def done(*shards):
    return with_model(with_variants(finished(frame_of(*shards))))


def report_on(folder, *shards):
    return write_report(frame_of(*shards), folder, "the command", []).path.read_text("utf-8")


def cells(views, name):
    (table,) = (each for each in views.tables if each.name == name)
    return [table.header, *table.rows]


@pytest.fixture(scope="module")
def parallel_report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    report_on(folder, *(searched(*SEARCHES, p=p, stop="target") for p in (1, 2)))
    return folder


def test_a_parallel_sweep_has_every_view_and_links_to_each(parallel_report):
    text = (parallel_report / "report.md").read_text("utf-8")
    files = {path.name for path in parallel_report.iterdir()} - {"report.md"}
    assert set(re.findall(r"\]\((\S+)\)", text)) == files
    for axis in ("trials", "iterations", "seconds"):
        assert {f"convergence_{axis}.pdf", f"ecdf_{axis}.png", f"fixed_budget_{axis}.tex"} < files
    assert {"areas.csv", "speedup_by_accuracy.csv"} < files


def test_the_report_says_how_many_accuracies_count_and_how_to_get_all(parallel_report):
    text = (parallel_report / "report.md").read_text("utf-8")
    assert "only 21 of the 51 accuracies, from 100 down to 0.01." in text
    assert "target=value target.absolute=1e-8" in text
    assert len(pd.read_csv(parallel_report / "speedup_by_accuracy.csv")) == 21


def test_one_serial_run_is_shown_against_trials_alone():
    views = history_views(done(searched(*SEARCHES)))
    assert set(views.plots) == {"convergence_trials", "ecdf_trials"}
    assert views.notes == views.remarks == []


def test_bounds_and_searches_with_no_finite_trial_are_marked():
    runs = {"a": searched({1: 3, 50: 0.5}, stop="target"), "b": searched({1: 0}), "c": searched({})}
    named = (replace(r, run=replace(r.run, title=title)) for title, r in runs.items())
    frame = pd.concat([done(each) for each in named], ignore_index=True)
    assert cells(history_views(frame), "fixed_budget_trials") == [
        ["Class", "Solver", "10 N", "100 N", "1,000 N"],
        ["a", "agp", "3", "≤ 0.5", "—"],
        ["b", "agp", *["≤ 1e-08"] * 3],
        ["c", "agp", *["∞"] * 3],
    ]


def test_results_without_histories_get_one_note_and_no_views(tmp_path):
    text = report_on(tmp_path, shard(1, [10, 20]), shard(2, [5, 10]))
    assert text.count("history=true") == 1
    assert "## Convergence" not in text


def test_a_run_without_histories_leaves_the_others_theirs():
    views = history_views(done(searched(*SEARCHES), shard(1, [9, 9], settings=OLD)))
    assert [row[0] for row in cells(views, "areas")] == ["Solver", "agp"]
    assert "history=true" in views.notes[0]


def test_an_experiment_names_its_own_groups_and_variants():
    frame = done(searched(*SEARCHES), searched(*SEARCHES, settings={"solver": "direct"}))
    labels = pd.DataFrame({"run": frame.run.unique(), "group": "Easy", "variant": ["A", "B"]})
    views = history_views(frame, labels)
    assert [row[0] for row in cells(views, "areas")] == ["Solver", "A", "B"]
    assert views.plots["ecdf_trials"].get_label() == "Easy"


def with_reference(own, *theirs):
    compared = compare(frame_of(*own), finished(frame_of(*theirs))).results
    return history_views(done(*own), compared=compared)


def test_reference_runs_join_the_counts_and_never_the_times():
    own = [searched(*SEARCHES, settings={"solver": name}) for name in ("mine", "yours")]
    views = with_reference(own, searched({1: 0}, {1: 0}), shard(1, [9, 9], settings=OLD))
    header, best, *others = cells(views, "areas")
    assert header[3:] == ["Area over trials", "Area over time"]
    assert best == ["agp (reference)", "51 of 51", "100.0 %", "1.000", "—"]
    assert [row[-1].split()[1] for row in others] == ["measured", "measured"]
    assert views.remarks == ["Left out, since they have no histories: old (reference)."]


def test_the_views_keep_to_the_budget_of_the_ranking():
    own = [searched({1: 1, 900: 0}, settings={"solver": "mine"})]
    views = with_reference(own, searched({1: 1}, budget=300))
    assert [row[2] for row in cells(views, "areas")[1:]] == ["21.6 %"] * 2
    assert views.plots["ecdf_trials"].axes[0].get_xlim() == (1, 300)
    assert cells(views, "fixed_budget_trials")[0] == ["Solver", "10 N", "100 N"]


def test_the_values_of_p_keep_their_panel_beside_that_with_the_reference():
    own = [searched(*SEARCHES, p=p, settings={"solver": "mine"}) for p in (1, 2)]
    rows = cells(with_reference(own, searched(*SEARCHES)), "areas")[1:]
    assert {(row[0], row[1]) for row in rows} == {
        *(("Set, p=1", "mine"), ("Set, p=1", "agp (reference)")),
        *(("Set", "mine p=1"), ("Set", "mine p=2")),
    }


def test_imported_runs_alone_have_views(tmp_path):
    text = report_on(tmp_path, replace(searched(*SEARCHES), imported_from="coco: data"))
    assert "(ecdf_trials.png)" in text
    assert "Against time" not in text


def test_every_time_in_a_plot_is_labelled():
    frame = done(searched(*SEARCHES), searched(*SEARCHES, p=4))
    curves = ecdf(history_groups(frame), "seconds")
    (axes,) = ecdf_plot(curves, "seconds", highlight=["agp p=1", "agp p=4"]).axes
    assert axes.get_xlabel() == "Seconds, measured or modelled"
    assert {text.get_text() for text in axes.texts} >= {"agp p=1", "agp p=4, modelled"}


def test_panels_with_other_kinds_of_time_say_so_in_their_titles():
    frame = done(searched(*SEARCHES, title="A"), searched(*SEARCHES, p=4, title="B"))
    figure = convergence_plot(convergence(history_groups(frame), "seconds"), "seconds")
    assert [axes.get_title("left") for axes in figure.axes] == [
        "(a) A, measured",
        "(b) B, modelled",
    ]


def test_one_problem_with_no_known_minimum_has_its_values_drawn():
    run = searched({1: 5, 10: -3})
    views = history_views(done(replace(run, results=[replace(run.results[0], minimum=None)])))
    assert list(views.plots) == ["best_values_trials"]
    assert views.plots["best_values_trials"].axes[0].get_yscale() == "linear"
    assert cells(views, "fixed_budget_trials")[1] == ["agp", "-3", "-3", "-3"]


def test_a_plot_stops_at_the_budget():
    curves = convergence(history_groups(done(searched(*SEARCHES, budget=700))))
    assert convergence_plot(curves).axes[0].get_xlim() == (1, 700)
