"""Real ranks: launched by globopt, and started under `mpiexec`."""

import os
import signal
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import globopt
from globopt.backends.mpi.mpiexec import find_mpiexec
from globopt.problems import gkls
from globopt.problems.targets import Box
from tests.support.commands import SMALL, finish, is_gone, ranks_of, run, started, wait_until
from tests.support.paths import CHECKOUT, TEST_CONFIGS
from tests.support.searches import SOLVERS, benchmark_run, counts

SLEEPING = f"{SMALL} backend=mpi cost=sleep cost.seconds=0"
ENDLESS = f"{SMALL} backend=mpi cost=sleep cost.seconds=0.05 problem=gkls_5_hard p=3"
BOWLS = f"-cd '{TEST_CONFIGS}' problem=bowls backend=mpi cost=sleep cost.seconds=0 p=2"
# Lets a test reach p = 3 without first waiting for the baseline.
WITHOUT_BASELINE = (
    "import sys; from globopt.runner.request import Request; from globopt.cli import main;"
    "Request.baseline = lambda self: self; sys.exit(main())"
)


def under_mpiexec(ranks, *program):
    return [find_mpiexec(), "-n", str(ranks), sys.executable, *(program or [CHECKOUT / "run.py"])]


def minimize(function, **options):
    return globopt.minimize(function, [(0, 1)] * 2, **{"p": 2, "backend": "mpi", **options})


@pytest.mark.parametrize("method", SOLVERS)
@pytest.mark.slow
def test_ranks_make_the_trials_of_one_process(method):
    options = {"method": method, "p": 5}
    on_ranks = benchmark_run(gkls(2), Box(), backend="mpi", workers=2, **options)
    assert counts(on_ranks) == counts(benchmark_run(gkls(2), Box(), **options))


@pytest.mark.slow
def test_a_tree_of_three_levels_has_a_rank_for_each_node_and_threads_at_its_leaves(tmp_path):
    def logging(x):
        import threading

        (tmp_path / f"{os.environ.get('PMI_RANK')} {threading.get_ident()}").touch()
        return np.sin(5 * x).sum()

    options = {"method": "nested", "blocks": [1, 1, 1], "pi": [2, 2], "p": 3, "eps": 0.05}
    result = globopt.minimize(logging, [(0, 1)] * 3, backend="mpi", **options)
    leaves = sorted(path.name.split()[0] for path in tmp_path.iterdir())
    assert leaves == [
        rank for rank in "2356" for _ in range(3)
    ]  # 0 is the root; 1 and 4 its children
    alone = globopt.minimize(logging, [(0, 1)] * 3, backend="serial", **options)
    assert (result.nfev, result.nit, result.fun) == (alone.nfev, alone.nit, alone.fun)


def test_the_callback_runs_in_the_callers_process():
    seen = []
    result = minimize(np.sum, callback=lambda so_far: seen.append(so_far.nit) or so_far.nit == 4)
    assert (seen, result.nit) == ([1, 2, 3, 4], 4)


@pytest.mark.parametrize(
    ("fault", "error", "cause"),
    [
        (lambda: 1 / 0, ZeroDivisionError, "division by zero"),
        (lambda: signal.raise_signal(9), RuntimeError, "An MPI rank died .*Killed"),
    ],
    ids=["raises", "is killed"],
)
@pytest.mark.parametrize("method", [{"asynchronous": True}, {"method": "nested", "pi": 2}], ids=str)
@pytest.mark.slow
def test_a_fault_ends_the_search_while_another_rank_is_busy(fault, error, cause, method, capfd):
    def faulty(x):
        if os.environ["PMI_RANK"] == "2":
            fault()
        if faulty.calls > 200:
            time.sleep(3600)
        faulty.calls += 1
        return x[0]

    faulty.calls = 0
    with pytest.raises(error, match=cause):
        minimize(faulty, eps=[0, 0.1] if "pi" in method else 0, **method)
    wait_until(lambda: not ranks_of(os.getpid()))
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
def test_idle_ranks_do_not_spin(tmp_path):
    words = f"{ENDLESS} cost.seconds=1000 p=4"  # the first trial keeps rank 0, and the rest wait
    with started(words, tmp_path, program=[sys.executable, "-c", WITHOUT_BASELINE]) as process:
        wait_until(lambda: len(ranks_of(process.pid)) == 4)
        ranks = ranks_of(process.pid)

        def is_idle():
            before = [sum(rank.cpu_times()[:2]) for rank in ranks]
            time.sleep(1)
            return sum(sum(rank.cpu_times()[:2]) for rank in ranks) - sum(before) < 0.2

        wait_until(is_idle)  # which spinning ranks would never be
        process.kill()
        wait_until(lambda: all(map(is_gone, ranks)))


@pytest.mark.parametrize("launcher", [[], ["mpiexec"]], ids=["launched", "under mpiexec"])
@pytest.mark.parametrize("fault", ["ctrl-c", "kill a rank"])
@pytest.mark.slow
def test_a_sweep_ends_with_the_cause_and_leaves_no_rank(tmp_path, launcher, fault):
    plain = [sys.executable, "-c", WITHOUT_BASELINE]
    program = under_mpiexec(3, *plain[1:]) if launcher else plain
    words = f"{ENDLESS} budget=10 problem.count=100"
    with started(words, tmp_path, program=program) as process:
        wait_until(lambda: list(tmp_path.glob("results/runs/*.json")))
        ranks = ranks_of(process.pid)
        assert len(ranks) == 3
        if fault == "ctrl-c":
            os.killpg(process.pid, signal.SIGINT)
        else:
            ranks[2].kill()
        ended = finish(process)
        wait_until(lambda: all(map(is_gone, ranks)))
    assert ended.status != 0
    assert ("Stopped by SIGINT" if fault == "ctrl-c" else "Killed") in ended.out + ended.err
    assert "Traceback" not in ended.err
    assert 0 < len(globopt.load_results(tmp_path / "results")) < 100


@pytest.mark.slow
def test_a_sweep_launches_its_ranks_and_under_mpiexec_only_rank_0_writes(globopt_command, tmp_path):
    words = f"-m {SLEEPING} p=2,3"
    globopt_command(f"{words} results_dir=launched")
    ended = run(words, tmp_path, program=under_mpiexec(4))
    assert (ended.status, ended.out.count("Report:")) == (0, 1)
    assert len(list(tmp_path.glob("results/runs/*"))) == 3
    frame = globopt.load_results()
    assert list(frame.trials) == list(globopt.load_results("launched").trials)
    assert set(frame.timing) == {"emulated"}


@pytest.mark.parametrize("solver", ["agp", "nested solver.pi=2 solver.asynchronous=true"])
@pytest.mark.slow
def test_under_mpiexec_a_sweep_records_a_failure_and_goes_on(tmp_path, solver):
    (tmp_path / "broken").touch()
    ended = run(f"{BOWLS} solver={solver}", tmp_path, program=under_mpiexec(3))
    assert ended.status == 1
    assert "ArithmeticError: no licence" in ended.err
    assert list(globopt.load_results(tmp_path / "results").instance) == [1, 3, 1, 3]


def test_under_mpiexec_an_error_ends_the_job_while_a_rank_is_busy(tmp_path):
    (tmp_path / "script.py").write_text(
        "import globopt, time\n"
        "def f(x): return time.sleep(3600) if x[0] > 0.5 else 1 / (x[0].item() - 0.25)\n"
        "globopt.minimize(f, [(0, 1)], p=2, backend='mpi')\n"
    )
    ended = run("", tmp_path, program=under_mpiexec(2, "script.py"))
    assert ended.status != 0
    assert "ZeroDivisionError" in ended.err


@pytest.mark.slow
def test_under_mpiexec_every_rank_gets_the_result_of_awkward_input():
    # A rank other than 0 sees no callback, and has its own copy of a test's local classes.
    chosen = "mpi and not callback and not an_exception"
    pytest_run = [
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "tests/test_minimize.py",
        "-k",
        chosen,
    ]
    ended = run("", CHECKOUT, program=under_mpiexec(3, *pytest_run))
    assert (ended.status, ended.out.count(" passed")) == (0, 3), ended.out[-3000:]


def test_too_few_ranks(tmp_path):
    ended = run(f"{SLEEPING} solver=nested solver.pi=4", tmp_path, program=under_mpiexec(2))
    assert ended.status == 2
    assert ended.err.count("needs 5 ranks, and the job has 2") == 1


def test_ranks_that_start_unconnected(tmp_path, monkeypatch):
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "4")  # as srun leaves it when it has no PMI
    ended = run(SLEEPING, tmp_path)
    assert (ended.status, "--mpi=pmi2" in ended.err) == (2, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("script", "error", "message"),
    [('shift 2; exec "$@"', ValueError, "unconnected"), ("exit 3", RuntimeError, "status 3")],
)
def test_a_launcher_that_does_not_fit(tmp_path, monkeypatch, script, error, message):
    launcher = Path(tmp_path, "mpiexec")
    launcher.write_text(f"#!/bin/sh\n{script}\n")
    launcher.chmod(0o755)
    monkeypatch.setenv("GLOBOPT_MPIEXEC", str(launcher))
    with pytest.raises(error, match=message):
        minimize(np.sum)


@pytest.mark.parametrize("name", ["MPI4PY_LIBMPI", "GLOBOPT_MPIEXEC"])
def test_without_mpi_the_error_says_what_to_do(globopt_command, monkeypatch, name):
    monkeypatch.setenv(name, "/nowhere/at/all")
    last_line = globopt_command(f"{SLEEPING} p=2", status=2).err.splitlines()[-1]
    assert ("pip install" if name == "MPI4PY_LIBMPI" else name) in last_line
