"""`hydra/launcher=joblib`, and the job batches that both launchers deal out."""

import os
import shutil
import signal
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from globopt import load_results
from globopt.backends.base import available_cores
from globopt.backends.threads import Threads
from globopt.launchers.job_batches import job_batches_of
from globopt.runner.cluster import Allocation
from globopt.runner.plan import Job
from globopt.solvers.agp import Agp
from tests.support.commands import SMALL, finish, is_gone, started, wait_until
from tests.support.paths import EXAMPLE, TEST_CONFIGS
from tests.support.searches import request_for

JOBLIB = "hydra/launcher=joblib"


@pytest.mark.slow
def test_shared_cores_give_counts_and_no_time_until_a_plain_run_replaces_them(globopt_command):
    cores = max(2, available_cores())
    sweep = f"{SMALL} problem.count=1 p={cores}"
    ended = globopt_command(f"{sweep} {JOBLIB} hydra.launcher.n_jobs=2")
    shared = load_results()
    assert shared.shared_cores.all()
    assert f"| {cores} | shared cores | — |" in ended.text
    assert "shared with other jobs" in ended.text
    assert "2 of 2 results are stored" in globopt_command(f"{sweep} {JOBLIB}").err

    assert "shared cores" not in globopt_command(sweep).text
    assert not load_results().shared_cores.any()
    assert list(load_results().trials) == list(shared.trials)


def test_one_job_at_a_time_shares_nothing_and_a_failure_is_told(globopt_command):
    Path("broken").touch()
    words = f"-cd '{TEST_CONFIGS}' problem=bowls {JOBLIB} hydra.launcher.n_jobs=1"
    assert "problem 2 failed. ArithmeticError" in globopt_command(words, status=1).err
    assert list(load_results().shared_cores) == [False, False]


def test_a_job_that_dies_ends_the_sweep_with_the_cause(globopt_command):
    Path("broken").touch()
    words = f"-cd '{TEST_CONFIGS}' problem=bowls problem.fault=die {JOBLIB}"
    assert "A job died (signal 9)" in globopt_command(words, status=1).err


@pytest.mark.parametrize("locked", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_problems_that_hold_a_lambda_or_a_lock_reach_their_jobs(globopt_command, locked):
    words = f"-cd '{TEST_CONFIGS}' problem=lambdas problem.locked={locked} cost=none target=none"
    globopt_command(f"{words} {JOBLIB} hydra.launcher.n_jobs=1")
    points = [x for (x,) in load_results().best_point]
    assert points == pytest.approx([0.3, -0.6, 0][: 2 + locked], abs=0.01)
    # So the jobs have named the run as this process does.
    assert f"{len(points)} of {len(points)} results are stored" in globopt_command(words).err


@pytest.mark.slow
def test_an_experiment_withholds_the_times_of_shared_cores(globopt_command):
    shutil.copytree(EXAMPLE, "paper")
    config = Path("paper/experiment.yaml")
    text = config.read_text().replace("speedup_iterations", "speedup_time")
    text = text.replace("=serial", "=threads").replace("2: p=2", f"2: p={available_cores()}")
    config.write_text(text)
    ended = globopt_command(f"experiment=./paper problem.count=1 {JOBLIB} hydra.launcher.n_jobs=2")
    assert "| 2 | ours, shared cores | — | — |" in ended.text
    assert "needs hardware | Its runs shared their cores" in ended.text


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_a_signal_leaves_no_job_behind(tmp_path, number):
    with started(f"problem=gkls_2_simple cost=sleep {JOBLIB}", tmp_path) as process:
        wait_until(lambda: list(tmp_path.glob("results/runs/*.json")))
        jobs = psutil.Process(process.pid).children()
        assert jobs
        os.killpg(process.pid, number)
        ended = finish(process)
    wait_until(lambda: all(map(is_gone, jobs)))
    assert "Traceback" not in ended.err
    assert 0 < len(load_results(tmp_path / "results")) < 100


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("hydra/launcher=slrum", "Did you mean slurm"),
        ("hydra/launcher=submitit_local", "slurm or joblib"),
        (f"{JOBLIB} hydra.launcher.n_jobs=0", "at least 1"),
        ("wait=false", "is for hydra/launcher=slurm"),
    ],
)
def test_mistakes(globopt_command, words, message):
    assert message in globopt_command(f"{SMALL} {words}", status=2).err


@given(
    runs=st.lists(st.tuples(st.integers(1, 4), st.sets(st.integers(1, 100))), max_size=12),
    count=st.integers(1, 40),
    shortest=st.sampled_from([0, 20]),
)
def test_job_batches_hold_each_missing_problem_once_with_the_cpus_it_needs(runs, count, shortest):
    jobs = [
        Job(request_for(Agp(), Threads(), p), SimpleNamespace(workers=p), str(key), sorted(missing))
        for key, (p, missing) in enumerate(runs)
    ]
    job_batches = job_batches_of(jobs, lambda job: Allocation(1, job.run.workers), count, shortest)
    dealt = [
        (key, instance, job_batch.allocation.cpus_per_task)
        for job_batch in job_batches
        for key, (_, instances) in job_batch.parts.items()
        for instance in instances
    ]
    assert sorted(dealt) == sorted((j.key, n, j.run.workers) for j in jobs for n in j.missing)
    assert len(job_batches) <= count + len({job_batch.allocation for job_batch in job_batches})
