"""Which views of histories a report shows, and what it says of them."""

import re
from dataclasses import replace

import pandas as pd
import pytest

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
    views = history_views(done(searched(*SEARCHES), shard(1, [9, 9], settings={"solver": "old"})))
    assert [row[0] for row in cells(views, "areas")] == ["Solver", "agp"]
    assert "history=true" in views.notes[0]


def test_an_experiment_names_its_own_groups_and_variants():
    frame = done(searched(*SEARCHES), searched(*SEARCHES, settings={"solver": "direct"}))
    labels = pd.DataFrame({"run": frame.run.unique(), "group": "Easy", "variant": ["A", "B"]})
    views = history_views(frame, labels)
    assert [row[0] for row in cells(views, "areas")] == ["Solver", "A", "B"]
    assert views.plots["ecdf_trials"].get_label() == "Easy"


def test_every_time_in_a_plot_is_labelled():
    frame = done(searched(*SEARCHES), searched(*SEARCHES, p=4))
    curves = ecdf(history_groups(frame), "seconds")
    (axes,) = ecdf_plot(curves, "seconds", highlight=["agp p=1", "agp p=4"]).axes
    assert axes.get_xlabel() == "Seconds, measured unless marked"
    assert {text.get_text() for text in axes.texts} >= {"agp p=1", "agp p=4, modelled"}


def test_a_plot_stops_at_the_budget():
    curves = convergence(history_groups(done(searched(*SEARCHES, budget=700))))
    assert convergence_plot(curves).axes[0].get_xlim() == (1, 700)
