"""The search over no variables, which is one trial."""

from globopt.native.compiler import Routine
from globopt.native.intrinsics import Address
from globopt.native.memory import INTEGER, Struct, layout
from globopt.solver_api.base import Level, Search, SearchSpec, SingleLevelSolver, Status


@Routine
def _ask(state: Address, points: Address, limit: int, slot: int) -> int:
    return 1


@Routine
def _tell(state: Address, values: Address, count: int, slot: int) -> int:
    return Status.EXHAUSTED.value


class _OnePointSearch(Search):
    ask = _ask
    tell = _tell
    state = Struct(layout(unused=INTEGER))

    def begin(self) -> None:
        pass


class _OnePoint(SingleLevelSolver):
    def start(self, spec: SearchSpec) -> Search:
        return _OnePointSearch()


ONE_POINT = Level(_OnePoint(), variables=0, p=1)
