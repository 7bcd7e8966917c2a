"""Where real ranks run, with MPICH and with Open MPI."""

import os
import sys
from pathlib import Path

import pytest

from globopt import load_results
from globopt.backends.base import available_cores
from globopt.backends.mpi.mpiexec import find_mpiexec
from tests.support.commands import SMALL, run
from tests.support.open_mpi import use_open_mpi
from tests.support.paths import CHECKOUT

pytestmark = pytest.mark.slow

# One rank with two threads.
STRIPS = f"{SMALL} problem.count=1 budget=100 backend=mpi solver=strips solver.threads=2 p=2"
needs_two_cores = pytest.mark.skipif(available_cores() < 2, reason="needs two cores")


@pytest.fixture(params=["MPICH", "Open MPI"])
def mpiexec(request, monkeypatch):
    if request.param == "Open MPI":
        use_open_mpi(monkeypatch)
    return find_mpiexec()


@needs_two_cores
def test_launched_ranks_are_unpinned_and_need_no_short_tmpdir(mpiexec, tmp_path, monkeypatch):
    pinning = Path(tmp_path, "mpiexec")
    pinning.write_text(f'#!/bin/sh\nexec taskset -c {min(os.sched_getaffinity(0))} {mpiexec} "$@"')
    pinning.chmod(0o755)
    (long := tmp_path / ("папка" * 12)).mkdir()
    monkeypatch.setenv("GLOBOPT_MPIEXEC", str(pinning))
    monkeypatch.setenv("TMPDIR", str(long))
    script = (
        "import globopt, os\n"
        "def cpus(x): return len(os.sched_getaffinity(0))\n"
        "options = dict(backend='mpi', threads=2, p=2, budget=20)\n"
        "print(globopt.minimize(cpus, [(0, 1)] * 2, 'strips', **options).fun)"
    )
    ended = run("", tmp_path, program=[sys.executable, "-c", script])
    assert (ended.out, ended.err) == (f"{len(os.sched_getaffinity(0)):.1f}\n", "")


@needs_two_cores
@pytest.mark.parametrize(
    ("mpiexec", "binding", "timing"),
    [
        ("MPICH", "--bind-to core", "modelled"),
        ("Open MPI", "", "modelled"),
        ("Open MPI", "--bind-to none", "measured"),
    ],
    indirect=["mpiexec"],
)
def test_threads_that_mpiexec_pins_together_are_not_measured(mpiexec, tmp_path, binding, timing):
    program = [mpiexec, *binding.split(), "-n", "2", sys.executable, CHECKOUT / "run.py"]
    ended = run(STRIPS, tmp_path, program=program)
    assert ended.status == 0, ended.err
    assert list(load_results(tmp_path / "results").sort_values("p").timing) == ["measured", timing]
    assert ("--bind-to none" in ended.err) == (timing == "modelled")


def test_a_rank_that_dies_under_open_mpi_ends_the_search(tmp_path, monkeypatch):
    use_open_mpi(monkeypatch)
    script = (
        "import globopt, os\n"
        "def f(x): return os.environ['OMPI_COMM_WORLD_RANK'] == '0' or os.kill(os.getpid(), 9)\n"
        "try: globopt.minimize(f, [(0, 1)], p=2, backend='mpi')\n"
        "except RuntimeError as error: print(error)"
    )
    ended = run("", tmp_path, program=[sys.executable, "-c", script])
    assert "An MPI rank died (status 137, which as a signal is Killed)" in ended.out
