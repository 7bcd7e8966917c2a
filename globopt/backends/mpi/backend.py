"""Use the ranks that `mpiexec` or `srun` has started, or else launch them."""

from collections.abc import Callable
from functools import partial

from globopt.backends.base import Backend, Executor, Result, available_cores
from globopt.backends.mpi.environment import launched_ranks
from globopt.backends.mpi.executor import RankExecutor, ranks_for, threads_of_ranks
from globopt.backends.mpi.mpiexec import LaunchedExecutor, find_mpiexec
from globopt.backends.mpi.world import world
from globopt.backends.serial import SerialExecutor
from globopt.cores import has_a_core_each
from globopt.errors import UnsuitableError
from globopt.topology import Topology

_MOST_RANKS_TO_LAUNCH = 256


class Mpi(Backend):
    name = "mpi"
    revision = 1
    max_workers = 100_000

    def check_installed(self) -> None:
        if not launched_ranks():
            find_mpiexec()

    def cores(self) -> int:
        return world().cores if launched_ranks() else super().cores()

    def workers(self, topology: Topology, *, waits: bool, cores: int | None = None) -> int:
        workers = super().workers(topology, waits=waits, cores=cores)
        needed = ranks_for(topology.on(workers), workers)
        if launched_ranks() and needed > world().size:
            raise UnsuitableError(
                f"This run needs {needed} ranks, and the job has {world().size}: "
                f"start it with -n {needed}, or without a launcher."
            )
        if not launched_ranks() and needed > _MOST_RANKS_TO_LAUNCH:
            raise UnsuitableError(
                f"globopt launches at most {_MOST_RANKS_TO_LAUNCH} ranks, not {needed}: "
                "start it under mpiexec, or use the virtual backend."
            )
        # The job may have cores enough, and yet have pinned several workers to one of them.
        while launched_ranks() and not waits and workers > 1 and _would_share(topology, workers):
            workers = min(workers - 1, topology.batch, world().size)
        return workers

    def caveat(self, topology: Topology, workers: int) -> str | None:
        is_pinned = launched_ranks() and any(rank.is_pinned for rank in world().placements)
        if not is_pinned or workers >= topology.width:
            return None
        return (
            "The ranks are pinned to fewer cores than their trials need, so the time is modelled. "
            "To measure it, give mpiexec --bind-to none (with Intel MPI, -genv I_MPI_PIN=0), "
            "or give srun more --cpus-per-task."
        )

    def tasks(self, topology: Topology) -> tuple[int, int]:
        return ranks_for(topology, topology.width), (
            topology.child.width if topology.is_flat else topology.batch if topology.branches else 1
        )

    def executor(self, topology: Topology, workers: int) -> Executor:
        if workers == 1:
            return SerialExecutor()
        if launched_ranks():
            return RankExecutor(topology, workers)
        start_executor, stays_here = (
            partial(RankExecutor, topology, workers),
            workers <= available_cores(),
        )
        return LaunchedExecutor(ranks_for(topology, workers), start_executor, stays_here=stays_here)

    def collectively(self, work: Callable[[], Result]) -> Result:
        return world().run(work) if launched_ranks() else work()


def _would_share(topology: Topology, workers: int) -> bool:
    threads = threads_of_ranks(topology.on(workers), workers)
    return not has_a_core_each(world().placements[: len(threads)], threads)
