"""Follow a command's jobs through the queue, and notice those that will not start."""

import re
import time
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from globopt.launchers.base import ProgressListener
from globopt.launchers.slurm import commands
from globopt.launchers.slurm.commands import QueuedJob, SlurmError
from globopt.launchers.slurm.nodes import is_out_of_service
from globopt.launchers.slurm.submission import Submission

_FIRST_PAUSE, _LONGEST_PAUSE, _MOST_RETRIES = 0.5, 15.0, 10
# SLURM revises a reason only now and then, so a doubtful one must last before it is believed.
_SCHEDULER_PASS_SECONDS, _DOUBTFUL_SECONDS = 5.0, 180.0

# SLURM's reasons for a wait, by what they mean. The request itself is at fault:
_NEVER = re.compile(
    r"Partition(TimeLimit|NodeLimit|Config)|BadConstraints|DependencyNeverSatisfied|InvalidQOS"
    r"|\w+NotAllowed|MaxMemPerLimit|ReservationDeleted|QOSMin|(QOS|Assoc)Max\w+Per(Job|Node)"
)
# Someone must act:
_HELD = re.compile(r"JobHeldAdmin|JobHoldMaxRequeue|.*requeued.held|DependencyNeverSatisfied")
# Hopeless if it lasts while no job of the user's runs, as when the hours of an account are spent:
_OVER_A_LIMIT = re.compile(r"InvalidAccount|QOSMax\w+PerUser|\w+Grp(\w+(?<!Run)Minutes|Wall)")


class QueueMonitor:
    def __init__(
        self, submission: Submission, options: Mapping[str, Any], progress: ProgressListener
    ) -> None:
        self._submission, self._options, self._progress = submission, options, progress
        self._started = self._last_could_start = time.monotonic()
        self._next_node_query, self._partitions = 0.0, commands.partitions_for(options)

    def wait(self) -> None:
        """Return once the last job has ended."""
        while self._own(self.poll()):
            self.pause()

    def pause(self) -> None:
        time.sleep(self._pause_seconds())

    def poll(self) -> list[QueuedJob]:
        """All the user's jobs. Raises `SlurmError` if this command's jobs cannot start."""
        everything = self._queued()
        own = self._own(everything)
        self.cancel_unschedulable(own)
        states = Counter(
            f"{job.state.lower()}{f' ({job.reason})' * (job.reason != 'None')}" for job in own
        )
        if states:
            self._progress.state("Jobs: " + ", ".join(f"{n} {each}" for each, n in states.items()))
        # Jobs of one name run in turn, so the first of each speaks for those behind it.
        first = list({job.name: job for job in reversed(own)}.values())
        is_idle = all(job.state == "PENDING" for job in everything)
        is_waiting = bool(own) and all(job.state == "PENDING" for job in own)
        timeouts = [self._timeout_for(job, is_idle) for job in first] if is_waiting else [None]
        if None in timeouts:
            self._last_could_start = time.monotonic()
        elif time.monotonic() - self._last_could_start > max(filter(None, timeouts)):
            reasons = "; ".join(dict.fromkeys(job.reason for job in first))
            reasons += "; their nodes or partition are down" * any(map(self._lacks_nodes, first))
            raise SlurmError(
                f"SLURM cannot start the jobs as things stand ({reasons}). They stay in the queue "
                f"as {', '.join(job.id for job in own)}. Repeat the command with other settings "
                "of hydra.launcher, which replaces them, or once that is mended."
            )
        return everything

    def cancel_unschedulable(self, own: list[QueuedJob]) -> list[str]:
        """Cancel the jobs that SLURM could never start, and return the error of each."""
        # A new job's first reason is vague, and the scheduler's next pass names the limit.
        deadline = time.monotonic() + _SCHEDULER_PASS_SECONDS
        while any(job.reason == "PartitionConfig" for job in _unschedulable(own)):
            if time.monotonic() > deadline:
                break
            self.pause()
            own = self._own(self._queued())
        errors = {
            job.id: f"SLURM could never start it ({job.reason}), so it is cancelled. Ask for "
            "less, or for another partition, qos or account, in hydra.launcher."
            for job in _unschedulable(own)
        }
        for job_id, error in errors.items():
            self._submission.save_error(job_id, error)
        commands.cancel(errors)
        return list(errors.values())

    def _timeout_for(self, job: QueuedJob, is_idle: bool) -> float | None:
        """How long to wait for a pending job before giving up. None if its turn will come."""
        if _HELD.match(job.reason) or self._lacks_nodes(job):
            return _SCHEDULER_PASS_SECONDS
        if _NEVER.match(job.reason) or (_OVER_A_LIMIT.match(job.reason) and is_idle):
            return _DOUBTFUL_SECONDS
        return None

    def _lacks_nodes(self, job: QueuedJob) -> bool:
        """SLURM's reason does not tell nodes that are down from those that are busy."""
        if time.monotonic() >= self._next_node_query:  # a large cluster's list of nodes is long
            with suppress(SlurmError):
                self._partitions = commands.partitions_for(self._options)
            self._next_node_query = time.monotonic() + 8 * self._pause_seconds()
        submitted = self._submission.submitted(job.id)
        return bool(submitted and is_out_of_service(submitted.resources, self._partitions))

    def _own(self, jobs: list[QueuedJob]) -> list[QueuedJob]:
        return [job for job in jobs if job.name.startswith(self._submission.prefix)]

    def _queued(self) -> list[QueuedJob]:
        for _ in range(_MOST_RETRIES):
            try:
                return commands.queued("")
            except SlurmError:  # a busy controller fails to answer now and then
                self.pause()
        return commands.queued("")

    def _pause_seconds(self) -> float:
        return min(_FIRST_PAUSE + (time.monotonic() - self._started) / 30, _LONGEST_PAUSE)


def _unschedulable(jobs: list[QueuedJob]) -> list[QueuedJob]:
    # Of several partitions, the reason is only that of the last one tried.
    pending = (job for job in jobs if job.state == "PENDING" and "," not in job.partition)
    return [job for job in pending if _NEVER.match(job.reason)]
