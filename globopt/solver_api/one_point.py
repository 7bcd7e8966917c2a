"""The search over no variables, which is one trial."""

from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine
from globopt.native.struct import Struct
from globopt.solver_api.base import Level, SingleLevelSolver
from globopt.solver_api.search import Search, SearchSpec
from globopt.solver_api.status import Status


@Routine
def _ask(state: Struct, points: Matrix, slot: int) -> int:
    return 1


@Routine
def _tell(state: Struct, values: Vector, slot: int) -> Status:
    return Status.EXHAUSTED


class _OnePointSearch(Search):
    ask = _ask
    tell = _tell
    state = Struct()

    def begin(self) -> None:
        pass


class _OnePoint(SingleLevelSolver):
    def start(self, spec: SearchSpec) -> Search:
        return _OnePointSearch()


ONE_POINT = Level(_OnePoint(), variables=0)
