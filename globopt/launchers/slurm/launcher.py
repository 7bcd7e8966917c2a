"""Submit job batches through submitit, with the settings of Hydra's launcher for it.

That launcher's own `launch` gives every job the same CPUs and cannot be left and rejoined.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from globopt.launchers.base import Launcher, ProgressListener
from globopt.launchers.job_batches import JobBatch, job_batches_of
from globopt.launchers.slurm import commands
from globopt.launchers.slurm.commands import SlurmError, cluster_of
from globopt.launchers.slurm.job import SlurmJob
from globopt.launchers.slurm.monitor import QueueMonitor
from globopt.launchers.slurm.nodes import JobResources, Partition, is_out_of_service
from globopt.launchers.slurm.sbatch import Sbatch
from globopt.launchers.slurm.submission import Submission, SubmittedJob
from globopt.launchers.slurm.submitter import Submitter
from globopt.runner.cluster import Allocation, Cluster
from globopt.runner.plan import Job, solved_of
from globopt.store.folder import ResultsFolder
from globopt.store.records import digest

# Anything shorter is not worth a job's start.
_SHORTEST_SECONDS = 20.0


class Slurm(Launcher):
    keeps_shared = True
    cluster: Cluster

    def __init__(self, settings: Mapping[str, Any], *, waits: bool) -> None:
        self._settings, self._sbatch, self._waits = settings, Sbatch(settings), waits
        self.cluster = cluster_of(self._sbatch.options.get("partition"), self._sbatch.options)

    def run(self, jobs: Sequence[Job], folder: ResultsFolder, progress: ProgressListener) -> None:
        results_dir = folder.path.resolve()
        wanted = sorted((job.key, job.request.count) for job in jobs)
        name = f"globopt-{digest([str(results_dir), wanted])[:8]}"
        submission = Submission(results_dir / "jobs" / name)
        if submission.queued():
            submission.close(submission.unfinished())  # their problems are submitted again
        else:
            submission.remove_logs()
            if not any(job.missing for job in jobs):
                return
        monitor = QueueMonitor(submission, self._sbatch.options, progress)
        self._fill_the_queue(jobs, submission, monitor, progress)
        if not self._waits and (errors := monitor.cancel_unschedulable(submission.queued())):
            raise SlurmError(f"A job gave up. {errors[0]} {submission.still_queued()}".strip())
        progress.notify("You can log out. The jobs go on, and `report` says what is missing.")
        if not self._waits:
            return
        monitor.wait()
        stored = solved_of(jobs, folder, keeps_shared=True)
        if all(stored[job.key].issuperset(job.missing) for job in jobs):
            submission.remove_logs()
            return
        for error in submission.errors():
            progress.notify(f"A job gave up. {error}")
        progress.notify(f"The jobs' logs are in {submission.logs}.")

    def _fill_the_queue(
        self,
        jobs: Sequence[Job],
        submission: Submission,
        monitor: QueueMonitor,
        progress: ProgressListener,
    ) -> None:
        """Submit jobs until each missing problem is in one with the present settings."""
        partitions = commands.partitions_for(self._sbatch.options)
        kept, stale = self._kept_and_stale(submission, partitions)
        if kept:
            progress.notify(f"Jobs of this command that are in the queue already: {len(kept)}.")
        job_batches = self._job_batches(jobs, kept)
        if any(
            is_out_of_service(self._resources(job_batch), partitions) for job_batch in job_batches
        ):
            raise SlurmError(
                f"The partition {partitions[0].name} is down, or all its nodes that suit are: "
                "set another hydra.launcher.partition, or try later. "
                f"{submission.still_queued()}".strip()
            )
        minutes = self._minutes(partitions, progress)
        submissions = [
            (
                self._resources(job_batch),
                partial(self._submit, job_batch, number, minutes, submission),
            )
            for number, job_batch in enumerate(job_batches, start=len(kept))
        ]
        accepted = {submitted.resources for submitted in kept}
        Submitter(self.cluster.name, submission, monitor, progress, stale, accepted).submit_all(
            submissions
        )

    def _kept_and_stale(
        self, submission: Submission, found: Sequence[Partition]
    ) -> tuple[list[SubmittedJob], list[str]]:
        """The queued jobs that can stay, and the ids of those to be replaced."""
        kept, stale = [], []
        for job in (job for job in submission.queued() if job.state != "COMPLETING"):
            submitted = submission.submitted(job.id)
            is_stuck = (
                submitted
                and job.state == "PENDING"
                and is_out_of_service(submitted.resources, found)
            )
            if submitted and submitted.signature == self._sbatch.signature and not is_stuck:
                kept.append(submitted)
            else:
                stale.append(job.id)
        return kept, stale

    def _job_batches(self, jobs: Sequence[Job], queued: Sequence[SubmittedJob]) -> list[JobBatch]:
        taken = {(key, n) for each in queued for key, own in each.problems.items() for n in own}
        left = [replace(j, missing=[n for n in j.missing if (j.key, n) not in taken]) for j in jobs]
        count = self._settings["array_parallelism"]
        return job_batches_of(left, self._allocation, count, _SHORTEST_SECONDS)

    def _minutes(self, partitions: Sequence[Partition], progress: ProgressListener) -> int:
        asked = self._settings["timeout_min"]
        tightest = min(partitions, key=lambda each: each.most_minutes)
        if asked <= tightest.most_minutes or "time" in self._sbatch.options:
            return int(asked)
        progress.notify(
            f"The time limit is {tightest.most_minutes} min and not {asked}, "
            f"as that is the most that the partition {tightest.name} allows."
        )
        return int(tightest.most_minutes)

    def _allocation(self, job: Job) -> Allocation:
        return job.request.allocation(self.cluster)

    def _resources(self, job_batch: JobBatch) -> JobResources:
        tasks, cpus = job_batch.allocation
        cpus = max(cpus, self._settings["cpus_per_task"] or 1)
        return JobResources(math.ceil(tasks / max(1, self.cluster.node_cores // cpus)), tasks, cpus)

    def _submit(
        self, job_batch: JobBatch, number: int, minutes: int, submission: Submission
    ) -> str:
        logs, resources, settings = submission.logs, self._resources(job_batch), self._settings
        job = SlurmJob(
            job_batch, self.cluster.name, logs.parents[1], logs, settings["max_num_timeout"]
        )
        name = f"{submission.prefix}{number % settings['array_parallelism']}"
        job_id = self._sbatch.submit(job, name, resources, minutes, logs)
        problems = {key: instances for key, (_, instances) in job_batch.parts.items()}
        submission.save_submitted(job_id, SubmittedJob(self._sbatch.signature, resources, problems))
        return job_id
