"""The diagonal method's settings, and the memory of a search."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from globopt.errors import TooManyVariablesError, UnsuitableError
from globopt.native.heap import Heap
from globopt.settings import Uses
from globopt.solver_api.base import Level, SingleLevelSolver
from globopt.solver_api.search import Search, SearchSpec
from globopt.solvers.agp.solver import Accuracy, Reliability
from globopt.solvers.alpha.segment import Interval, Segment
from globopt.solvers.alpha.solver import Alpha
from globopt.solvers.diagonal import steps
from globopt.solvers.diagonal.boxes import UNTRIED, Box, Partition

_DEFAULT_EPS = 1e-8
_PARTS_PER_WORKER = 2
_SPARE_BOXES = 1024
_MAX_DIMENSION, _MAX_WORKERS = 1000, 10_000


class Diagonal(SingleLevelSolver):
    """p is the number of workers."""

    name = "diagonal"
    revision = 1

    trials: Annotated[int, Field(ge=1, le=1000)] = 3
    """Of α on each diagonal, beside those at its ends."""

    r: Reliability = 4.0
    """l lies this many times further from the diagonal's best value than its trials need."""

    eps: Accuracy | None = None
    """Drop a box that would better the record by no more. None is 1e-8, or 0 with a target."""

    prune_from: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """The first iteration that drops boxes. None waits for 16·2^N boxes, and for at most 4,096."""

    parts_from: Literal["several", "one"] = "several"
    """An iteration's 2p parts come from the p boxes of greatest Q, or all from the first."""

    def uses(self) -> Uses:
        return [*super().uses(), Alpha]

    def levels(self, dimension: int, p: int) -> list[Level]:
        if dimension > _MAX_DIMENSION:
            raise TooManyVariablesError(
                f"diagonal takes at most {_MAX_DIMENSION:,} variables, not {dimension:,}"
            )
        if p > _MAX_WORKERS:
            raise UnsuitableError(f"diagonal takes at most {_MAX_WORKERS:,} workers, not {p:,}.")
        return [Level(self, dimension)]

    def start(self, spec: SearchSpec) -> Search:
        return _DiagonalSearch(self, spec)


class _DiagonalSearch(Search):
    ask = steps.ask
    tell = steps.tell

    def __init__(self, settings: Diagonal, spec: SearchSpec) -> None:
        parts = _PARTS_PER_WORKER * spec.p
        self._first_boxes, self._first_corners = _slabs(parts, spec.dimension)
        self._first_parts = np.arange(parts)
        self.state: steps.State = steps.State(
            trials=settings.trials,
            eps=spec.accuracy(settings.eps, _DEFAULT_EPS),
            prune_from=settings.prune_from or math.ceil(16 * 2 ** min(spec.dimension, 8) / spec.p),
            cuts_one_box=settings.parts_from == "one",
            record_point=np.zeros(spec.dimension),
            partition=Partition(corners=np.zeros((0, 2, spec.dimension))),
            queue=Heap(),
            parts=np.zeros(parts, np.int64),
            workers=np.zeros(spec.p, steps.Worker.dtype),
            diagonals=_segments(settings, spec.p),
        )
        self.make_room()

    def begin(self) -> None:
        state, partition, count = self.state, self.state.partition, len(self._first_parts)
        partition.boxes.numpy[:count] = self._first_boxes
        partition.corners.numpy[:count] = self._first_corners
        state.parts.numpy[:] = self._first_parts
        partition.count = state.part_count = count
        state.iteration, state.record, state.worst = 1, -math.inf, math.inf
        state.queue.size = state.next_part = state.next_review = 0
        state.workers.numpy["is_busy"] = False

    def make_room(self) -> None:
        partition = self.state.partition
        capacity = 2 * (partition.count + len(self.state.parts)) + _SPARE_BOXES
        partition.boxes.reserve(capacity)
        partition.corners.reserve(capacity)
        self.state.queue.reserve(capacity)


def _segments(settings: Diagonal, count: int) -> list[Segment]:
    room = settings.trials + 1
    return [
        Segment(
            given_floor=math.nan,
            reliability=settings.r,
            intervals=intervals,
            queue=Heap.with_room_for(room),
        )
        for intervals in np.zeros((count, room), Interval.dtype)
    ]


def _slabs(count: int, dimension: int) -> tuple[np.ndarray, np.ndarray]:
    """The boxes and their corners, when the cube is cut evenly across its first side."""
    boxes = np.zeros(count, Box.dtype)
    boxes["at_lower"] = boxes["at_upper"] = UNTRIED
    lower, upper = np.zeros((count, dimension)), np.ones((count, dimension))
    edges = np.linspace(0, 1, count + 1)
    lower[:, 0], upper[:, 0] = edges[:-1], edges[1:]
    return boxes, np.stack([lower, upper], axis=1)
