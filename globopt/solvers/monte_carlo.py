"""Algorithm 1 of the Lipetsk slides: the best of many uniformly random points."""

from typing import Annotated

from pydantic import Field

from globopt.native import random
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine
from globopt.native.struct import Struct
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import Search, SearchSpec
from globopt.solver_api.status import Status


class MonteCarlo(SingleLevelSolver):
    name = "monte_carlo"
    revision = 1
    ignores_values = True

    points: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """How many to try. None is the slides' 100,000, or no limit with a target."""

    def start(self, spec: SearchSpec) -> Search:
        return _MonteCarloSearch(spec, spec.length(self.points, 100_000))


class _State(Struct):
    generator: random.Generator
    left: int


@Routine
def _ask(state: _State, points: Matrix, slot: int) -> int:
    count = min(len(points), state.left)
    for row in range(count):
        for axis in range(points.shape[1]):
            points[row, axis] = random.uniform(state.generator)
    return count


@Routine
def _tell(state: _State, values: Vector, slot: int) -> Status:
    state.left -= len(values)
    return Status.RUNNING if state.left else Status.EXHAUSTED


class _MonteCarloSearch(Search):
    ask = _ask
    tell = _tell

    def __init__(self, spec: SearchSpec, points: int) -> None:
        self._start = random.word_for(spec.seed), points
        self.state: _State = _State(generator=random.Generator())

    def begin(self) -> None:
        self.state.generator.word, self.state.left = self._start
