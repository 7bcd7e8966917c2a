"""What a sweep reuses, what it computes again, and what it says of that."""

import json
import shutil
import warnings
from dataclasses import replace
from pathlib import Path

import pytest

from globopt import load_results
from globopt.analysis.variants import latest_runs
from globopt.cli import solving
from globopt.cli.arguments import parse
from globopt.cli.compose import compose_sweep
from globopt.cli.requests import to_requests
from globopt.launchers.job_batches import job_batches_of
from globopt.peers.highs import Highs
from globopt.runner import build, execute, naming, plan, reuse
from globopt.runner.cluster import Allocation, Cluster
from globopt.solvers.agp import Agp
from globopt.solvers.direct import Direct
from globopt.store.folder import ResultsFolder
from globopt.store.records import decode, encode
from tests.support.commands import SMALL, run, table_of
from tests.support.paths import PLUG_INS

SERIAL = f"{SMALL} backend=serial"


@pytest.fixture
def sweep(globopt_command, monkeypatch):
    """What a command says before it solves. It writes no report, which takes most of its time."""

    def said(words):
        with monkeypatch.context() as patch:
            patch.setattr(solving, "report_on", lambda *arguments: None)
            return globopt_command(words, status=1).err

    return said


def as_another_build(monkeypatch):
    for module in (execute, reuse):
        monkeypatch.setattr(module, "build", lambda: "another")


@pytest.mark.parametrize(
    ("words", "part", "name"),
    [
        ("solver=strips solver.inner=direct", Direct, "solver direct"),
        ("solver=direct_l", Direct, "solver direct"),
        ("solver=multistep budget=500", Agp, "solver agp"),
    ],
)
def test_a_new_revision_of_an_inner_solver_is_named(sweep, monkeypatch, words, part, name):
    sweep(f"{SERIAL} {words}")
    revision = part.revision
    monkeypatch.setattr(part, "revision", revision + 1)
    reason = f"Computing 4 results again: {name} went from revision {revision} to {revision + 1}."
    assert reason in sweep(f"{SERIAL} {words}")
    assert json.loads(load_results().revisions[0])[name] == revision + 1


def test_only_the_runs_that_use_a_revision_are_computed_again(sweep, monkeypatch):
    words = f"-m {SERIAL} solver=agp,direct"
    sweep(words)
    monkeypatch.setattr(Direct, "revision", Direct.revision + 1)
    assert "4 of 8 results are stored" in sweep(words)
    monkeypatch.setattr(naming, "SEED_RULE", naming.SEED_RULE._replace(value=99))
    assert "Computing 8 results again: seed rule went" in sweep(words)


def test_another_version_of_highs_is_named(sweep, monkeypatch):
    words = "solver=highs problem=lp_klee_minty backend=serial"
    sweep(words)
    monkeypatch.setattr("globopt.revisions.version_of", lambda module: "99.0")
    assert "1 result again: library highspy went from 1." in sweep(words)


def test_a_built_in_part_without_its_own_revision_cannot_run(sweep, monkeypatch):
    monkeypatch.delattr(Highs, "revision")
    with pytest.raises(TypeError, match="Highs must state its own revision"):
        sweep("solver=highs problem=lp_klee_minty")


def test_another_machine_cpu_or_calibration_is_named(sweep, monkeypatch):
    words = "problem=gkls_2_simple problem.count=1 budget=5 backend=serial"
    sweep(words)
    (calibration,) = Path("results/calibration").iterdir()
    calibration.write_text('{"burn_rate": 1234}')
    assert "again: cost=burn has been calibrated anew." in sweep(words)
    monkeypatch.setattr(plan, "cpu_model", lambda: "Z80")
    assert "and is Z80." in sweep(words)
    monkeypatch.setenv("GLOBOPT_MACHINE", "two")
    assert "and this is two." in sweep(words)


def test_shared_cores_are_named(sweep):
    sweep(SERIAL)
    (path,) = Path("results/runs").iterdir()
    shard = decode(path.read_bytes())
    shard.results[0] = replace(shard.results[0], shared_cores=True)
    path.write_bytes(encode(shard))
    assert "1 result again: other jobs may have shared the cores." in sweep(SERIAL)


def test_more_problems_are_no_recomputation(sweep):
    sweep(SERIAL)
    assert "again" not in sweep(f"{SERIAL} problem.count=6")


@pytest.mark.parametrize(
    "launcher", ["", pytest.param("hydra/launcher=joblib", marks=pytest.mark.slow)]
)
def test_forced_results_replace_the_stored_ones_and_no_others(sweep, launcher):
    sweep(SERIAL)
    for _ in range(2):
        before = load_results().finished
        said = sweep(f"--force {SERIAL} problem.count=2 {launcher}")
        assert "Computing 2 results again: --force asked for it." in said
        assert list(load_results().finished > before) == [True, True, False, False]
    assert "4 of 4 results are stored" in sweep(SERIAL)


def test_an_interrupted_force_keeps_the_old_results_and_resumes(sweep, monkeypatch):
    sweep(SERIAL)
    before = load_results().finished
    with monkeypatch.context() as patch:
        patch.setattr("globopt.launchers.base.Launcher.run", lambda *arguments: None)
        sweep(f"--force {SERIAL}")
    assert load_results().finished.equals(before)
    assert "4 results again: --force asked for it." in sweep(SERIAL)
    assert (load_results().finished > before).all()


def test_force_is_refused_where_nothing_is_solved(globopt_command):
    assert "report solves nothing" in globopt_command("report --force", status=2).err


def test_a_smaller_new_run_hides_no_larger_one_unannounced(sweep, globopt_command, monkeypatch):
    sweep(SERIAL)
    monkeypatch.setattr(Agp, "revision", Agp.revision + 1)
    sizes = "p = 1 (4 problems against 1)"
    assert sizes in sweep(f"{SERIAL} problem.count=1")
    with pytest.warns(UserWarning, match="4 problems against 1"):
        assert len(load_results()) == 1
    assert sizes in globopt_command("report").out
    assert "supersedes" not in sweep(SERIAL)
    with warnings.catch_warnings(action="error"):
        assert len(load_results()) == 4


def test_a_baseline_of_another_build_gives_counts_but_no_time(sweep, globopt_command, monkeypatch):
    sweep(f"{SERIAL} p=2")
    as_another_build(monkeypatch)
    ended = globopt_command(f"-m {SERIAL} p=2,4")
    assert "another build of globopt timed: 8." in ended.err
    assert "come from 2 builds" in ended.text
    assert table_of(ended, "speedup_iterations").speedup.notna().all()
    in_time = table_of(ended, "speedup_time")
    assert list(in_time.timing) == ["modelled", "other build or machine"]
    assert in_time.speedup.isna()[1]

    ended = globopt_command(f"--force -m {SERIAL} p=2,4")
    assert list(table_of(ended, "speedup_time").timing) == ["modelled", "modelled"]
    assert "--force" not in ended.text


def test_the_build_follows_code_on_the_clock_and_no_comment(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))

    def build_of(name, solver, report="pass"):
        for folder, source in (("solvers", solver), ("report", report)):
            (tmp_path / name / folder).mkdir(parents=True)
            (tmp_path / name / folder / "one.py").write_text(source)
        monkeypatch.setattr("globopt.__file__", str(tmp_path / name / "__init__.py"))
        return build.build.__wrapped__()

    build.build()  # the provenance is kept, and must be the real package's
    first = build_of("a", "x = 1")
    assert build_of("b", "x = 1") == build_of("c", "x = (1)  # one", report="y = 2") == first
    assert build_of("d", "x = 2") != first


@pytest.mark.slow
def test_a_plug_in_is_computed_again_for_its_code_and_not_for_a_comment(tmp_path):
    shutil.copytree(PLUG_INS, tmp_path / "mine")
    file, words = tmp_path / "mine/my_solvers.py", f"-cd mine solver=compass {SERIAL}"
    run(words, tmp_path)
    file.write_text(file.read_text().replace("A solver of each kind.", "Mine.") + "# The end.\n")
    assert "4 of 4 results are stored" in run(words, tmp_path).err
    file.write_text(file.read_text().replace("step /= 2", "step /= 3"))
    assert "4 results again: the code in my_solvers.py has changed." in run(words, tmp_path).err


def test_force_reaches_the_jobs_of_a_cluster(sweep, monkeypatch):
    """Its runs are asked for by request key, and each job plans anew on its node."""
    monkeypatch.setenv("GLOBOPT_MACHINE", "cluster")
    sweep(SERIAL)
    before, folder = load_results().finished, ResultsFolder(Path("results"), pytest.fail)
    requests = to_requests(compose_sweep(parse(SERIAL.split()), pytest.fail))
    jobs = plan.make_plan(requests, folder, cluster=Cluster("cluster", 2, 4)).jobs
    assert jobs[0].missing == []
    jobs, said = reuse.settle(jobs, folder, keeps_shared=True, force=True)
    assert said == ["Computing 4 results again: --force asked for it."]
    for batch in job_batches_of(jobs, lambda job: Allocation(1, 1), count=2):
        batch.solve(folder, lambda label, record: None, shared_cores=False)
    assert folder.solved([jobs[0].key], shared_too=True) == {jobs[0].key: {1, 2, 3, 4}}
    assert (load_results().finished > before).all()


def test_a_run_is_current_again_when_a_change_is_undone(sweep, globopt_command, monkeypatch):
    def current():
        return {json.loads(each)["solver agp"] for each in load_results().revisions}

    sweep(f"{SERIAL} p=1")
    with monkeypatch.context() as patch:
        patch.setattr(Agp, "revision", 99)
        sweep(f"{SERIAL} p=1")
    assert current() == {99}
    assert "Superseded runs that match the code again" in sweep(f"{SERIAL} p=1")
    assert current() == {Agp.revision}
    assert "Superseded" not in sweep(f"{SERIAL} p=1")
    assert set(latest_runs(load_results(everything=True)).status) == {"current"}
