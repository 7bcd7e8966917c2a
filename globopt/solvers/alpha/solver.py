"""α as a solver for one variable. An iteration tries the p highest peaks of the majorant."""

import math

import numpy as np

from globopt.errors import TooManyVariablesError
from globopt.native.arrays import Integers, Matrix, Vector
from globopt.native.compiler import Routine, entry, kernel
from globopt.native.heap import Heap
from globopt.native.struct import Struct
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import Proof, Search, SearchSpec
from globopt.solver_api.status import Status
from globopt.solvers.agp.solver import Accuracy, Reliability
from globopt.solvers.alpha import segment as alpha

_DEFAULT_EPS = 1e-4
# A refined l says little before this many trials.
_LEAST_TRIALS = 16
_SPARE_INTERVALS = 4096


class Alpha(SingleLevelSolver):
    name = "alpha"
    revision = 1

    ceiling: float | None = None
    """−l, for an objective whose negative is in F(a, b, l). None refines it from the trials."""

    r: Reliability = 2.0
    """A refined l lies this many times further from the best value than the trials need."""

    eps: Accuracy | None = None
    """Stop when Q, the error in the value, is at most this. None is 1e-4, or 0 with a target."""

    def check(self, dimension: int) -> None:
        if dimension > 1:
            raise TooManyVariablesError(
                f"alpha takes one variable, not {dimension}, and diagonal is its form for a few"
            )

    def start(self, spec: SearchSpec) -> Search:
        return _AlphaSearch(self, spec)


class _State(Struct):
    segment: alpha.Segment
    eps: float
    untried_ends: int  # a refined l starts from the values at a and then b
    at_a: float
    taken: Integers  # the interval of each point that awaits its value
    xs: Vector  # and the point


@Routine
def _ask(state: _State, points: Matrix, slot: int) -> int:
    if state.untried_ends:
        points[0, 0] = 0.0 if state.untried_ends == 2 else 1.0
        return 1
    segment, count = state.segment, 0
    while count < len(points) and segment.queue.size and (count == 0 or not _is_accurate(state)):
        state.taken[count], x = alpha.take(segment)
        points[count, 0] = state.xs[count] = x
        count += 1
    return count


@Routine
def _tell(state: _State, values: Vector, slot: int) -> Status:
    segment = state.segment
    if state.untried_ends == 2:
        state.at_a, state.untried_ends = alpha.negated(values[0]), 1
    elif state.untried_ends == 1:
        alpha.begin(segment, state.at_a, alpha.negated(values[0]))
        state.untried_ends = 0
    else:
        for row in range(len(values)):
            alpha.split(segment, state.taken[row], state.xs[row], alpha.negated(values[row]))
    if _is_accurate(state):
        return Status.ACCURACY
    has_room = segment.count + len(state.taken) <= len(segment.intervals)
    return Status.RUNNING if has_room else Status.NEEDS_ROOM


@kernel
def _is_accurate(state: _State) -> bool:
    segment = state.segment
    knows_the_floor = alpha.given_floor_holds(segment) or segment.count >= _LEAST_TRIALS
    if not knows_the_floor or segment.best == -math.inf:
        return False
    return alpha.error(segment) <= alpha.tolerance(state.eps, segment.best, segment.worst)


@entry
def _begin(state: _State) -> None:
    alpha.begin(state.segment, math.nan, math.nan)
    state.untried_ends = 2 if math.isnan(state.segment.given_floor) else 0


@entry
def _error(state: _State) -> float:
    return alpha.error(state.segment)


class _AlphaSearch(Search):
    ask = _ask
    tell = _tell

    def __init__(self, settings: Alpha, spec: SearchSpec) -> None:
        floor = math.nan if settings.ceiling is None else -settings.ceiling
        self.state: _State = _State(
            segment=alpha.Segment(given_floor=floor, reliability=settings.r, queue=Heap()),
            eps=spec.accuracy(settings.eps, _DEFAULT_EPS),
            taken=np.zeros(spec.p, np.int64),
            xs=np.zeros(spec.p),
        )
        self.make_room()
        self._begin, self._error = _begin.bound(self.state), _error.bound(self.state)

    def begin(self) -> None:
        self._begin()

    def make_room(self) -> None:
        segment = self.state.segment
        capacity = 2 * (segment.count + len(self.state.taken)) + _SPARE_INTERVALS
        segment.intervals.reserve(capacity)
        segment.queue.reserve(capacity)

    def proof(self) -> Proof | None:
        segment = self.state.segment
        if not alpha.given_floor_holds(segment) or segment.best == -math.inf:
            return None
        return Proof(lower_bound=float(-segment.best - self._error()))
