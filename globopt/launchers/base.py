"""What a launcher is, and the one that runs every job in this process."""

from collections.abc import Sequence
from functools import partial
from typing import Protocol

from globopt.launchers.slurm.commands import may_share_cores
from globopt.runner.cluster import Cluster
from globopt.runner.execute import execute
from globopt.runner.plan import Job
from globopt.store.folder import ResultsFolder
from globopt.store.records import Failure, Result


class ProgressListener(Protocol):
    """What a launcher tells the user."""

    def start(self, label: str) -> None: ...

    def record(self, label: str, record: Result | Failure) -> None: ...

    def state(self, text: str) -> None:
        """A status line, which holds until the next."""

    def notify(self, text: str) -> None: ...


class Launcher:
    """One job after another, so that each has the machine to itself."""

    keeps_shared: bool = False
    """Whether stored results from shared cores are kept, since new ones could share cores too."""

    cluster: Cluster | None = None

    def __init__(self) -> None:
        self.keeps_shared = is_in_a_job_that_shares()

    def run(self, jobs: Sequence[Job], folder: ResultsFolder, progress: ProgressListener) -> None:
        """Solve what the jobs lack."""
        due = [job for job in jobs if job.missing]
        caveats = (job.request.backend.caveat(job.request.topology, job.run.workers) for job in due)
        for caveat in dict.fromkeys(filter(None, caveats)):
            progress.notify(caveat)
        for job in due:
            progress.start(job.request.label)
            tell = partial(progress.record, job.request.label)
            execute(job, folder, tell, shared_cores=self.keeps_shared)


def is_in_a_job_that_shares() -> bool:
    """Whether this runs in a SLURM job that shares cores. False if SLURM cannot be asked."""
    return may_share_cores(if_unknown=False)
