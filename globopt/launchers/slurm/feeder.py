"""Put new jobs into the queue as it has room for them, in place of the stale ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from globopt.launchers.base import ProgressListener
from globopt.launchers.slurm import commands
from globopt.launchers.slurm.commands import SlurmError
from globopt.launchers.slurm.nodes import Size
from globopt.launchers.slurm.sbatch import RefusedError
from globopt.launchers.slurm.submission import Submission
from globopt.launchers.slurm.watch import Watch

# With no job of the user's left to end, no room will appear.
_MOST_TRIES_ON_AN_EMPTY_QUEUE = 3


@dataclass
class Feeder:
    cluster_name: str
    submission: Submission
    watch: Watch
    progress: ProgressListener
    stale: list[str]
    accepted: set[Size]
    """SLURM has taken jobs of these sizes, with the present settings."""
    _unnamed: list[str] = field(default_factory=list)
    _has_waited: bool = False

    def feed(self, jobs: Sequence[tuple[Size, Callable[[], str]]]) -> None:
        """Each job comes with what submits it and returns its id."""
        try:
            for number, (size, submit) in enumerate(jobs):
                self._unnamed.append(self._when_there_is_room(size, submit, len(jobs) - number))
                self.accepted.add(size)
                self._cancel_the_stale()  # only now, so that a mistake in the settings loses none
            self._cancel_the_stale()
        finally:
            self._name_the_new()

    def _when_there_is_room(self, size: Size, submit: Callable[[], str], left: int) -> str:
        vain_tries = 0
        while True:
            try:
                return submit()
            except RefusedError as refusal:
                # A site's own limit has its own words, but it has taken a job like this before.
                lacks_room = refusal.is_for_lack_of_room or size in self.accepted
                if not lacks_room or vain_tries >= _MOST_TRIES_ON_AN_EMPTY_QUEUE:
                    raise SlurmError(
                        f"SLURM refused a job, so mend hydra.launcher: {refusal}. "
                        f"{self.submission.still_queued()}".strip()
                    ) from refusal
                self._name_the_new()
                self._cancel_the_stale()
                if not self._has_waited:
                    self._has_waited = True
                    self.progress.notify(
                        f"The queue takes no more for now ({refusal}). Jobs that go in as room "
                        f"appears: {left}. Leave this command running, or repeat it later."
                    )
            vain_tries += not self.watch.look()
            self.watch.pause()

    def _name_the_new(self) -> None:
        if ids := ", ".join(self._unnamed):
            self._unnamed.clear()
            self.progress.notify(f"Submitted to {self.cluster_name}: job {ids}.")

    def _cancel_the_stale(self) -> None:
        if ids := ", ".join(self.stale):
            commands.cancel(self.stale)
            self.submission.close(self.stale)
            self.stale.clear()
            self.progress.notify(f"Replaced the stale jobs of this command: {ids}.")
