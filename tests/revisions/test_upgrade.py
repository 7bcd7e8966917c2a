"""Results that release 0.1.0 really wrote, and those that were written after reusing them."""

import json
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from globopt import load_results
from globopt.runner import plan
from globopt.solvers.agp import Agp
from globopt.store.records import decode, encode
from tests.support.commands import run

SAMPLES = Path(__file__).parent / "samples"
RELEASE = SAMPLES / "release_0_1_0"
CPU = json.loads(next(RELEASE.glob("results/runs/*")).read_text())["run"]["cpu"]
GKLS = "problem=gkls_2_hard problem.count=2 budget=500 cost=none backend=serial"
OWN = "-m -cd mine problem=ripples problem.count=2 budget=300 cost=none backend=serial"
ON_THAT_CPU = (
    "import sys; from globopt.runner import plan; from globopt.cli import main; "
    f"plan.cpu_model = lambda: {CPU!r}; sys.exit(main())"
)


@pytest.fixture(autouse=True)
def _on_the_machine_of_the_sample(tmp_path, monkeypatch, _own_environment):
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    for path in tmp_path.glob("mine/*.txt"):  # so named, so that no tool reformats them
        path.rename(path.with_suffix(""))
    monkeypatch.setenv("GLOBOPT_MACHINE", "sample")
    monkeypatch.setattr(plan, "cpu_model", lambda: CPU)


def test_its_runs_are_reused_and_extended_and_count_once(globopt_command):
    before = load_results(everything=True)
    words = f"-m solver=agp,nested,strips {GKLS} problem.count=3"
    assert "6 of 9 results are stored" in globopt_command(words).err
    after = load_results(everything=True)
    assert (len(after), set(after.status)) == (len(before) + 3, {"current"})
    assert set(before.finished) < set(after.finished)
    assert after[after.solver == "nested"].build.nunique() == 2
    assert all(Path("results/runs", old.name).exists() for old in RELEASE.glob("results/runs/*"))


@pytest.mark.parametrize(
    ("words", "changed"),
    [
        ("solver=highs problem=lp_klee_minty problem.dimension=3 backend=serial", "solver highs"),
        (f"solver=scipy_direct {GKLS}", "peer adapter"),
    ],
)
def test_what_has_changed_since_is_computed_again(globopt_command, words, changed):
    assert f"there is a new revision of {changed}" in globopt_command(words).err


def test_a_new_revision_of_the_inner_solver_counts(globopt_command, monkeypatch):
    monkeypatch.setattr(Agp, "revision", 2)
    assert "new revision of solver agp." in globopt_command(f"solver=strips {GKLS}").err


def test_a_run_of_other_code_is_not_reused(globopt_command):
    (path,) = Path("results/runs").glob("agp-gkls*")
    shard = decode(path.read_bytes())
    path.write_bytes(encode(replace(shard, run=replace(shard.run, code="0" * 12))))
    assert "is not from the code of release 0.1.0." in globopt_command(GKLS).err


def test_a_users_code_is_reused_if_it_is_the_same_to_the_byte(tmp_path):
    solvers = tmp_path / "mine/my_solvers.py"
    solvers.write_text(solvers.read_text() + "# An edit.\n")
    program = (sys.executable, "-c", ON_THAT_CPU)
    said = run(f"{OWN} solver=agp,careful,compass", tmp_path, program=program).err
    assert "4 of 6 results are stored" in said
    assert "either my_solvers.py or my_problems.py has been edited" in said


def test_a_sample_with_revisions_a_copy_and_a_withdrawal_opens_whole():
    frame = load_results(SAMPLES / "with_revisions", everything=True)
    assert list(zip(frame.instance, frame.status, strict=True)) == [(1, "current"), (2, "current")]
    assert json.loads(frame.revisions[0])["solver agp"] == 1
    assert [build.startswith("old-") for build in frame.build] == [False, True]
    assert frame.finished[0] > frame.finished[1]
