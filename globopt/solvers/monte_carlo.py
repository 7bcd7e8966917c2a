"""Algorithm 1 of the Lipetsk slides: the best of many uniformly random points."""

from typing import Annotated

from pydantic import Field

from globopt.native import random
from globopt.native.compiler import Routine
from globopt.native.intrinsics import Address, doubles_at, record_at
from globopt.native.memory import INTEGER, Struct, layout
from globopt.solver_api.base import Search, SearchSpec, SingleLevelSolver, Status

_STATE = layout(random=INTEGER, dimension=INTEGER, left=INTEGER)


class MonteCarlo(SingleLevelSolver):
    name = "monte_carlo"
    revision = 1
    ignores_values = True

    points: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """How many to try. None is the slides' 100,000, or no limit with a target."""

    def start(self, spec: SearchSpec) -> Search:
        return _MonteCarloSearch(spec, spec.length(self.points, 100_000))


@Routine
def _ask(address: Address, points: Address, limit: int, slot: int) -> int:
    state = record_at(address, _STATE)
    count: int = min(limit, state.left)
    for place in range(count * state.dimension):
        doubles_at(points)[place] = random.uniform(state)
    return count


@Routine
def _tell(address: Address, values: Address, count: int, slot: int) -> int:
    state = record_at(address, _STATE)
    state.left -= count
    return Status.RUNNING.value if state.left else Status.EXHAUSTED.value


class _MonteCarloSearch(Search):
    ask = _ask
    tell = _tell

    def __init__(self, spec: SearchSpec, points: int) -> None:
        self._start = random.state_for(spec.seed), points
        self.state = Struct(_STATE, dimension=spec.dimension)

    def begin(self) -> None:
        self.state["random"], self.state["left"] = self._start
