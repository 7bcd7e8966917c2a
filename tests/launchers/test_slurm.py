"""Sweeps on a real SLURM, whose default partition has one node that claims eight CPUs."""

import os
import signal
from itertools import pairwise
from pathlib import Path

import pytest

from globopt import load_results
from globopt.backends.mpi import Mpi
from globopt.backends.serial import Serial
from globopt.backends.threads import Threads
from globopt.runner.cluster import Cluster
from globopt.solvers.agp import Agp
from globopt.solvers.nested import Nested
from globopt.solvers.strips import Strips
from tests.support.commands import SMALL, finish, started, wait_until
from tests.support.paths import EXAMPLE, PLUG_INS, TEST_CONFIGS
from tests.support.searches import request_for
from tests.support.slurm import NODE_CPUS, ask, job_called, jobs_of

pytestmark = pytest.mark.xdist_group("slurm")

SLURM = "hydra/launcher=slurm"
ALONE = "hydra.launcher.array_parallelism=1"
EXTRA = "+hydra.launcher.additional_parameters"


def counts(folder="results"):
    frame = load_results(folder).sort_values(["solver", "problem", "backend", "p", "instance"])
    return frame[["backend", "p", "instance", "trials", "best_value"]].to_numpy().tolist()


def test_the_daemons_listen_on_loopback_only(daemons):
    assert {each.laddr.ip for one in daemons for each in one.net_connections()} == {"127.0.0.1"}


@pytest.mark.slow
def test_a_sweep_asks_for_what_its_runs_need_and_writes_one_report(slurm):
    sweep = f"-m {SMALL} backend=threads,mpi p=2"
    ended = slurm(f"{sweep} {SLURM} results_dir='a cluster'")
    asked = sorted((job["NumTasks"], job["CPUs/Task"]) for job in jobs_of(ended))
    assert asked == [("1", "1"), ("1", "2"), ("2", "1")]  # both baselines share the first
    assert len(list(Path("a cluster/runs").iterdir())) == 4  # so no rank made a copy
    assert not list(Path("a cluster/jobs").iterdir())
    assert len(list(Path("reports").iterdir())) == 1

    # The node has fewer real cores than it claims, as a rule.
    if os.cpu_count() < NODE_CPUS:
        assert load_results("a cluster").shared_cores.all()
        assert "| backend=mpi | 2 | shared cores | — |" in ended.text
    slurm(sweep)
    assert counts("a cluster") == counts()
    again = slurm(f"{sweep} {SLURM} results_dir='a cluster'")
    assert "16 of 16 results are stored" in again.err
    assert "Submitted" not in again.err


@pytest.mark.slow
def test_a_user_can_leave_and_ask_later(slurm, tmp_path):
    words = f"-cd '{PLUG_INS}' solver=cloud problem=ripples problem.count=3 p=2 {SLURM}"
    words += f" {EXTRA}.hold=true {EXTRA}.exclusive=true"
    (one, other) = (job["JobId"] for job in jobs_of(slurm(f"{words} wait=false")))
    waiting = slurm("report").out
    assert "missing or failed: 6 of 6. They are 3 of cloud, ripples" in waiting
    assert f"Still in the queue: job {one}, {other}." in waiting

    with started(words, tmp_path) as process:  # it joins them, and its terminal is closed
        assert any("in the queue already: 2" in line for line in process.stderr)
        os.killpg(process.pid, signal.SIGHUP)
        finish(process)
    ask("scontrol", "release", f"{one},{other}")
    wait_until(lambda: not ask("squeue", "--noheader"))
    ended = slurm("report")
    assert "missing" not in ended.out
    assert not load_results().shared_cores.any()
    assert "| 2 | measured |" in ended.text or os.cpu_count() < 2


@pytest.mark.slow
def test_an_experiment_is_packed_and_keeps_to_the_cap(slurm):
    Path("paper/published").mkdir(parents=True)
    config = (EXAMPLE / "experiment.yaml").read_text().replace("backend=serial", "backend=threads")
    Path("paper/experiment.yaml").write_text(config.replace(", 4: p=4", ""))
    ended = slurm(f"experiment=./paper {SLURM} {ALONE}")
    jobs = sorted(jobs_of(ended), key=lambda job: job["StartTime"])
    assert len(jobs) == 2  # for four runs
    assert all(one["EndTime"] <= other["StartTime"] for one, other in pairwise(jobs))
    assert len(load_results()) == 20
    assert "| 2 | ours, counted | " in ended.text


@pytest.mark.slow
def test_a_job_resumes_after_its_time_runs_out_and_after_preemption(slurm):
    sweep = f"-cd '{TEST_CONFIGS}' problem=bowls problem.fault=hang cost=none"
    Path("broken").touch()
    ended = slurm(f"{sweep} {SLURM} {ALONE} wait=false")
    (number,) = (job["JobId"] for job in jobs_of(ended))
    interruptions = [
        ["scancel", "--signal=USR2", number],  # the warning of a time limit
        ["sbatch", "--partition=urgent", "--exclusive", "--output=/dev/null", "--wrap=true"],
    ]
    for restarts, command in enumerate(interruptions, start=1):
        wait_until(Path("hanging").exists)
        assert list(load_results().instance) == [1]
        Path("hanging").unlink()
        if command == interruptions[-1]:
            Path("broken").unlink()
        ask(*command)
        wait_until(lambda n=restarts: job_called(number)["Restarts"] == str(n))
    wait_until(lambda: job_called(number)["JobState"] == "COMPLETED")
    slurm(f"{sweep} results_dir=whole")
    assert counts() == counts("whole")


@pytest.mark.slow
def test_ranks_without_a_pmi_are_an_error(slurm, monkeypatch):
    monkeypatch.setenv("SLURM_MPI_TYPE", "none")
    ended = slurm(f"{SMALL} backend=mpi p=2 {SLURM}", status=1)
    assert "A job gave up. The 2 ranks started unconnected" in ended.err
    assert "4 of agp, GKLS 2-D Simple, mpi, p = 2" in ended.out
    assert set(load_results().p) == {1}
    assert "unconnected" in slurm("report").out


@pytest.mark.slow
def test_more_ranks_than_the_cluster_has_share_one_node(slurm):
    words = "problem=gkls_2_simple problem.count=1 cost=sleep cost.seconds=0 backend=mpi p=9"
    jobs = jobs_of(slurm(f"{words} {SLURM}"))
    assert ("1", "8") in [(job["NumTasks"], job["CPUs/Task"]) for job in jobs]
    assert list(load_results().workers) == [1, 9]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("partition=mian", "Did you mean main"),
        ("mem_gb=99999", "SLURM refused a job"),
        ("nodes=2", "follows from p and the backend"),
        ("array_parallelism=0", "must be at least 1"),
        ("max_num_timeout=-1", "must be at least 0"),
        ("constraint=quantum", "Invalid feature"),
        ("partition=closed", "The partition closed is down"),
        ("timeout_min=soon", "not valid"),
    ],
)
def test_mistakes(slurm, setting, message):
    assert message in slurm(f"{SMALL} {SLURM} hydra.launcher.{setting}", status=2).err


def test_without_slurm(globopt_command, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "needs sbatch" in globopt_command(f"{SMALL} {SLURM}", status=2).err


@pytest.mark.parametrize(
    ("solver", "backend", "p", "allocation"),
    [
        (Agp(), Serial(), 8, (1, 1)),
        (Agp(), Threads(), 8, (1, 8)),
        (Agp(), Threads(), 100, (1, 16)),
        (Agp(), Mpi(), 60, (60, 1)),
        (Agp(), Mpi(), 65, (1, 16)),
        (Agp(asynchronous=True), Mpi(), 4, (5, 1)),
        (Nested(pi=[3]), Mpi(), 16, (4, 16)),
        (Nested(pi=[3]), Threads(), 4, (1, 12)),
        (Strips(threads=4), Mpi(), 8, (2, 4)),
    ],
)
def test_tasks_and_their_cpus_on_four_nodes_of_sixteen_cores(solver, backend, p, allocation):
    assert request_for(solver, backend, p).allocation(Cluster("c", 4, 16)) == allocation
