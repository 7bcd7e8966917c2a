"""What a solver is: settings that start a search, which asks for points and is told values."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import ClassVar, Self

import numpy as np

from globopt.formula.tree import Formula
from globopt.native.compiler import Routine
from globopt.native.intrinsics import Address
from globopt.native.memory import Struct
from globopt.revisions import NELDER_MEAD
from globopt.settings import Part, Uses
from globopt.topology import Topology

# Solvers clamp values to this, which leaves room to divide a difference by the smallest length.
LARGEST_VALUE = 1e280
# A trial of the hybrid costs the cube of this. Up to it, the hybrid is the method to advise.
MOST_HYBRID_VARIABLES = 100


class Status(IntEnum):
    """How a search stands. From `ACCURACY` on, these are the reasons to stop."""

    RUNNING = 0
    NEEDS_ROOM = 1
    ACCURACY = 2
    EXHAUSTED = 3
    TARGET = 4
    BUDGET = 5
    CALLBACK = 6
    OPTIMAL = 7
    INFEASIBLE = 8
    UNBOUNDED = 9
    ROUNDING = 10
    UNPROVED = 11

    @property
    def hint(self) -> str:
        return {
            Status.ACCURACY: "The search reached its accuracy, eps.",
            Status.EXHAUSTED: "The solver has made all the trials that it was set to, or can.",
            Status.TARGET: "A trial fell within the target.",
            Status.BUDGET: "The budget ran out before the search reached its accuracy: "
            "raise the budget, or ask for less.",
            Status.CALLBACK: "The callback stopped the search.",
            Status.UNPROVED: "No tight enclosure was proved: the function may have a pole, "
            "no value, or a slope too steep for floats. The bounds and the boxes still hold.",
            Status.OPTIMAL: "The point is optimal, within the tolerance.",
            Status.INFEASIBLE: "The program is infeasible: no point meets all its constraints.",
            Status.UNBOUNDED: "The program is unbounded.",
            Status.ROUNDING: "Rounding errors are too large for this tolerance: "
            "raise the precision or tol.",
        }[self]


@dataclass(frozen=True)
class SearchSpec:
    """All that a solver is told beforehand. It searches the unit cube of this dimension."""

    dimension: int
    p: int
    seed: int
    stops_itself: bool
    """False when a benchmark's target is to end the search."""
    edges: Sequence[tuple[float, float]]
    """The bounds of the box that the cube stands for."""
    formula: Formula | None = None
    bounds: np.ndarray | None = None
    """With the formula, for a solver that needs one: a pair for each variable, fixed ones too."""

    @property
    def sides(self) -> list[float]:
        return [upper - lower for lower, upper in self.edges]

    def accuracy(self, eps: float | None, default: float) -> float:
        """A user's eps always holds. The default gives way to a target."""
        if eps is not None:
            return eps
        return default if self.stops_itself else 0.0

    def length(self, given: int | None, default: int) -> int:
        """Likewise for a number of points or of rounds."""
        if given is not None:
            return given
        return default if self.stops_itself else 2**62


@dataclass(frozen=True, eq=False)
class Proof:
    """What a search has proved of the minimum."""

    lower_bound: float
    upper_bound: float = math.inf
    point: np.ndarray | None = None
    """Where the objective is at most the upper bound."""
    boxes: np.ndarray | None = None
    """Together they hold every global minimiser. The shape is (count, variables, 2)."""
    figures: dict[str, float] = field(default_factory=dict)


class Search(ABC):
    """The running state of a compiled solver.

    `ask(state, points, limit, slot) -> count` writes up to `limit` points of the unit cube, row by
    row. A count of zero says that it has none.

    `tell(state, values, count, slot) -> Status` takes their values, with NaN for any that is not
    finite. It answers `RUNNING`, a reason to stop, or `NEEDS_ROOM` to have `make_room` called.

    The points take the slots from `slot` on, of the p that there are. It is zero unless the search
    is asynchronous, when some slots are asked and told while others are still out.
    """

    ask: ClassVar[Routine]
    tell: ClassVar[Routine]
    state: Struct

    @abstractmethod
    def begin(self) -> None:
        """Forget all trials and keep the memory. Called before each problem, the first too."""

    def make_room(self) -> None:  # noqa: B027 - a search may need none
        """Allocate what the next iteration needs, which compiled code cannot do."""

    def proof(self) -> Proof | None:
        """Called when the search has stopped, for whatever reason."""
        return None

    def load_code(self) -> tuple[Address, Address]:
        """Compile `ask` and `tell`, and give their addresses."""
        return self.ask.address, self.tell.address


@dataclass(frozen=True)
class Level:
    """A search over the next `variables`, with `p` of its points under way at once.

    The value at a point is the minimum that the level below finds there. At the last level it is
    the objective's, and that level is never asynchronous.
    """

    solver: "SingleLevelSolver"
    variables: int
    p: int
    asynchronous: bool = False


@dataclass(frozen=True)
class StripPartition:
    """Stands above all levels: the box is cut along its first variable into equal strips.

    A worker that is free takes the next, and searches it with all that follows the cut.
    """

    workers: int
    strips: int
    every_variable: bool = False
    """Cut the others alike, which leaves only the boxes along the diagonal."""
    whole_bounds: bool = False
    """Truncate each bound that is cut to an integer."""


class Solver(Part):
    packages = ("globopt.solvers", "globopt.peers")
    needs_formula: ClassVar[bool] = False

    @abstractmethod
    def levels(self, dimension: int, p: int) -> Sequence[Level | StripPartition]:
        """Raises `UnsuitableError` if the method cannot search this many variables."""

    def topology(self, p: int) -> Topology:
        """The workers that its levels can keep busy."""
        return Topology(batch=p)

    def sequential(self) -> Self:
        """The same method with no parallelism but p."""
        return self


class BoxSolver(Solver):
    """A solver that needs nothing but values at points of a box."""

    refine: bool = False
    """Follow each search with a local one from its best point, within the same budget."""

    def uses(self) -> Uses:
        return [NELDER_MEAD] if self.refine else []


class SingleLevelSolver(BoxSolver):
    """A solver that is one search."""

    ignores_values: ClassVar[bool] = False
    """Whether its points depend on no value, so that any number may be asked for at once."""

    def check(self, dimension: int) -> None:
        """Raise `TooManyVariablesError` if the method cannot search this many."""

    def resolution(self, sides: Sequence[float]) -> float | None:
        """The share of each side at which it stops by itself, if its stop rule is of that kind."""
        return None

    def levels(self, dimension: int, p: int) -> list[Level]:
        self.check(dimension)
        return [Level(self, dimension, p)]

    @abstractmethod
    def start(self, spec: SearchSpec) -> Search: ...
