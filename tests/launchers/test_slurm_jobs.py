"""Within the jobs of a real SLURM: our own, and those that a user starts."""

import os
import pty
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from globopt import __version__, load_results
from globopt.backends.base import available_cores
from tests.support.commands import PATIENCE, SMALL, run, wait_until
from tests.support.open_mpi import use_open_mpi
from tests.support.paths import CHECKOUT, TEST_CONFIGS
from tests.support.slurm import ask, job_called, jobs_of, queue

pytestmark = [pytest.mark.xdist_group("slurm"), pytest.mark.slow]

SLURM = "hydra/launcher=slurm hydra.launcher.array_parallelism=1"
HANGING = f"-cd '{TEST_CONFIGS}' problem=bowls problem.fault=hang cost=none {SLURM} wait=false"
GLOBOPT = [sys.executable, str(CHECKOUT / "run.py")]
# Sleeping trials get a rank each, however few cores the host has.
ON_RANKS = f"{SMALL} backend=mpi cost=sleep cost.seconds=0 p=2"


@pytest.fixture(params=["MPICH", "Open MPI"])
def any_mpi(request, monkeypatch):
    if request.param == "Open MPI":
        use_open_mpi(monkeypatch)
        monkeypatch.setenv("SLURM_MPI_TYPE", "pmix")


def start_hanging(slurm, words):
    Path("broken").touch()
    (job,) = jobs_of(slurm(f"{HANGING} {words}"))
    wait_until(Path("hanging").exists)
    Path("hanging").unlink()
    return job["JobId"]


@pytest.mark.parametrize(
    ("words", "warnings"),
    [
        ("hydra.launcher.max_num_timeout=0 hydra.launcher.timeout_min=1", 1),
        ("hydra.launcher.max_num_timeout=1", 2),
        ("hydra.launcher.additional_parameters.requeue=false", 1),
    ],
)
def test_the_last_time_limit_ends_the_job_and_the_problem_stays_missing(slurm, words, warnings):
    job = start_hanging(slurm, words)
    for _ in range(1, warnings):
        ask("scancel", "--signal=USR2", job)
        wait_until(Path("hanging").exists)
    ask("scancel", "--signal=USR2", job)
    wait_until(lambda: not queue())
    assert job_called(job)["Restarts"] == str(warnings - 1)
    assert list(load_results(everything=True).instance) == [1]
    assert "A job gave up. It ran out of time" in slurm("report").out


def test_a_job_that_is_preempted_with_time_of_grace_makes_way_and_returns(slurm):
    job = start_hanging(slurm, "hydra.launcher.partition=graceful hydra.launcher.max_num_timeout=0")
    Path("broken").unlink()
    ask("sbatch", "--partition=urgent", "--exclusive", "--output=/dev/null", "--wrap=true")
    wait_until(lambda: not queue())
    assert job_called(job)["Restarts"] == "1"
    assert list(load_results(everything=True).status) == ["current"] * 3


def test_ranks_start_again_after_they_were_killed(slurm):
    Path("broken").touch()
    words = f"{HANGING} backend=mpi cost=sleep cost.seconds=0 p=2"
    jobs = jobs_of(slurm(f"{words} +hydra.launcher.additional_parameters.hold=true"))
    baseline, ranks = (job["JobId"] for job in sorted(jobs, key=lambda job: job["NumTasks"]))
    ask("scancel", baseline)
    ask("scontrol", "release", ranks)
    wait_until(Path("hanging").exists)
    Path("broken").unlink()
    tasks = re.findall(rf"(\d+) +{ranks} +0 +\d", ask("scontrol", "listpids", ranks))
    assert len(tasks) == 2
    for task in tasks:  # so that they cannot clear up
        os.kill(int(task), signal.SIGSTOP)
    ask("scontrol", "requeue", ranks)
    wait_until(lambda: not queue())
    assert list(load_results().instance) == [1, 2, 3]


def test_an_array_job_can_submit_problems_that_hold_lambdas(slurm):
    words = f"-cd '{TEST_CONFIGS}' problem=lambdas cost=none target=none {SLURM} wait=false"
    script = f"srun -n1 {shlex.join(GLOBOPT)} {words}"
    outer = ["--array=3", "--partition=pair", "--nodes=2", "--mem=100", "--output=log"]
    ask("sbatch", *outer, f"--wrap={script}")
    wait_until(lambda: not queue())
    points = [x for (x,) in load_results().best_point]
    assert points == pytest.approx([0.3, -0.6], abs=0.01), Path("log").read_text()


def test_a_script_that_a_step_of_two_tasks_has_submitted_is_a_plain_program(slurm):
    check = "from globopt.backends.mpi.environment import launched_ranks; print(launched_ranks())"
    script = shlex.join([sys.executable, "-c", check])
    ask("srun", "-n2", "sbatch", "-n3", "--output=log%j", f"--wrap={script}; srun {script}")
    wait_until(lambda: not queue())
    assert [log.read_text().split() for log in Path().glob("log*")] == [["0", "3", "3", "3"]] * 2


@pytest.mark.parametrize(
    ("any_mpi", "partition", "nodes"),
    [("MPICH", "pair", "2"), ("Open MPI", "hidden", "1")],
    indirect=["any_mpi"],
)
def test_ranks_on_as_many_nodes_as_they_need(slurm, any_mpi, partition, nodes):
    ended = slurm(f"{ON_RANKS} p=3 {SLURM} hydra.launcher.partition={partition} wait=false")
    wait_until(lambda: not queue())
    assert (nodes, "3") in [(job["NumNodes"], job["NumTasks"]) for job in jobs_of(ended)]
    assert list(load_results().workers) == [1] * 4 + [3] * 4


def test_at_the_prompt_of_a_step_of_two_tasks_it_is_a_plain_program(slurm, any_mpi):
    command = shlex.join(GLOBOPT)
    typed = f"{command} --version > version; {command} {ON_RANKS} > log 2>&1; exit $?\n"
    keyboard, terminal = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    shell = ["srun", "--partition=pair", "-n2", "--pty", "bash", "--norc"]
    with subprocess.Popen(shell, **streams) as srun:
        try:
            wait_until(lambda: ask("squeue", "--steps", "--noheader"))
            os.read(keyboard, 1)  # the prompt
            os.write(keyboard, typed.encode())
            assert srun.wait(PATIENCE) == 0, Path("log").read_text()
        finally:
            srun.kill()
            os.close(keyboard)
            os.close(terminal)
    assert __version__ in Path("version").read_text()
    assert list(load_results().workers) == [1] * 4 + [2] * 4


@pytest.mark.parametrize(
    ("options", "workers", "is_shared"),
    [
        ("--partition=pair -n1 -c2", 2, False),
        ("--partition=pair -n1 -c1", 1, False),  # it can see a core that is not its own
        ("--partition=shared -n1 -c2", 2, True),
    ],
)
@pytest.mark.skipif(available_cores() < 2, reason="needs two cores")
def test_one_task_of_srun_launches_ranks_on_its_own_cores(slurm, options, workers, is_shared):
    ended = run(f"{SMALL} backend=mpi p=2", ".", program=["srun", *options.split(), *GLOBOPT])
    assert ended.status == 0, ended.err
    last = load_results().iloc[-1]
    timing = "measured" if workers == 2 else "modelled"
    assert (last.workers, last.timing, last.shared_cores) == (workers, timing, is_shared)
