"""The multistep scheme of Antonova's report: the nested scheme with one variable to a level.

Each level is AGP on a segment, but tries the two ends first and stops at a set number of points.
"""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from globopt.errors import TooManyVariablesError
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine
from globopt.native.struct import Struct
from globopt.settings import Uses
from globopt.solver_api.base import BoxSolver, Level, SingleLevelSolver
from globopt.solver_api.search import Ask, Search, SearchSpec, Tell
from globopt.solver_api.status import Status
from globopt.solvers.agp import steps
from globopt.solvers.agp.solver import Accuracy, Agp, Reliability
from globopt.solvers.nested import MOST_LEVELS


class Multistep(BoxSolver):
    name = "multistep"
    revision = 1

    r: Reliability = 2.0

    eps: Accuracy = 0.001
    """ε, in the variable's own units. Along a side shorter than 1 it is a share of the side."""

    points: Annotated[int, Field(ge=3, le=10**9)] = 1000
    """The most that one search over one variable tries."""

    def uses(self) -> Uses:
        return [*super().uses(), Agp]

    def levels(self, dimension: int, p: int) -> list[Level]:
        if dimension > MOST_LEVELS:
            raise TooManyVariablesError(
                f"multistep takes at most {MOST_LEVELS} variables, not {dimension}"
            )
        line = _Line(scheme=self, refine=self.refine)
        return [Level(line, 1)] * dimension


class _Line(SingleLevelSolver):
    scheme: Multistep

    def resolution(self, sides: Sequence[float]) -> float:
        return self._agp(sides).resolution(sides)

    def start(self, spec: SearchSpec) -> Search:
        return _LineSearch(self._agp(spec.sides).start(spec), self.scheme.points)

    def _agp(self, sides: Sequence[float]) -> Agp:
        return Agp(r=self.scheme.r, eps=self.scheme.eps / max(1.0, sides[0]))


class _State(Struct):
    agp: steps.State
    ask: Ask
    tell: Tell
    most_points: int
    made: int
    at_start: float


@Routine
def _ask(state: _State, points: Matrix, slot: int) -> int:
    if state.made >= 2:
        return state.ask(points[: min(len(points), state.most_points - state.made)], slot)
    count = min(len(points), 2 - state.made)
    for row in range(count):
        points[row, 0] = state.made + row
    return count


@Routine
def _tell(state: _State, values: Vector, slot: int) -> Status:
    if state.made == 0:
        state.at_start = values[0]
    state.made += len(values)
    if state.made > 2:
        status = state.tell(values, slot)
        is_full = state.made == state.most_points and status != Status.ACCURACY
        return Status.EXHAUSTED if is_full else status
    if state.made == 2:
        steps.take_the_ends(state.agp, state.at_start, values[len(values) - 1])
    return Status.RUNNING


class _LineSearch(Search):
    ask = _ask
    tell = _tell

    def __init__(self, agp: Search, points: int) -> None:
        self._agp, (ask, tell) = agp, agp.routines()
        self.state = _State(agp=agp.state, ask=ask, tell=tell, most_points=points)

    def begin(self) -> None:
        self._agp.begin()
        self.state.made = 0

    def make_room(self) -> None:
        self._agp.make_room()
