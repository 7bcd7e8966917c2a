"""Submit packs through submitit, with the settings of Hydra's launcher for it.

That launcher's own `launch` gives every job the same CPUs and cannot be left and rejoined.
"""

import math
import shlex
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from globopt.errors import InputError
from globopt.launched import environment_for_children
from globopt.launchers.base import Launcher, Progress
from globopt.launchers.packs import Pack, packs_of
from globopt.launchers.slurm.commands import SlurmError, cluster_of
from globopt.launchers.slurm.job import BatchJob
from globopt.launchers.slurm.submission import Submission
from globopt.runner.cluster import Allocation, Cluster
from globopt.runner.plan import Job
from globopt.store.folder import ResultsFolder
from globopt.store.records import digest

# Anything shorter is not worth a job's start.
_SHORTEST_SECONDS = 20.0
_FIRST_PAUSE, _LONGEST_PAUSE, _MOST_SILENCES = 0.5, 15.0, 10
_SET_HERE = ("nodes", "tasks_per_node")
_SUBMITITS_OWN = ("timeout_min", "mem_gb", "gpus_per_node", "stderr_to_stdout")


class Slurm(Launcher):
    keeps_shared = True
    cluster: Cluster

    def __init__(self, settings: Mapping[str, Any], *, waits: bool) -> None:
        self._settings, self._waits = dict(settings), waits
        for key in _SET_HERE:
            if self._settings.pop(key) != 1:
                raise InputError(f"hydra.launcher.{key} follows from p and the backend: drop it.")
        for key in ("array_parallelism", "timeout_min"):
            if settings[key] < 1:
                raise InputError(f"hydra.launcher.{key} must be at least 1, not {settings[key]}.")
        self._at_once = self._settings.pop("array_parallelism")
        self._least_cpus = self._settings.pop("cpus_per_task") or 1
        self._most_requeues = self._settings.pop("max_num_timeout")
        # A warning that is due before the job has started would end it at once.
        self._settings["signal_delay_s"] = min(
            settings["signal_delay_s"], 15 * settings["timeout_min"]
        )
        self.cluster = cluster_of(settings["partition"])

    def run(self, jobs: Sequence[Job], folder: ResultsFolder, progress: Progress) -> None:
        results_dir = folder.path.resolve()
        wanted = sorted((job.key, job.request.count) for job in jobs)
        name = f"globopt-{digest([str(results_dir), wanted])[:8]}"
        submission = Submission(results_dir / "jobs" / name)
        if queued := submission.queued():
            progress.notify(f"Jobs of this command that are in the queue already: {len(queued)}.")
        else:
            submission.forget()
            packs = packs_of(jobs, self._allocation, self._at_once, _SHORTEST_SECONDS)
            if not packs:
                return
            ids = [self._submit(pack, n, submission) for n, pack in enumerate(packs)]
            progress.notify(f"Submitted to {self.cluster.name}: job {', '.join(ids)}.")
        progress.notify("You can log out. The jobs go on, and `report` says what is missing.")
        if not self._waits:
            return
        _wait_for(submission, progress)
        stored = folder.solved([job.key for job in jobs], shared_too=True)
        if all(stored[job.key].issuperset(job.missing) for job in jobs):
            submission.forget()
            return
        for error in submission.errors():
            progress.notify(f"A job gave up. {error}")
        progress.notify(f"The jobs' logs are in {submission.logs}.")

    def _allocation(self, job: Job) -> Allocation:
        return job.request.allocation(self.cluster)

    def _submit(self, pack: Pack, number: int, submission: Submission) -> str:
        import submitit

        executor = submitit.AutoExecutor(
            submission.logs, cluster="slurm", slurm_max_num_timeout=self._most_requeues
        )
        settings = self._settings | self._requests(pack)
        executor.update_parameters(
            # SLURM runs jobs of one name in turn, so the cap holds over jobs of unlike sizes.
            name=f"{submission.logs.name}-{number % self._at_once}",
            **{
                key if key in (*_SUBMITITS_OWN, "nodes", "cpus_per_task") else f"slurm_{key}": value
                for key, value in settings.items()
                if value is not None
            },
        )
        job = BatchJob(pack, self.cluster.name, submission.logs.parents[1], submission.logs)
        try:
            return str(executor.submit(job).job_id)
        except submitit.core.utils.FailedJobError as error:
            reason = " ".join(str(error).replace("sbatch: error:", "").split())
            raise SlurmError(f"SLURM refused a job, so mend hydra.launcher: {reason}") from error

    def _requests(self, pack: Pack) -> dict[str, Any]:
        tasks, cpus = pack.allocation.tasks, max(pack.allocation.cpus_per_task, self._least_cpus)
        own = dict(self._settings["additional_parameters"])
        dependencies = filter(None, ["singleton", own.pop("dependency", None)])
        path = shlex.quote(environment_for_children()["PYTHONPATH"])
        return {
            "nodes": math.ceil(tasks / max(1, self.cluster.node_cores // cpus)),
            "cpus_per_task": cpus,
            "additional_parameters": own | {"ntasks": tasks, "dependency": ",".join(dependencies)},
            # One task is a plain program, which may launch ranks of its own.
            "srun_args": [f"--cpus-per-task={cpus}", *["--mpi=none"] * (tasks == 1)],
            "setup": [*(self._settings["setup"] or []), f"export PYTHONPATH={path}"],
        }


def _wait_for(submission: Submission, progress: Progress) -> None:
    started, silences = time.monotonic(), 0
    while True:
        try:
            queued, silences = submission.queued(), 0
        except SlurmError:  # a busy controller fails to answer now and then
            if (silences := silences + 1) > _MOST_SILENCES:
                raise
        else:
            if not queued:
                return
            states = Counter(
                f"{job.state.lower()}{f' ({job.reason})' * (job.reason != 'None')}"
                for job in queued
            )
            progress.state("Jobs: " + ", ".join(f"{n} {each}" for each, n in states.items()))
        time.sleep(min(_FIRST_PAUSE + (time.monotonic() - started) / 30, _LONGEST_PAUSE))
