"""AGP's settings, and the memory of a search."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from globopt.errors import UnsuitableError
from globopt.native.memory import GrowingBuffer, Struct
from globopt.shape import Shape
from globopt.solvers import heap
from globopt.solvers.agp import steps
from globopt.solvers.agp.curve import MAX_CELL_BITS, MAX_DIMENSION
from globopt.solvers.agp.position import END, START
from globopt.solvers.agp.rules import INTERVAL
from globopt.solvers.base import Level, Search, Searcher, Task
from globopt.solvers.one_point import ONE_POINT

_DEFAULT_EPS = 0.01
_FLOAT_BITS = 52
_FIRST_CAPACITY = 2048
_WHOLE_CURVE = np.array((*START, *END, math.nan, math.nan), INTERVAL).tobytes()


Reliability = Annotated[float, Field(gt=1, le=1e6)]
Accuracy = Annotated[float, Field(ge=0)]
Depth = Annotated[int, Field(ge=2, le=_FLOAT_BITS)]


class Agp(Searcher):
    name = "agp"

    r: Reliability = 4.5
    """Reliability: how far the search overrates the steepest slope that it has seen."""

    eps: Accuracy | None = None
    """Stop on picking an interval with Δ ≤ eps. None is 0.01, or 0 when there is a target."""

    m: Depth = 10
    """The curve's depth: trials lie on a grid of 2^m cells along each side."""

    asynchronous: bool = False
    """A worker that finishes gets a new point at once, from an interval that no other is in."""

    def levels(self, dimension: int, p: int) -> list[Level]:
        if not self.shape(p).branches:
            return super().levels(dimension, p)
        self.check(dimension)
        return [Level(self, dimension, p, asynchronous=True), ONE_POINT]

    def shape(self, p: int) -> Shape:
        return Shape((p,)) if self.asynchronous and p > 1 else Shape(batch=p)

    def check(self, dimension: int) -> None:
        if dimension > MAX_DIMENSION:
            raise UnsuitableError(f"agp takes at most {MAX_DIMENSION} variables, not {dimension}.")
        if dimension * self.m > MAX_CELL_BITS:
            raise UnsuitableError(
                f"agp needs N·m ≤ {MAX_CELL_BITS}: for {dimension} variables, "
                f"set m to {MAX_CELL_BITS // dimension} or less, not {self.m}."
            )

    def start(self, task: Task) -> Search:
        return _AgpSearch(self, task)


class _AgpSearch(Search):
    ask = steps.ask
    tell = steps.tell

    def __init__(self, settings: Agp, task: Task) -> None:
        # One variable needs no curve: its cells are the floats themselves.
        cell_bits = _FLOAT_BITS if task.dimension == 1 else task.dimension * settings.m
        self.state = Struct(
            steps.STATE,
            dimension=task.dimension,
            depth=settings.m,
            p=task.p,
            reliability=settings.r,
            accurate_length=min(task.accuracy(settings.eps, _DEFAULT_EPS), 1.0) ** task.dimension,
            cell=2.0**-cell_bits,
            fits_a_float=cell_bits <= _FLOAT_BITS,
            splits=np.zeros(task.p, steps.SPLIT),
        )
        self._intervals, self._queue = GrowingBuffer(), GrowingBuffer()
        self.make_room()

    def begin(self) -> None:
        self._intervals.start_with(_WHOLE_CURVE)
        self._queue.start_with(heap.ITEM_ZERO)
        self.state["count"] = self.state["queued"] = 1
        self.state.clear("slope", "origin", "worst", "has_origin", "has_gaps", "is_accurate")

    def make_room(self) -> None:
        capacity = max(2 * (self.state["count"] + self.state["p"]), _FIRST_CAPACITY)
        self.state["intervals"] = self._intervals.reserve(capacity * INTERVAL.itemsize)
        self.state["queue"] = self._queue.reserve(heap.bytes_for(capacity))
        self.state["capacity"] = capacity
