"""Use the ranks that `mpiexec` or `srun` has started, or else launch them."""

from collections.abc import Callable
from functools import partial

from globopt.backends.base import Backend, Result, Team
from globopt.backends.mpi.launcher import LaunchedTeam, find_mpiexec
from globopt.backends.mpi.team import RankTeam, ranks_for
from globopt.backends.serial import Alone
from globopt.backends.world import world
from globopt.errors import UnsuitableError
from globopt.launched import launched_ranks
from globopt.shape import Shape

_MOST_RANKS_TO_LAUNCH = 256


class Mpi(Backend):
    name = "mpi"
    max_workers = 100_000

    def check_installed(self) -> None:
        if not launched_ranks():
            find_mpiexec()

    def cores(self) -> int:
        return world().cores if launched_ranks() else super().cores()

    def workers(self, shape: Shape, *, waits: bool, cores: int | None = None) -> int:
        workers = super().workers(shape, waits=waits, cores=cores)
        needed = ranks_for(shape.on(workers), workers)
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
        return workers

    def tasks(self, shape: Shape) -> tuple[int, int]:
        return ranks_for(shape, shape.width), (
            shape.child.width if shape.is_flat else shape.batch if shape.branches else 1
        )

    def team(self, shape: Shape, workers: int) -> Team:
        if workers == 1:
            return Alone()
        if launched_ranks():
            return RankTeam(shape, workers)
        return LaunchedTeam(ranks_for(shape, workers), partial(RankTeam, shape, workers))

    def collectively(self, work: Callable[[], Result]) -> Result:
        return world().run(work) if launched_ranks() else work()
