"""The multistep scheme of Antonova's report: the nested scheme with one variable to a level.

Each level is AGP on a segment, but tries the two ends first and stops at a set number of points.
"""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from globopt.errors import TooManyVariablesError
from globopt.native.compiler import Routine
from globopt.native.intrinsics import Address, call_for_integer, doubles_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, Struct, layout
from globopt.settings import Uses
from globopt.solver_api.base import BoxSolver, Level, Search, SearchSpec, SingleLevelSolver, Status
from globopt.solvers.agp import steps
from globopt.solvers.agp.solver import Accuracy, Agp, Reliability
from globopt.solvers.nested import MOST_LEVELS

_STATE = layout(
    agp=ADDRESS, ask=ADDRESS, tell=ADDRESS, points=INTEGER, made=INTEGER, at_start=DOUBLE
)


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
        return [*[Level(line, 1, 1)] * (dimension - 1), Level(line, 1, p)]


class _Line(SingleLevelSolver):
    scheme: Multistep

    def resolution(self, sides: Sequence[float]) -> float:
        return self._agp(sides).resolution(sides)

    def start(self, spec: SearchSpec) -> Search:
        return _LineSearch(self._agp(spec.sides).start(spec), self.scheme.points)

    def _agp(self, sides: Sequence[float]) -> Agp:
        return Agp(r=self.scheme.r, eps=self.scheme.eps / max(1.0, sides[0]))


@Routine
def _ask(address: Address, points: Address, limit: int, slot: int) -> int:
    state = record_at(address, _STATE)
    if state.made >= 2:
        limit = min(limit, state.points - state.made)
        return int(call_for_integer(state.ask, (state.agp, points, limit, slot)))
    count: int = min(limit, 2 - state.made)
    for row in range(count):
        doubles_at(points)[row] = state.made + row
    return count


@Routine
def _tell(address: Address, values: Address, count: int, slot: int) -> int:
    state = record_at(address, _STATE)
    if state.made == 0:
        state.at_start = doubles_at(values)[0]
    state.made += count
    if state.made > 2:
        status: int = call_for_integer(state.tell, (state.agp, values, count, slot))
        is_full = state.made == state.points and status != Status.ACCURACY.value
        return Status.EXHAUSTED.value if is_full else status
    if state.made == 2:
        steps.take_the_ends(state.agp, state.at_start, doubles_at(values)[count - 1])
    return Status.RUNNING.value


class _LineSearch(Search):
    ask = _ask
    tell = _tell

    def __init__(self, agp: Search, points: int) -> None:
        self._agp = agp
        self.state = Struct(
            _STATE, agp=agp.state, ask=agp.ask.address, tell=agp.tell.address, points=points
        )

    def begin(self) -> None:
        self._agp.begin()
        self.state.clear("made")

    def make_room(self) -> None:
        self._agp.make_room()
