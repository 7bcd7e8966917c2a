"""One command's jobs, as anyone can find them later: by a name in the queue, and a folder."""

import json
import re
import shutil
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from globopt.files import write_atomically
from globopt.launchers.slurm import commands
from globopt.launchers.slurm.nodes import JobResources


class SubmittedJob(NamedTuple):
    """What a job was submitted with. It is kept until the job has done its work."""

    signature: str
    resources: JobResources
    problems: dict[str, list[int]]


@dataclass(frozen=True)
class Submission:
    logs: Path

    @staticmethod
    def all_in(results_dir: Path) -> list["Submission"]:
        return [Submission(path) for path in sorted(results_dir.glob("jobs/globopt-*"))]

    def queued(self) -> list[commands.QueuedJob]:
        return commands.queued(self.prefix)

    def still_queued(self) -> str:
        """A sentence that names the jobs still in the queue, or nothing."""
        ids = ", ".join(job.id for job in self.queued() if job.state != "COMPLETING")
        return f"Still in the queue: job {ids}." * bool(ids)

    @property
    def prefix(self) -> str:
        """What the names of its jobs start with."""
        return f"{self.logs.name}-"

    def submitted(self, job_id: str) -> SubmittedJob | None:
        """From the job's `.ticket` file, unless that is gone or damaged."""
        try:
            signature, resources, problems = json.loads(
                (self.logs / f"{job_id}.ticket").read_bytes()
            )
            return SubmittedJob(signature, JobResources(*resources), problems)
        except (OSError, ValueError, TypeError):
            return None

    def save_submitted(self, job_id: str, submitted: SubmittedJob) -> None:
        write_atomically(self.logs / f"{job_id}.ticket", json.dumps(submitted).encode())

    def save_error(self, job_id: str, text: str) -> None:
        write_atomically(self.logs / f"{job_id}.error", text.encode(errors="replace"))

    def drop_error(self, job_id: str) -> None:
        (self.logs / f"{job_id}.error").unlink(missing_ok=True)

    def count_timeout(self, job_id: str) -> int:
        """How often the job has now run out of time."""
        with (self.logs / f"{job_id}.timeouts").open("ab") as counter:
            counter.write(b".")
            return counter.tell()

    def close(self, job_ids: Collection[str]) -> None:
        """Stop tracking these jobs: they no longer count as unfinished or as failed."""
        for job_id in job_ids:
            (self.logs / f"{job_id}.ticket").unlink(missing_ok=True)
            self.drop_error(job_id)

    def unfinished(self) -> list[str]:
        """The jobs that have left the queue with work undone."""
        try:
            waiting = {job.id for job in self.queued()}
            files = [*self.logs.glob("*.error"), *self.logs.glob("*.ticket")]
        except commands.SlurmError:  # the folder may have been copied from the cluster
            waiting, files = set(), list(self.logs.glob("*.error"))
        return sorted({path.stem for path in files} - waiting)

    def errors(self) -> list[str]:
        """Why its jobs gave up."""
        return list(dict.fromkeys(map(self._error_of, self.unfinished())))

    def remove_logs(self) -> None:
        """Each job leaves several files, and a cluster's quota counts them."""
        shutil.rmtree(self.logs, ignore_errors=True)

    def _error_of(self, job_id: str) -> str:
        with suppress(FileNotFoundError):
            return (self.logs / f"{job_id}.error").read_text("utf-8", "replace")
        with suppress(FileNotFoundError, IndexError):
            log = (self.logs / f"{job_id}_0_log.err").read_text("utf-8", "replace")
            # srun's first error is nearest to the cause, and the rest tell of the clearing up.
            own = re.findall(r"(?m)^(?!srun:|submitit )\S.*", log)[-1:]
            return f"Its log says: {(own or re.findall('srun: error.*', log))[0]}"
        return "It was cancelled, or could not start. The nodes must see the results folder."
