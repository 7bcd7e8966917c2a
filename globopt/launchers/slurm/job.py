"""The code that a SLURM job runs on its nodes."""

import os
import signal
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from globopt.backends.mpi.environment import launched_ranks
from globopt.errors import InputError, WorkerDiedError
from globopt.launchers.job_batches import JobBatch
from globopt.launchers.slurm import commands
from globopt.launchers.slurm.submission import Submission
from globopt.store.folder import ResultsFolder
from globopt.store.records import Failure, Result

_NO_START = (
    "Its ranks could not start MPI. Before you submit, export SLURM_MPI_TYPE=pmix for Open MPI, "
    "or pmi2 for MPICH and Intel MPI. MPICH may also need MPIR_CVAR_CH4_NETMOD=ofi."
)
_OUT_OF_TIME = (
    "It ran out of time, and was not queued again. Repeat the command, or raise "
    "hydra.launcher.timeout_min: one problem must fit within it."
)
_CANCELLED = "It was cancelled, pre-empted, or ended at its time limit."


@dataclass(frozen=True)
class SlurmJob:
    job_batch: JobBatch
    machine: str
    results_dir: Path
    logs: Path
    most_requeues: int = 0

    def __call__(self) -> None:
        """Every task calls it. Several are the ranks of one MPI job, of which rank 0 leads."""
        os.environ["GLOBOPT_MACHINE"] = self.machine
        if error := self._solve_on_ranks() if launched_ranks() > 1 else self._solve():
            raise SystemExit(f"Error: {error}")

    def checkpoint(self) -> Any:
        """submitit requeues this if the time limit comes before the job has begun to solve."""
        from submitit.helpers import DelayedSubmission

        return DelayedSubmission(self)

    def _solve_on_ranks(self) -> str | None:
        from globopt.backends.mpi.world import world

        self._give_up(_NO_START)  # beforehand, since MPI aborts the process if it cannot start
        try:
            ranks = world()
        except InputError as error:
            return self._give_up(str(error))
        reason = ranks.run(self._solve)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # so that MPI can clear up as Python exits
        return reason

    def _solve(self) -> str | None:
        """Returns why it gave up, if it did."""
        submission, signals = Submission(self.logs), _SignalHandler()
        submission.drop_error(_job_id())
        try:
            signals.listen()
            folder = ResultsFolder(self.results_dir, print)
            self.job_batch.solve(folder, _log, shared_cores=commands.may_share_cores())
            signals.is_over = True
        except BaseException as error:
            signals.is_over = True
            if signals.received:  # whatever was raised: the signal also kills workers
                return self._leave(is_warned=signals.received != signal.SIGTERM)
            if isinstance(error, InputError | WorkerDiedError | OSError):
                return self._give_up(str(error))
            self._give_up(f"{type(error).__name__}: {error}")
            raise
        submission.close([_job_id()])
        return None

    def _leave(self, *, is_warned: bool) -> str:
        """After a signal: requeue the job if that is due. What it solved is already stored."""
        reason = self._give_up(_OUT_OF_TIME) if is_warned else _CANCELLED
        try:
            if commands.is_being_preempted(_job_id()) or (
                is_warned and Submission(self.logs).count_timeout(_job_id()) <= self.most_requeues
            ):
                commands.requeue(_job_id())
                return "It was interrupted, and is queued again."
        except commands.SlurmError as error:  # as when the job or the site forbids it
            print(error)
        return reason

    def _give_up(self, reason: str) -> str:
        Submission(self.logs).save_error(_job_id(), reason)
        return reason


class _SignalHandler:
    """SLURM's signals act as Ctrl-C does, which no objective or run takes for a failure."""

    # Python drops an exception in a finaliser or a C callback, so it is raised until it lands.
    _RETRY_SECONDS = 5

    def __init__(self) -> None:
        self.received, self.is_over = 0, False

    def listen(self) -> None:
        from submitit import JobEnvironment

        for name in (f"SIG{JobEnvironment.USR_SIG}", "SIGTERM"):
            signal.signal(signal.Signals[name], self._receive)

    def _receive(self, number: int, frame: Any) -> None:
        if not self.received:
            self.received = number
            signal.signal(signal.SIGALRM, self._interrupt)
            self._interrupt(number, frame)

    def _interrupt(self, number: int, frame: Any) -> None:
        if not self.is_over:
            signal.alarm(self._RETRY_SECONDS)
            raise KeyboardInterrupt


def _job_id() -> str:
    return os.environ["SLURM_JOB_ID"]


def _log(label: str, record: Result | Failure) -> None:
    outcome = record.stop if isinstance(record, Result) else record.error
    print(f"{label}, problem {record.instance}: {outcome}")
