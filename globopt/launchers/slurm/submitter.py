"""Put new jobs into the queue as it has room for them, in place of the stale ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from globopt.launchers.base import ProgressListener
from globopt.launchers.slurm import commands
from globopt.launchers.slurm.commands import SlurmError
from globopt.launchers.slurm.monitor import QueueMonitor
from globopt.launchers.slurm.nodes import JobResources
from globopt.launchers.slurm.sbatch import RefusedError
from globopt.launchers.slurm.submission import Submission

# With no job of the user's left to end, no room will appear.
_MOST_TRIES_ON_AN_EMPTY_QUEUE = 3


@dataclass
class Submitter:
    cluster_name: str
    submission: Submission
    monitor: QueueMonitor
    progress: ProgressListener
    stale: list[str]
    accepted: set[JobResources]
    """SLURM has taken jobs that asked for these resources, with the present settings."""
    _unannounced: list[str] = field(default_factory=list)
    _has_waited: bool = False

    def submit_all(self, jobs: Sequence[tuple[JobResources, Callable[[], str]]]) -> None:
        """Each job comes with what submits it and returns its id."""
        try:
            for number, (resources, submit) in enumerate(jobs):
                self._unannounced.append(
                    self._submit_when_there_is_room(resources, submit, len(jobs) - number)
                )
                self.accepted.add(resources)
                self._cancel_stale_jobs()  # only now, so that a mistake in the settings loses none
            self._cancel_stale_jobs()
        finally:
            self._announce_new_jobs()

    def _submit_when_there_is_room(
        self, resources: JobResources, submit: Callable[[], str], left: int
    ) -> str:
        failed_tries = 0
        while True:
            try:
                return submit()
            except RefusedError as refusal:
                # A site's own limit has its own words, but it has taken a job like this before.
                lacks_room = refusal.is_for_lack_of_room or resources in self.accepted
                if not lacks_room or failed_tries >= _MOST_TRIES_ON_AN_EMPTY_QUEUE:
                    raise SlurmError(
                        f"SLURM refused a job, so mend hydra.launcher: {refusal}. "
                        f"{self.submission.still_queued()}".strip()
                    ) from refusal
                self._announce_new_jobs()
                self._cancel_stale_jobs()
                if not self._has_waited:
                    self._has_waited = True
                    self.progress.notify(
                        f"The queue takes no more for now ({refusal}). Jobs that go in as room "
                        f"appears: {left}. Leave this command running, or repeat it later."
                    )
            failed_tries += not self.monitor.poll()
            self.monitor.pause()

    def _announce_new_jobs(self) -> None:
        if ids := ", ".join(self._unannounced):
            self._unannounced.clear()
            self.progress.notify(f"Submitted to {self.cluster_name}: job {ids}.")

    def _cancel_stale_jobs(self) -> None:
        if ids := ", ".join(self.stale):
            commands.cancel(self.stale)
            self.submission.close(self.stale)
            self.stale.clear()
            self.progress.notify(f"Replaced the stale jobs of this command: {ids}.")
