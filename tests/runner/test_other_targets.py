"""Results that are read from a history, against the same ones solved afresh."""

import json
import shutil
from pathlib import Path

import pytest

import globopt
from globopt.store.records import digest
from tests.support.searches import PEERS, SOLVERS

SET = "problem=gkls_2_simple problem.count=3 cost=none backend=serial budget=300"
VALUE = f"{SET} target=value"
COMPARED = [
    *("run", "instance", "solved", "stop", "trials", "iterations", "nonfinite", "best_value"),
]


@pytest.fixture
def solve(globopt_command, monkeypatch):
    monkeypatch.setattr("globopt.cli.solving.report_on", lambda *arguments: None)  # for speed
    return lambda words: globopt_command(words, status=1).err


def at(accuracy, folder="results"):
    frame = globopt.load_results(folder)
    return frame[frame["target.absolute"] == accuracy].reset_index(drop=True)


@pytest.mark.parametrize(
    "options",
    [
        f"solver={','.join(SOLVERS)} p=1,3",
        f"solver={','.join(name for name in PEERS if 'tpe' not in name)}",
        "solver=agp solver.refine=true solver.eps=0.1",
        "solver=agp,hybrid p=2 modify.failures=0.2 modify.noise=0.01",
    ],
    ids=["own", "peers", "refined", "modified"],
)
def test_what_is_read_is_what_solving_gives(solve, options):
    solve(f"-m {VALUE} {options} target.absolute=1e-8")
    assert "Read from the histories" in solve(f"-m {VALUE} {options} target.absolute=0.1")
    solve(f"-m {VALUE} {options} target.absolute=0.1 results_dir=fresh")
    read, fresh = at(0.1), at(0.1, "fresh")
    assert read[COMPARED].equals(fresh[COMPARED])
    assert read[~read.solver.isin(["multistep", "nested", "strips"])].read_from.notna().all()
    counts = ["run", "instance", "trial", "iteration", "best_value"]
    # The longer history may have been thinned.
    history = globopt.load_history(read)[counts]
    assert len(history.merge(globopt.load_history(fresh)[counts])) == len(history) > len(read)


def test_any_accuracy_is_read_from_a_whole_history_and_from_a_region_target(solve):
    solve(f"{SET} budget=5000 target=tight")
    said = solve(f"{VALUE} budget=5000 target.absolute=0.7531")
    assert "3 of 3 results are stored already" in said
    read = at(0.7531)
    whole = globopt.load_results().query("target == 'tight'").reset_index()
    assert (read.trials < whole.trials).all()
    assert (read.wall_seconds < whole.wall_seconds).all()
    assert read.build.equals(whole.build)


@pytest.mark.parametrize(
    ("stored", "asked"),
    [
        (f"{VALUE} target.absolute=0.9", f"{VALUE} target.absolute=1e-3"),
        (f"{SET} target=none", f"{VALUE} target.absolute=0.9"),
        (f"{VALUE} target.absolute=1e-3", f"{VALUE} target.absolute=0.9 seed=1"),
        (f"{VALUE} target.absolute=1e-3", f"{VALUE} target.absolute=0.9 --force"),
    ],
    ids=["a finer target", "its own stop rule", "other settings", "forced"],
)
def test_what_no_history_decides_is_solved(solve, stored, asked):
    solve(stored)
    assert "0 of 3 results are stored already" in solve(asked)


def test_another_machines_history_is_not_read(solve, monkeypatch):
    solve(f"{VALUE} target.absolute=1e-3")
    monkeypatch.setenv("GLOBOPT_MACHINE", "elsewhere")
    assert "0 of 3 results are stored already" in solve(f"{VALUE} target.absolute=0.9")


def as_format_1(path):
    body = json.loads(path.read_text())
    del body["format"], body["checksum"], body["imported_from"]
    for result in body["results"]:
        del result["history"], result["dimension"], result["read_from"]
    path.write_text(json.dumps({"format": 1, "checksum": digest(body), **body}))


@pytest.mark.parametrize("launcher", ["", "-m hydra/launcher=joblib hydra.launcher.n_jobs=1"])
def test_results_of_format_1_are_solved_again_only_on_request(solve, launcher):
    solve(SET)
    as_format_1(next(Path("results/runs").iterdir()))
    shutil.copytree("results", "before")
    assert "3 of 3 results are stored already" in solve(f"{launcher} {SET}")
    said = solve(f"{launcher} {SET} history=true")
    assert "Computing 3 results again: history=true asks for the histories" in said
    assert "3 of 3 results are stored already" in solve(f"{launcher} {SET} history=true")
    now, before = globopt.load_results(), globopt.load_results("before")
    assert now[[*COMPARED, "dimension"]].equals(before[[*COMPARED, "dimension"]])
    assert now.history.notna().all()
