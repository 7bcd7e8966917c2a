"""One command's jobs, as anyone can find them later: by a name in the queue, and a folder."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from globopt.launchers.slurm import commands


@dataclass(frozen=True)
class Submission:
    logs: Path

    @staticmethod
    def all_in(results_dir: Path) -> list["Submission"]:
        return [Submission(path) for path in sorted(results_dir.glob("jobs/globopt-*"))]

    def queued(self) -> list[commands.Queued]:
        return commands.queued(f"{self.logs.name}-")

    def errors(self) -> list[str]:
        """What its jobs said as they gave up."""
        texts = (path.read_text("utf-8", "replace") for path in sorted(self.logs.glob("*.error")))
        return list(dict.fromkeys(texts))

    def forget(self) -> None:
        """Each job leaves several files, and a cluster's quota counts them."""
        shutil.rmtree(self.logs, ignore_errors=True)
