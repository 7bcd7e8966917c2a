"""AGP's settings, and the memory of a search."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from globopt.errors import UnsuitableError
from globopt.native.memory import GrowingBuffer, Struct
from globopt.solvers import heap
from globopt.solvers.agp import steps
from globopt.solvers.agp.curve import MAX_CELL_BITS, MAX_DIMENSION
from globopt.solvers.agp.position import END, START
from globopt.solvers.agp.rules import INTERVAL
from globopt.solvers.base import Search, Solver, Task

_DEFAULT_EPS = 0.01
_FLOAT_BITS = 52
_FIRST_CAPACITY = 40_000


class Agp(Solver):
    name = "agp"

    r: Annotated[float, Field(gt=1, le=1e6)] = 4.5
    """Reliability: how far the search overrates the steepest slope that it has seen."""

    eps: Annotated[float, Field(ge=0)] | None = None
    """Stop on picking an interval with Δ ≤ eps. None is 0.01, or 0 when there is a target."""

    m: Annotated[int, Field(ge=2, le=_FLOAT_BITS)] = 10
    """The curve's depth: trials lie on a grid of 2^m cells along each side."""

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
        default_eps = _DEFAULT_EPS if task.stops_itself else 0.0
        eps = default_eps if settings.eps is None else settings.eps
        # One variable needs no curve: its cells are the floats themselves.
        cell_bits = _FLOAT_BITS if task.dimension == 1 else task.dimension * settings.m
        self.state = Struct(
            steps.STATE,
            dimension=task.dimension,
            depth=settings.m,
            p=task.p,
            reliability=settings.r,
            accurate_length=min(eps, 1.0) ** task.dimension,
            cell=2.0**-cell_bits,
            fits_a_float=cell_bits <= _FLOAT_BITS,
            splits=np.zeros(task.p, steps.SPLIT),
            count=1,
            queued=1,  # fresh memory is zeros, which is a heap that holds interval 0
        )
        whole_curve = np.array((*START, *END, math.nan, math.nan), INTERVAL)
        self._intervals = GrowingBuffer(whole_curve.tobytes())
        self._queue = GrowingBuffer()
        self.make_room()

    def make_room(self) -> None:
        capacity = max(2 * (self.state["count"] + self.state["p"]), _FIRST_CAPACITY)
        self.state["intervals"] = self._intervals.reserve(capacity * INTERVAL.itemsize)
        self.state["queue"] = self._queue.reserve(heap.bytes_for(capacity))
        self.state["capacity"] = capacity
