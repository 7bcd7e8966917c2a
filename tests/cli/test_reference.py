"""`reference=`, and the filters of `report`, on real runs."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from globopt import load_results
from globopt.analysis.comparison import compare
from globopt.runner.reference import load_reference
from globopt.solvers.direct import Direct
from tests.support.commands import table_of
from tests.support.paths import CHECKOUT

QUICK = "cost=none backend=serial problem.count=6"
SIMPLE = f"problem=gkls_2_simple {QUICK}"


def test_a_solver_of_ones_own_meets_the_shipped_runs(globopt_command):
    Path("mine/solver").mkdir(parents=True)
    Path("mine/solver/mine.yaml").write_text("_target_: scatter_for_reference.solve")
    Path("mine/scatter_for_reference.py").write_text(
        "import numpy as np\n"
        "def solve(fun, bounds, budget):\n"
        "    for x in np.random.default_rng(0).uniform(-1, 1, (50, 2)):\n"
        "        fun(x)\n"
    )
    ended = globopt_command(f"-m -cd mine solver=mine,direct {SIMPLE} reference=true")
    table = table_of(ended, "ranking").set_index("solver")
    assert {"mine", "agp (reference)", "nlopt_crs with 4 options set (reference)"} < {*table.index}
    assert table.loc["direct", "mean"] == table.loc["direct (reference)", "mean"]
    assert set(table.index[table.own_microseconds.notna()]) == {"mine", "direct"}
    assert "within the least budget, 8,000 trials" in ended.out
    assert set(load_results().solver) == {"mine", "direct"}
    assert len(table_of(ended, "machines")) == 1


@pytest.fixture(scope="module")
def shipped():
    return load_reference(True, pytest.fail)


def test_the_leaderboards_runs_stand_for_their_solvers(shipped, globopt_command):
    globopt_command(f"solver=direct problem=gkls_4_hard budget=500 {QUICK}")
    variants = set(compare(load_results(), shipped).results.variant)
    assert len(variants) > 18
    assert {name.removesuffix(" (reference)") for name in variants} <= set(shipped.solver)


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("target=value target.absolute=1e-4 budget=900", "target=value target.absolute=0.01"),
        ("target=box budget=900", "target=box"),
    ],
)
def test_a_fitted_guest_has_the_counts_of_a_run_on_those_terms(globopt_command, theirs, ours):
    sweep = f"-m solver=agp,hybrid p=1,4 {SIMPLE}"
    globopt_command(f"{sweep} {theirs} results_dir=theirs")
    globopt_command(f"{sweep} {ours} budget=200")
    results = compare(load_results(), load_reference("theirs", pytest.fail)).results
    own, guests = (
        part.set_index(["group", "solver", "instance"])[["solved", "trials", "stop"]].sort_index()
        for _, part in results.groupby("is_guest")
    )
    pd.testing.assert_frame_equal(own, guests)
    assert len(own) == 24 > own.solved.sum() > 0


def test_an_older_revision_is_marked_and_any_folder_serves(globopt_command, monkeypatch):
    globopt_command(f"solver=direct {SIMPLE} 'results_dir=old runs'")
    monkeypatch.setattr(Direct, "revision", Direct.revision + 1)
    alone = globopt_command(SIMPLE)
    for command in (SIMPLE, "report"):
        ended = globopt_command(f"{command} 'reference=old runs'")
        assert sorted(table_of(ended, "ranking").solver) == ["agp", "direct (reference)"]
        assert "older revision of solver direct" in ended.text
        assert ended.report != alone.report


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("reference=ture", "No runs are stored in ture: set reference to a results folder"),
        ("reference=stored results_dir=stored", "would be ranked against itself"),
        ("reference=true experiment=jones1993", "drop reference"),
        ("check reference=true --against stored", "check writes no ranking"),
    ],
)
def test_a_wrong_reference_is_refused_before_anything_is_solved(globopt_command, words, advice):
    Path("stored/runs").mkdir(parents=True)
    shutil.copy(next(CHECKOUT.glob("results/reference/runs/*")), "stored/runs")
    assert advice in globopt_command(words, status=2).err
    assert not Path("results").exists()


def test_a_filter_gathers_a_study_from_several_commands(globopt_command):
    globopt_command(f"-m solver=agp,direct problem=gkls_2_simple,gkls_2_hard {QUICK}")
    globopt_command(f"solver=hybrid {SIMPLE}")
    globopt_command(f"solver.r=3 {SIMPLE}")
    whole = globopt_command("report")
    before = whole.text

    def ranked(words):
        table = table_of(globopt_command(f"report {words}"), "ranking")
        return sorted({*table["class"]}), sorted({*table.solver})

    assert ranked("solver=direct,hy* problem=gkls_2_simple") == (
        ["GKLS 2-D Simple"],
        ["direct", "hybrid"],
    )
    for group, text in {
        "problem": "defaults: [gkls_2_hard]",
        "solver": "defaults: [agp]\nr: 3",
    }.items():
        Path("mine", group).mkdir(parents=True)
        Path("mine", group, "own.yaml").write_text(text)
    assert ranked("-cd mine problem=own") == (["GKLS 2-D Hard"], ["agp", "direct"])
    assert ranked("-cd mine solver=own,hybrid") == (["GKLS 2-D Simple"], ["agp", "hybrid"])
    assert whole.text == before

    for words, advice in {
        "solver=agp,hybird": "No run of solver=hybird is stored. Choose from: agp, direct, hybrid.",
        "problem=gkls_3_hard": "Choose from: gkls_2_hard (GKLS 2-D Hard), gkls_2_simple",
        "solver=hybrid problem=gkls_2_hard": "with problem=gkls_2_hard. Choose from: agp, direct.",
        "solver=": "needs a name",
    }.items():
        assert advice in globopt_command(f"report {words}", status=2).err
