"""AGP's settings, and the memory of a search."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from globopt.errors import TooManyVariablesError
from globopt.native.heap import Heap
from globopt.solver_api.base import Level, SingleLevelSolver
from globopt.solver_api.one_point import ONE_POINT
from globopt.solver_api.search import Search, SearchSpec
from globopt.solvers.agp import steps
from globopt.solvers.agp.curve import MAX_CELL_BITS, MAX_DIMENSION
from globopt.solvers.agp.position import END, START, moved
from globopt.solvers.agp.rules import Interval
from globopt.topology import Topology

_DEFAULT_EPS = 0.01
_FLOAT_BITS = 52
_FIRST_CAPACITY = 2048


Reliability = Annotated[float, Field(gt=1, le=1e6)]
Accuracy = Annotated[float, Field(ge=0)]
Depth = Annotated[int, Field(ge=2, le=_FLOAT_BITS)]
Start = Literal["centre", "even"]


class Agp(SingleLevelSolver):
    name = "agp"
    revision = 1

    r: Reliability = 4.5
    """Reliability: how far the search overrates the steepest slope that it has seen."""

    eps: Accuracy | None = None
    """Stop on picking an interval with Δ ≤ eps. None is 0.01, or 0 when there is a target."""

    m: Depth = 10
    """The curve's depth: trials lie on a grid of 2^m cells along each side."""

    asynchronous: bool = False
    """A worker that finishes gets a new point at once, from an interval that no other is in."""

    opening: Start = Field(default="centre", alias="start")  # `start` is a method
    """The first iteration: one trial at x = 1/2, or p of them at x = i/(p + 1)."""

    def levels(self, dimension: int, p: int) -> list[Level]:
        if not self.topology(p).branches:
            return super().levels(dimension, p)
        self.check(dimension)
        return [Level(self, dimension, asynchronous=True), ONE_POINT]

    def topology(self, p: int) -> Topology:
        return Topology((p,)) if self.asynchronous and p > 1 else Topology(batch=p)

    def check(self, dimension: int) -> None:
        if dimension > MAX_DIMENSION:
            raise TooManyVariablesError(
                f"agp takes at most {MAX_DIMENSION} variables, not {dimension}"
            )
        if (deepest := MAX_CELL_BITS // dimension) < self.m:
            is_fine_enough = 2.0**-deepest <= _DEFAULT_EPS
            raise TooManyVariablesError(
                f"agp needs N·m ≤ {MAX_CELL_BITS}, and N is {dimension}: "
                + (
                    f"set m to {deepest} or less, not {self.m}, or change the method"
                    if is_fine_enough
                    else f"that leaves a grid of only {2**deepest} points a side"
                )
            )

    def resolution(self, sides: Sequence[float]) -> float:
        cell = 2.0 ** -(_FLOAT_BITS if len(sides) == 1 else self.m)
        return min(max(_DEFAULT_EPS if self.eps is None else self.eps, cell), 1.0)

    def start(self, spec: SearchSpec) -> Search:
        return _AgpSearch(self, spec)


class _AgpSearch(Search):
    ask = steps.ask
    tell = steps.tell

    def __init__(self, settings: Agp, spec: SearchSpec) -> None:
        # One variable needs no curve: its cells are the floats themselves.
        cell_bits = _FLOAT_BITS if spec.dimension == 1 else spec.dimension * settings.m
        openings = spec.p if settings.opening == "even" and spec.p > 1 else 0
        step = 1 / (openings + 1)
        ends = [START, *(moved(START, k * step) for k in range(1, openings + 1)), END]
        intervals = [(*start, *end, math.nan, math.nan) for start, end in pairwise(ends)]
        self.state: steps.State = steps.State(
            dimension=spec.dimension,
            depth=settings.m,
            reliability=settings.r,
            accurate_length=min(spec.accuracy(settings.eps, _DEFAULT_EPS), 1.0) ** spec.dimension,
            cell=2.0**-cell_bits,
            fits_a_float=cell_bits <= _FLOAT_BITS,
            first_intervals=np.array(intervals, Interval.dtype),
            count=openings + 1,
            queue=Heap(),
            splits=np.zeros(spec.p, steps.Split.dtype),
            openings=openings,
            ends_awaited=np.zeros(openings + 1, np.int64),
        )
        self.make_room()
        self._begin = steps.begin.bound(self.state)

    def begin(self) -> None:
        self._begin()

    def make_room(self) -> None:
        capacity = max(2 * (self.state.count + len(self.state.splits)), _FIRST_CAPACITY)
        self.state.intervals.reserve(capacity)
        self.state.queue.reserve(capacity)
