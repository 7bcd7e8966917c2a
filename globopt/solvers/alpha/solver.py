"""α as a solver for one variable. Each iteration tries the p gaps where the majorant is highest."""

import math

import numpy as np

from globopt.errors import TooManyVariablesError
from globopt.native import heap
from globopt.native.compiler import Routine, entry
from globopt.native.intrinsics import Address, doubles_at, integers_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, GrowingBuffer, Struct, layout
from globopt.solver_api.base import SingleLevelSolver
from globopt.solver_api.search import Proof, Search, SearchSpec
from globopt.solver_api.status import Status
from globopt.solvers.agp.solver import Accuracy, Reliability
from globopt.solvers.alpha import segment as alpha
from globopt.solvers.alpha.segment import GAP, SEGMENT

_DEFAULT_EPS = 1e-4
# A refined l says little before this many trials.
_LEAST_TRIALS = 16

_STATE = layout(
    segment=ADDRESS,
    p=INTEGER,
    eps=DOUBLE,
    capacity=INTEGER,
    ends_left=INTEGER,  # still to try: a refined l starts from them
    at_a=DOUBLE,
    numbers=ADDRESS,  # of the gaps that are taken
    xs=ADDRESS,
)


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


@Routine
def _ask(address: Address, points: Address, limit: int, slot: int) -> int:
    state = record_at(address, _STATE)
    segment, count = record_at(state.segment, SEGMENT), 0
    if state.ends_left:
        doubles_at(points)[0] = 2 - state.ends_left
        return 1
    while count < limit and segment.queued and (count == 0 or not _is_accurate(address)):
        integers_at(state.numbers)[count], x = alpha.take(segment)
        doubles_at(points)[count] = doubles_at(state.xs)[count] = x
        count += 1
    return count


@Routine
def _tell(address: Address, values: Address, count: int, slot: int) -> int:
    state = record_at(address, _STATE)
    segment = record_at(state.segment, SEGMENT)
    for row in range(count):
        value = alpha.negated(doubles_at(values)[row])
        if state.ends_left == 2:
            state.at_a = value
        elif state.ends_left == 1:
            alpha.begin(segment, state.at_a, value)
        else:
            number, x = integers_at(state.numbers)[row], doubles_at(state.xs)[row]
            alpha.insert(segment, number, x, value)
    state.ends_left = max(0, state.ends_left - 1)
    if _is_accurate(address):
        return Status.ACCURACY.value
    has_room = segment.count + state.p <= state.capacity
    return Status.RUNNING.value if has_room else Status.NEEDS_ROOM.value


@entry
def _is_accurate(address: Address) -> bool:
    state = record_at(address, _STATE)
    segment = record_at(state.segment, SEGMENT)
    is_informed = segment.given <= segment.fit or segment.count >= _LEAST_TRIALS
    if not is_informed or segment.best == -math.inf:
        return False
    return alpha.error(segment) <= alpha.tolerance(state.eps, segment.best, segment.worst)


@entry
def _begin(segment: Address) -> None:
    alpha.begin(record_at(segment, SEGMENT), math.nan, math.nan)


@entry
def _error(segment: Address) -> float:
    return alpha.error(record_at(segment, SEGMENT))


class _AlphaSearch(Search):
    ask = _ask
    tell = _tell

    def __init__(self, settings: Alpha, spec: SearchSpec) -> None:
        given = math.nan if settings.ceiling is None else -settings.ceiling
        self._segment = Struct(SEGMENT, given=given, reliability=settings.r)
        self.state = Struct(
            _STATE,
            segment=self._segment,
            p=spec.p,
            eps=spec.accuracy(settings.eps, _DEFAULT_EPS),
            numbers=np.zeros(spec.p, np.int64),
            xs=np.zeros(spec.p),
        )
        self._gaps, self._queue = GrowingBuffer(), GrowingBuffer()
        self.make_room()
        self.begin()
        _error(self._segment.address)  # compiles it

    def begin(self) -> None:
        _begin(self._segment.address)
        self.state["ends_left"] = 2 * math.isnan(self._segment["given"])

    def make_room(self) -> None:
        capacity = self.state["capacity"] = 2 * (self._segment["count"] + self.state["p"]) + 4096
        self._segment["gaps"] = self._gaps.reserve(capacity * GAP.itemsize)
        self._segment["queue"] = self._queue.reserve(heap.bytes_for(capacity))

    def proof(self) -> Proof | None:
        segment = self._segment
        if not segment["given"] <= segment["fit"] < math.inf:
            return None
        return Proof(lower_bound=-segment["best"] - _error(segment.address))
