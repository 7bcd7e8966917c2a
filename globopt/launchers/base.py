"""What a launcher is, and the one that runs every job in this process."""

from collections.abc import Sequence
from functools import partial
from typing import ClassVar, Protocol

from globopt.runner.cluster import Cluster
from globopt.runner.execute import execute
from globopt.runner.plan import Job
from globopt.store.folder import ResultsFolder
from globopt.store.records import Failure, Result


class Progress(Protocol):
    """What a launcher tells the user."""

    def start(self, label: str) -> None: ...

    def record(self, label: str, record: Result | Failure) -> None: ...

    def state(self, text: str) -> None:
        """How things stand, until the next such word."""

    def notify(self, text: str) -> None: ...


class Launcher:
    """One job after another, so that each has the machine to itself."""

    keeps_shared: ClassVar[bool] = False
    """Whether a result from shared cores will do, since its own might be no better."""

    cluster: Cluster | None = None

    def run(self, jobs: Sequence[Job], folder: ResultsFolder, progress: Progress) -> None:
        """Solve what the jobs lack."""
        for job in jobs:
            if job.missing:
                progress.start(job.request.label)
                execute(job, folder, partial(progress.record, job.request.label))
