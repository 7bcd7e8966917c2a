"""`hydra/launcher=joblib`: several jobs at once on this machine, each in a process of its own."""

import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path

import cloudpickle
import joblib

from globopt.backends.base import available_cores
from globopt.backends.messaging.worker import exit_on_hangup, pickled_error
from globopt.backends.mpi.environment import environment_for_children
from globopt.errors import InputError, WorkerDiedError
from globopt.launchers.base import Launcher, ProgressListener, is_in_a_job_that_shares
from globopt.launchers.job_batches import JobBatch, job_batches_of
from globopt.runner.cluster import Allocation
from globopt.runner.plan import Job
from globopt.store.folder import ResultsFolder

# More than one, so that a job batch that takes longer than estimated does not run on alone.
_JOB_BATCHES_PER_PROCESS = 2
_EXIT_SECONDS = 0.5


class Joblib(Launcher):
    keeps_shared = True

    def __init__(self, n_jobs: int) -> None:
        if not n_jobs:
            raise InputError("hydra.launcher.n_jobs must be at least 1, or -1 for a job to a core.")
        self._at_once = n_jobs if n_jobs > 0 else max(1, available_cores() + 1 + n_jobs)

    def run(self, jobs: Sequence[Job], folder: ResultsFolder, progress: ProgressListener) -> None:
        job_batches = job_batches_of(jobs, _allocation, _JOB_BATCHES_PER_PROCESS * self._at_once)
        widest = sorted(job_batch.allocation.cpus_per_task for job_batch in job_batches)[
            -self._at_once :
        ]
        is_crowded = len(widest) > 1 and sum(widest) > available_cores()
        shared_cores = is_crowded or is_in_a_job_that_shares()
        if job_batches:
            progress.start(f"{len(job_batches)} jobs, {len(widest)} at once")
        with _Processes(folder.path, progress, shared_cores) as processes:
            # joblib's threads only wait. A process of our own can be ended without losing work.
            pool = joblib.Parallel(self._at_once, backend="threading", batch_size=1)
            pool(joblib.delayed(processes.solve)(job_batch) for job_batch in job_batches)


def _allocation(job: Job) -> Allocation:
    return Allocation(1, 1 if job.request.cost.waits else job.run.workers)


class _Processes:
    def __init__(self, results_dir: Path, progress: ProgressListener, shared_cores: bool) -> None:
        self._arguments, self._progress = (results_dir, shared_cores), progress
        self._started: list[subprocess.Popen[bytes]] = []
        self._lock, self._is_over = threading.Lock(), False

    def __enter__(self) -> "_Processes":
        return self

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._is_over = True
        for process in self._started:
            process.terminate()
        for process in self._started:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_EXIT_SECONDS)
            process.kill()
            process.wait()

    def solve(self, job_batch: JobBatch) -> None:
        pipe, theirs = Pipe()
        with self._lock, theirs:
            if self._is_over:
                return
            process = subprocess.Popen(
                [sys.executable, "-m", __name__, str(theirs.fileno())],
                env=environment_for_children(),
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C is this process's to handle
            )
            self._started.append(process)
        with pipe, suppress(EOFError, ConnectionError):
            pipe.send_bytes(cloudpickle.dumps((job_batch, *self._arguments)))
            while isinstance(message := pickle.loads(pipe.recv_bytes()), tuple):
                with self._lock:
                    self._progress.record(*message)
            process.wait()
            if message:
                raise message
            return
        status = process.wait()
        cause = f"signal {-status}" if status < 0 else f"status {status}"
        raise WorkerDiedError(
            f"A job died ({cause}). The objective may have crashed or run out of memory."
        )


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that finished work is saved
    exit_on_hangup(pipe, status=1)
    try:
        job_batch, results_dir, shared_cores = pickle.loads(pipe.recv_bytes())
        folder = ResultsFolder(results_dir, lambda text: print(text, file=sys.stderr))
        job_batch.solve(folder, lambda *news: pipe.send(news), shared_cores=shared_cores)
        pipe.send(None)
    except KeyboardInterrupt:
        return
    except Exception as error:
        pipe.send_bytes(pickled_error(error))


if __name__ == "__main__":
    _serve(Connection(int(sys.argv[1])))
