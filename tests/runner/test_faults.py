"""Faults in mid-sweep, with real processes and signals."""

import os
import re
import resource
import shutil
import signal
import sys
from itertools import pairwise
from pathlib import Path

import pytest

from globopt import load_results
from globopt.problems import gkls
from globopt.problems.targets import Box
from globopt.solvers.agp import Agp
from tests.support.commands import (
    SMALL,
    finish,
    is_gone,
    run,
    started,
    wait_until,
    workers_of,
)
from tests.support.paths import CHECKOUT, TEST_CONFIGS
from tests.support.searches import benchmark_run

SLOW = "problem=gkls_2_simple problem.count=8 cost=sleep cost.seconds=3e-4 p=2"


def assert_complete(folder, count, ps):
    frame = load_results(folder / "results")
    problems = [gkls(2, "simple", index) for index in range(1, count + 1)]
    expected = [benchmark_run(problem, Box(), p=p).trials for p in ps for problem in problems]
    assert list(frame.trials) == expected


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_keeps_finished_work_and_the_command_resumes(tmp_path, globopt_command, number):
    with started(SLOW, tmp_path) as process:
        wait_until(lambda: list(tmp_path.glob("results/runs/*.json")))
        os.killpg(process.pid, number)
        ended = finish(process)
    assert ended.status == (-number if number == signal.SIGKILL else 128 + number)
    assert "Traceback" not in ended.err
    kept = load_results()
    assert 0 < len(kept) < 16

    assert f"{len(kept)} of 16 results are stored" in globopt_command(SLOW).err
    assert_complete(tmp_path, 8, [1, 2])
    assert set(kept.finished) < set(load_results().finished)


@pytest.mark.slow
def test_a_sweep_killed_at_twenty_moments_gives_the_uninterrupted_results(
    tmp_path, globopt_command
):
    sweep = "-m solver=agp,annealing problem=gkls_2_simple budget=150 p=2"
    slow = f"{sweep} cost=sleep cost.seconds=2e-5"
    killed = run(slow, tmp_path, program=[sys.executable, "-m", "tests.support.killer"])
    assert killed.status == 0, killed.err
    globopt_command(slow)
    globopt_command(f"{sweep} cost=none results_dir=whole")

    def results(folder):
        columns = ["solver", "p", "instance", "trials", "iterations", "best_value"]
        return set(load_results(folder).reindex(columns=columns).itertuples(index=False))

    stages = [results(f"after_{kill}") for kill in range(20)] + [results("results")]
    assert all(earlier <= later for earlier, later in pairwise(stages))
    assert len(set(map(len, stages))) > 15
    assert stages[-1] == results("whole")


@pytest.mark.slow
def test_folders_from_two_machines_merge_and_their_times_stay_apart(globopt_command, monkeypatch):
    for machine, p in [("one", 2), ("other", 3)]:
        monkeypatch.setenv("GLOBOPT_MACHINE", machine)
        globopt_command(f"{SMALL} p={p} results_dir={machine}")
        shutil.copytree(machine, "results", dirs_exist_ok=True)
    assert len(load_results()) == 16
    assert "| machine=one | 2 |" in globopt_command("report").text
    for baseline in Path("other/runs").glob("*-p1.*"):
        Path("results/runs", baseline.name).unlink()
    text = globopt_command("report").text
    assert "| machine=other | 3 | other build or machine | — |" in text
    assert re.search(r"\| machine=other \| 3 \| \d", text.partition("In iterations")[2])


def test_ctrl_c_while_workers_start_leaves_no_traceback_and_no_orphan(tmp_path):
    with started(f"{SLOW} backend=processes", tmp_path) as process:
        wait_until(lambda: len(workers_of(process.pid)) == 2)
        workers = workers_of(process.pid)
        os.killpg(process.pid, signal.SIGINT)
        ended = finish(process)
        wait_until(lambda: all(map(is_gone, workers)))
    assert (ended.status, ended.out) == (130, "")
    assert "Traceback" not in ended.err


def test_ctrl_c_while_compiling(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    with started(SMALL, tmp_path) as process:
        wait_until(lambda: len(list(tmp_path.glob("cache/**/*.nbc"))) > 2)
        os.killpg(process.pid, signal.SIGINT)
        ended = finish(process)
    assert ended.status == 130
    assert "Traceback" not in ended.err


@pytest.mark.slow
def test_a_full_disk_keeps_finished_work(tmp_path, globopt_command):
    def allow_small_files_only():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2500, 2500))

    words = "problem=gkls_2_simple problem.count=20 cost=none"
    globopt_command(f"{words} results_dir=warm")
    ended = run(words, tmp_path, preexec_fn=allow_small_files_only)
    assert ended.status == 1
    assert "Free some space" in ended.err
    assert "Traceback" not in ended.err
    assert 0 < len(load_results()) < 20
    assert not list(tmp_path.rglob("*.tmp"))
    globopt_command(words)
    assert_complete(tmp_path, 20, [1])


@pytest.mark.slow
def test_two_sweeps_share_a_folder_and_a_cold_compile_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    words = "-m problem=gkls_2_simple problem.count=30"
    with started(f"{words} p=2,3", tmp_path) as one, started(f"{words} p=2,4", tmp_path) as two:
        assert [finish(one).status, finish(two).status] == [0, 0]
    assert_complete(tmp_path, 30, [1, 2, 3, 4])
    assert run(f"{words} p=5", tmp_path).status == 0  # on the cache that both wrote
    assert_complete(tmp_path, 30, [1, 2, 3, 4, 5])


def test_a_workers_death_ends_the_sweep_with_its_cause(globopt_command):
    words = f"-cd '{TEST_CONFIGS}' problem=bowls problem.fault=die backend=processes"
    words += " cost=sleep cost.seconds=0"
    globopt_command(words)  # the baseline, which would die in this very process
    Path("broken").touch()
    assert "died (signal 9" in globopt_command(f"{words} p=2", status=1).err
    assert not workers_of(os.getpid())
    assert list(load_results().query("p == 2").instance) == [1]


@pytest.mark.slow
def test_an_edit_to_a_callee_recompiles_and_its_revision_recomputes(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    for name in ("globopt", "conf", "experiments"):
        shutil.copytree(CHECKOUT / name, tmp_path / name)
    copy = [sys.executable, shutil.copy(CHECKOUT / "run.py", tmp_path)]

    def edit(file, old, new):
        path = tmp_path / "globopt" / file
        assert old in path.read_text("utf-8")
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")

    run(SMALL, tmp_path, program=copy)
    before = load_results(tmp_path / "results")
    edit("report/plots.py", "Speedup", "Gain")
    assert "4 of 4 results are stored" in run(SMALL, tmp_path, program=copy).err
    edit("solvers/agp/rules.py", "2 * (right + left)", "3 * (right + left)")
    assert "4 of 4 results are stored" in run(SMALL, tmp_path, program=copy).err
    run(f"{SMALL} results_dir=edited", tmp_path, program=copy)  # the compile cache sees the edit
    edit("solvers/agp/solver.py", f"revision = {Agp.revision}", "revision = 99")
    assert "0 of 4 results are stored" in run(SMALL, tmp_path, program=copy).err
    after = load_results(tmp_path / "results")
    assert len(after) == 4
    assert (
        list(load_results(tmp_path / "edited").trials) == list(after.trials) != list(before.trials)
    )
