"""What runs on the nodes."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from globopt.errors import InputError, WorkerDiedError
from globopt.files import write_atomically
from globopt.launched import launched_ranks
from globopt.launchers.packs import Pack
from globopt.launchers.slurm.commands import may_share_cores
from globopt.store.folder import ResultsFolder
from globopt.store.records import Failure, Result


@dataclass(frozen=True)
class BatchJob:
    pack: Pack
    machine: str
    results_dir: Path
    logs: Path

    def __call__(self) -> None:
        """Every task calls it. Several are the ranks of one MPI job, of which rank 0 leads."""
        os.environ["GLOBOPT_MACHINE"] = self.machine
        try:
            if launched_ranks() > 1:
                from globopt.backends.world import world

                world().run(self._solve)
            else:
                self._solve()
        except (InputError, WorkerDiedError, OSError) as error:
            write_atomically(self.logs / f"{os.environ['SLURM_JOB_ID']}.error", str(error).encode())
            raise SystemExit(f"Error: {error}") from None

    def checkpoint(self) -> Any:
        """submitit requeues this near the time limit. All that it has solved is stored already."""
        from submitit.helpers import DelayedSubmission

        return DelayedSubmission(self)

    def _solve(self) -> None:
        folder = ResultsFolder(self.results_dir, print)
        self.pack.solve(folder, _log, shared_cores=may_share_cores())


def _log(label: str, record: Result | Failure) -> None:
    outcome = record.stop if isinstance(record, Result) else record.error
    print(f"{label}, problem {record.instance}: {outcome}")
