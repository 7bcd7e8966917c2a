"""The two conventions of AGP's authors: success on the best trial, and an even first iteration."""

from pathlib import Path

import numpy as np
import pytest

import globopt
from globopt.backends.virtual import Virtual
from globopt.problems import gkls
from globopt.problems.targets import Ball, Box, Tight, Value
from globopt.solver_api.status import Status
from tests.support.commands import SMALL
from tests.support.searches import benchmark_run, counts, in_python, trials_of

BEST = Box(on="best")


@pytest.mark.parametrize("target", [Box, Tight, Ball])
@pytest.mark.parametrize("p", [1, 3])
@pytest.mark.parametrize("index", [1, 2, 3, 4])
def test_a_run_stops_with_the_first_iteration_whose_record_is_near(target, p, index):
    problem = gkls(3, "simple", index)
    outcome = benchmark_run(problem, target(on="best"), p=p, start="even")
    _, points = trials_of(problem, problem.bounds, p=p, start="even", eps=0, budget=outcome.trials)
    values, region = [problem(x) for x in points], target().region(problem)
    records = [points[np.argmin(values[:end])] for end in range(p, len(points) + 1, p)]
    assert [region.holds(x) for x in records] == [False] * (len(records) - 1) + [True]
    assert outcome.status == Status.TARGET


@pytest.mark.parametrize(("p", "printed"), [(1, 11953), (2, 6014), (8, 1413), (100, 105)])
def test_the_means_of_barkalov_and_gergel_on_4_simple(p, printed):
    runs = [benchmark_run(gkls(4, "simple", k), BEST, p=p, start="even") for k in range(1, 101)]
    # Their counter is one ahead.
    assert np.mean([run.iterations for run in runs]) + 1 == pytest.approx(printed, abs=0.5)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "direct"},
        {"method": "hybrid"},
        {"method": "scipy_direct"},
        {"method": "agp", "asynchronous": True, "p": 5, "start": "even"},
        {"method": "nested", "pi": 4, "asynchronous": True, "start": "even", "p": 2},
        {"method": "nested", "pi": 4, "refine": True},
        {"method": "strips", "inner": "agp", "p": 2, "start": "even"},
    ],
    ids=str,
)
def test_any_solver_is_solved_only_with_its_best_point_in_the_target(options):
    for index in range(1, 6):
        problem = gkls(2, "simple", index)
        runs = [benchmark_run(problem, t, backend=Virtual(), **options) for t in (Box(), BEST)]
        assert runs[1].status == Status.TARGET
        assert Box().region(problem).holds(runs[1].best_point)
        assert runs[1].trials >= runs[0].trials


def test_a_value_is_judged_alike_on_any_trial_and_on_the_best():
    tree = {"method": "nested", "pi": 3}
    one, other = (benchmark_run(gkls(2), Value(on=on), **tree) for on in ("any", "best"))
    assert counts(one) == counts(other)


def test_a_root_counts_the_subproblems_returned_until_it_stops():
    problem = gkls(2, "simple", 3)
    outcome = benchmark_run(problem, BEST, method="nested")
    _, points = trials_of(problem, problem.bounds, method="nested", budget=outcome.trials)
    assert outcome.subproblems == len(set(points[:, 0]))
    assert benchmark_run(problem, BEST, p=3, asynchronous=True).subproblems is None


@pytest.mark.parametrize("p", [1, 2, 7, 5000])
@pytest.mark.parametrize("asynchronous", [False, True])
def test_an_even_start_tries_evenly_spaced_points(p, asynchronous):
    options = {"p": p, "start": "even", "asynchronous": asynchronous, "eps": 0, "budget": 2 * p}
    result, points = trials_of(lambda x: np.sin(9 * x[0]), [(0, 1)], **options)
    assert points[:p, 0] == pytest.approx(np.arange(1, p + 1) / (p + 1))
    assert result.nfev == len(set(points[:, 0])) == 2 * p


@pytest.mark.parametrize("backend", ["threads", "processes"])
def test_an_even_start_gives_the_same_trials_on_every_backend(backend):
    problem, options = gkls(2, "hard", 5), {"p": 4, "start": "even"}
    other = benchmark_run(in_python(problem), BEST, backend=backend, workers=2, **options)
    assert counts(other) == counts(benchmark_run(problem, BEST, **options))


def test_an_even_start_within_a_smaller_budget_or_among_gaps():
    assert globopt.minimize(lambda x: x[0], [(0, 1)], p=8, start="even", budget=3).nfev == 3
    gapped = globopt.minimize(
        lambda x: np.nan if x[0] < 0.9 else (x[0] - 0.95) ** 2,
        [(0, 1)],
        p=4,
        start="even",
        eps=1e-4,
    )
    assert gapped.x[0] == pytest.approx(0.95, abs=1e-3)


def test_an_option_at_its_default_renames_no_run(globopt_command):
    globopt_command(f"{SMALL} backend=serial")
    again = globopt_command(f"{SMALL} backend=serial target.on=any solver.start=centre")
    assert "4 of 4 results are stored" in again.err
    (stored,) = Path("results/runs").iterdir()
    assert "target.on" not in stored.read_text()
    assert "solver.start" not in stored.read_text()
    row = globopt.load_results().iloc[0]
    assert (row["target.on"], row["solver.start"]) == ("any", "centre")


def test_a_sweep_over_a_later_option_names_both_values(globopt_command):
    text = globopt_command(f"-m {SMALL} backend=serial target.on=any,best").text
    assert "| target.on=any |" in text
    assert "| target.on=best |" in text


@pytest.mark.parametrize("content", ["target:\n  on: best\n", "target: {on: best}  # on: any\n"])
def test_a_users_yaml_needs_no_quotes_round_on(globopt_command, content):
    Path("mine").mkdir()
    Path("mine/study.yaml").write_text(f"defaults: [config, _self_]\n{content}")
    globopt_command(f"--config-dir mine --config-name study {SMALL} backend=serial")
    assert set(globopt.load_results()["target.on"]) == {"best"}


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("target.on=last", "target.on must be one of any, best, not 'last'"),
        ("solver.start=center", "solver.start must be one of centre, even, not 'center'"),
        ("solver.start=true", "solver.start must be one of centre, even"),
    ],
)
def test_a_wrong_value_is_named(globopt_command, override, message):
    assert message in globopt_command(f"{SMALL} {override}", status=2).err
