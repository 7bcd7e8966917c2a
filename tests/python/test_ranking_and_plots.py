"""The public ranking and plots are a report's own, from a frame or from a folder."""

import io
from contextlib import chdir
from pathlib import Path

import pandas as pd
import pytest

import globopt
from globopt import plots
from globopt.given_results import NEEDED_COLUMNS
from globopt.problems import Problem
from globopt.report.panels import files_of

KEYS = {"problem": "classic", "problem__count": 3, "budget": 300, "cost": "none"}
KEYS |= {"backend": "virtual", "progress": False}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """A sweep's frame, its results folder and its report's folder."""
    with chdir(folder := tmp_path_factory.mktemp("study")):
        frame = globopt.benchmark(solver=["agp", "direct"], p=2, reports_dir="reports", **KEYS)
    (report,) = folder.glob("reports/*")
    return frame, folder / "results", report


def through_a_csv(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


def labels_of(figure):
    return {text.get_text() for axes in figure.axes for text in axes.texts}


@pytest.mark.parametrize("name", ["ranking", "overall"])
def test_the_ranking_is_the_reports_however_the_results_are_given(study, name):
    frame, folder, report = study
    expected = pd.read_csv(report / f"{name}.csv")
    overlapping = pd.concat([frame[frame.solver == "agp"], frame])
    whole = globopt.load_results(folder, everything=True)
    for results in (frame, folder, str(folder), overlapping, whole, frame.sample(frac=1)):
        table = globopt.ranking(results, overall=name == "overall")
        pd.testing.assert_frame_equal(through_a_csv(table), expected)


@pytest.mark.parametrize(
    ("draw", "options", "name"),
    [
        (plots.convergence, {}, "convergence_trials"),
        (plots.convergence, {"against": "seconds"}, "convergence_seconds"),
        (plots.ecdf, {"against": "iterations"}, "ecdf_iterations"),
        (plots.data_profiles, {}, "data_profiles"),
        (plots.performance_profiles, {}, "performance_profiles"),
        (plots.problems_solved, {}, "solved"),
        (plots.speedup, {}, "speedup"),
    ],
)
def test_each_plot_is_the_reports_to_the_byte(study, draw, options, name):
    frame, _, report = study
    assert files_of(draw(frame, **options), ["png"])["png"] == (report / f"{name}.png").read_bytes()


def test_the_speedup_by_accuracy_draws_the_reports_table(study):
    frame, _, report = study
    table = pd.read_csv(report / "speedup_by_accuracy.csv")
    table = table[table.settings.str.contains("agp") & (table.accuracy == 1)]
    (axes,) = plots.speedup_by_accuracy(frame[frame.solver == "agp"]).axes
    assert labels_of(axes.figure) == {"agp p=2"}
    assert dict(axes.lines[0].get_xydata())[0] == pytest.approx(table.speedup.item())


def test_a_filtered_frame_is_ranked_on_what_is_left(study):
    frame = study[0]
    kept = frame[(frame.p == 1) & (frame.instance > 1)]
    table = globopt.ranking(kept).set_index("solver")
    penalised = kept.trials.where(kept.solved, kept.budget).groupby(kept.solver).mean()
    assert table["mean"].to_dict() == penalised.to_dict()
    assert set(table.problems) == {2}


@pytest.mark.parametrize("draw", [plots.ecdf, plots.data_profiles, plots.problems_solved])
def test_highlight_names_the_lines_that_stand_out(study, draw):
    serial = study[0].query("p == 1")
    assert labels_of(draw(serial, highlight="direct")) == {"direct"}
    with pytest.raises(ValueError, match=r"The lines are: \w+, \w+\.$"):
        draw(serial, highlight=["drect"])


def test_the_reference_of_benchmark_is_that_of_its_ranking_and_plots(study):
    frame = globopt.benchmark(solver="direct_l", reference=study[1], reports_dir="reports", **KEYS)
    (expected,) = map(pd.read_csv, Path("reports").glob("*/ranking.csv"))
    assert set(expected.solver) == {"direct_l", "agp (reference)", "direct (reference)"}
    pd.testing.assert_frame_equal(through_a_csv(globopt.ranking(frame)), expected)
    from_the_folder = globopt.ranking("results", reference=study[1])
    pd.testing.assert_frame_equal(through_a_csv(from_the_folder), expected)
    assert labels_of(plots.ecdf(frame)) == set(expected.solver)
    with pytest.raises(ValueError, match="nothing to compare"):
        globopt.ranking(frame, reference=False)


def test_a_solver_has_one_look_in_all_plots_beside_the_reference(study):
    def my_es(fun, bounds, budget):  # by its name alone it would have the colour of direct
        fun([low for low, _ in bounds])

    frame = globopt.benchmark(solver={"my_es": my_es}, reference=study[1], **KEYS)
    draws = [plots.problems_solved, plots.data_profiles, plots.convergence, plots.ecdf]
    looks = [{t.get_text(): t.style for t in draw(frame).axes[0].texts} for draw in draws]
    assert all(each["my_es"] == looks[0]["my_es"] for each in looks)
    assert len({style["color"] for style in looks[-1].values()}) == 3


def test_two_versions_of_a_solver_are_never_pooled():
    def version(x):
        return {"mine": lambda fun, bounds, budget: fun([low + x for low, _ in bounds])}

    old, new = (globopt.benchmark(solver=["direct", version(x)], **KEYS) for x in (0.1, 0.2))
    with pytest.warns(UserWarning, match="older revisions, left out") as warned:
        table = globopt.ranking(pd.concat([old, new]))
    assert warned[0].filename == __file__
    pd.testing.assert_frame_equal(table, globopt.ranking(new))


def test_one_search_and_a_problem_whose_minimum_is_unknown():
    problem = Problem(lambda x: x @ x, [(-1, 2)] * 2)
    keys = {"target": "none", "cost": "none", "backend": "serial", "budget": 30}
    frame = globopt.benchmark(solver=["agp", "direct"], problem=problem, keep_trials=True, **keys)
    assert len(plots.search(frame[:1]).axes[0].lines[0].get_xdata()) == 30
    assert plots.convergence(frame).axes[0].get_ylabel() == "Median best value"
    for call, message in [
        (plots.search, "keep one row"),
        (plots.ecdf, "minimum is known"),
        (globopt.ranking, "target=none"),
    ]:
        with pytest.raises(ValueError, match=message):
            call(frame)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda frame: globopt.ranking(frame[:0]), "no rows"),
        (lambda frame: globopt.ranking([frame, frame]), "pandas.concat"),
        (lambda frame: globopt.ranking("nowhere"), "no results folder"),
        (lambda frame: globopt.ranking("."), "No runs are stored"),
        (lambda frame: globopt.ranking(through_a_csv(frame)), "lost its types"),
        (lambda frame: globopt.ranking(frame, reference="nowhere"), "set reference to"),
        (lambda frame: globopt.ranking(frame.query("solver == 'agp'")), "two solvers"),
        (lambda frame: globopt.ranking(frame.assign(status="failed")), "is a failure"),
        (
            lambda frame: globopt.ranking(frame[(frame.solver == "agp") == (frame.instance == 1)]),
            "no problem in common",
        ),
        (lambda frame: plots.speedup(frame.query("p == 1")), "p above 1"),
        (lambda frame: plots.speedup(frame.query("p == 2")), "its p = 1 run"),
        (lambda frame: plots.speedup_by_accuracy(frame.query("p == 2")), "its p = 1 run"),
        (lambda frame: plots.ecdf(frame, against="time"), "'seconds'"),
        (lambda frame: plots.convergence(frame.assign(history=None)), "history=true"),
        (lambda frame: plots.search(frame), "keep_trials"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_with_nothing_to_show_the_error_says_why(study, call, message):
    with pytest.raises(ValueError, match=message):
        call(study[0])


def test_a_column_that_was_dropped_is_either_named_or_not_needed(study):
    frame = study[0]
    least = frame[NEEDED_COLUMNS]
    with pytest.raises(ValueError, match="no column settings"):
        globopt.ranking(least.drop(columns="settings"))
    pd.testing.assert_frame_equal(globopt.ranking(least), globopt.ranking(frame))
    for draw in (plots.ecdf, plots.speedup, plots.speedup_by_accuracy, plots.problems_solved):
        assert draw(least).axes
