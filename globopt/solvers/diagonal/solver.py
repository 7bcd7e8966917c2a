"""The diagonal method's settings, and the memory of a search."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from globopt.errors import TooManyVariablesError, UnsuitableError
from globopt.native import heap
from globopt.native.memory import GrowingBuffer, Struct, address_of
from globopt.settings import Uses
from globopt.solver_api.base import Level, Search, SearchSpec, SingleLevelSolver
from globopt.solvers.agp.solver import Accuracy, Reliability
from globopt.solvers.alpha.segment import GAP, SEGMENT
from globopt.solvers.alpha.solver import Alpha
from globopt.solvers.diagonal import steps
from globopt.solvers.diagonal.boxes import BOX, UNTRIED

_DEFAULT_EPS = 1e-8
_PARTS_PER_WORKER = 2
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
        return [Level(self, dimension, p)]

    def start(self, spec: SearchSpec) -> Search:
        return _DiagonalSearch(self, spec)


class _DiagonalSearch(Search):
    ask = steps.ask
    tell = steps.tell

    def __init__(self, settings: Diagonal, spec: SearchSpec) -> None:
        p, gaps = spec.p, settings.trials + 1
        self._segments, self._workers = np.zeros(p, SEGMENT), np.zeros(p, steps.WORKER)
        self._gaps = np.zeros((p, gaps), GAP)
        self._queues = np.zeros((p, heap.bytes_for(gaps)), np.uint8)
        self._segments["given"], self._segments["reliability"] = math.nan, settings.r
        self._segments["gaps"], self._segments["queue"] = _rows(self._gaps), _rows(self._queues)
        self._workers["segment"] = _rows(self._segments)
        self._parts = np.zeros(_PARTS_PER_WORKER * p, np.int64)
        self._first_parts = _slabs(len(self._parts), spec.dimension)
        self.state = Struct(
            steps.STATE,
            dimension=spec.dimension,
            p=p,
            trials=settings.trials,
            eps=spec.accuracy(settings.eps, _DEFAULT_EPS),
            prune_from=settings.prune_from or math.ceil(16 * 2 ** min(spec.dimension, 8) / p),
            box_bytes=self._first_parts.itemsize,
            record_point=np.zeros(spec.dimension),
            parts=self._parts,
            most_parts=len(self._parts),
            cuts_one_box=settings.parts_from == "one",
            workers=self._workers,
        )
        self._boxes, self._queue = GrowingBuffer(), GrowingBuffer()
        self.make_room()

    def begin(self) -> None:
        self._boxes.start_with(self._first_parts.tobytes())
        self._parts[:], self._workers["is_busy"] = np.arange(len(self._parts)), False
        self.state["count"] = self.state["part_count"] = len(self._parts)
        self.state["iteration"], self.state["record"], self.state["worst"] = 1, -math.inf, math.inf
        self.state.clear("queued", "dealt", "next_review")

    def make_room(self) -> None:
        capacity = self.state["capacity"] = 2 * (self.state["count"] + len(self._parts)) + 1024
        self.state["boxes"] = self._boxes.reserve(capacity * self.state["box_bytes"])
        self.state["queue"] = self._queue.reserve(heap.bytes_for(capacity))


def _slabs(count: int, dimension: int) -> np.ndarray:
    """The cube, cut evenly across its first side."""
    corner = (np.float64, (dimension,))
    slabs = np.zeros(count, [*BOX.descr, ("lower", *corner), ("upper", *corner)])
    slabs["at_lower"] = slabs["at_upper"] = UNTRIED
    slabs["upper"] = 1
    edges = np.linspace(0, 1, count + 1)
    slabs["lower"][:, 0], slabs["upper"][:, 0] = edges[:-1], edges[1:]
    return slabs


def _rows(array: np.ndarray) -> np.ndarray:
    """The address of each."""
    return address_of(array) + array.strides[0] * np.arange(len(array))
