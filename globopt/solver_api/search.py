"""A search: the running state of a solver on one problem. It asks for points and is told values."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

import numpy as np

from globopt.formula.tree import Formula
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine
from globopt.solver_api.status import Status

# Solvers clamp values to this, which leaves room to divide a difference by the smallest length.
LARGEST_VALUE = 1e280

Ask = Callable[[Matrix, int], int]
Tell = Callable[[Vector, int], Status]
_SIGNATURES = {
    "ask": ((Matrix, int, int), "(state, points: Matrix, slot: int) -> int"),
    "tell": ((Vector, int, Status), "(state, values: Vector, slot: int) -> Status"),
}


@dataclass(frozen=True)
class SearchSpec:
    """All that a solver is told beforehand. It searches the unit cube of this dimension."""

    dimension: int
    p: int
    seed: int
    uses_own_stop_rule: bool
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
        return default if self.uses_own_stop_rule else 0.0

    def length(self, given: int | None, default: int) -> int:
        """Likewise for a number of points or of rounds."""
        if given is not None:
            return given
        return default if self.uses_own_stop_rule else 2**62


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


class Engine(Protocol):
    """The engine, as a search that is running sees it."""

    values: np.ndarray
    """Those of the last batch."""
    budget: int

    def advance(self) -> bool:
        """Iterate until `tell` answers `NEEDS_ROOM`. False if the search is over instead."""


class Search(ABC):
    """Its `ask` and `tell` are routines on its `state`, a `Struct`.

    `ask(state, points, slot) -> count` writes points of the unit cube into the first `count` rows
    of `points`. A count of zero says that it has none.

    `tell(state, values, slot) -> Status` takes their values, with NaN for any that is not finite.
    It answers `RUNNING`, a reason to stop, or `NEEDS_ROOM` to have `make_room` called.

    The points take the slots from `slot` on, of the p that there are. It is zero unless the search
    is asynchronous, when some slots are asked and told while others are still out.
    """

    ask: ClassVar[Routine]
    tell: ClassVar[Routine]
    state: Any

    uses_unit_cube: ClassVar[bool] = True
    """False if `ask` writes points of the box itself."""

    def __init_subclass__(cls) -> None:
        for name, (types, form) in _SIGNATURES.items():
            routine = getattr(cls, name, None)
            if not isinstance(routine, Routine) or routine.signature[1:] != types:
                raise TypeError(f"{cls.__name__}.{name} must be a @Routine of {form}.")

    @abstractmethod
    def begin(self) -> None:
        """Forget all trials and keep the memory. Called before each problem, the first too."""

    def make_room(self) -> None:
        """Allocate what the next iteration needs, which compiled code cannot do."""
        raise NotImplementedError(
            f"tell returned NEEDS_ROOM, so {type(self).__name__} needs make_room."
        )

    def proof(self) -> Proof | None:
        """Called when the search has stopped, for whatever reason."""
        return None

    def run(self, engine: Engine) -> None:
        while engine.advance():
            self.make_room()

    def compile(self) -> None:
        """Now, and not within a search's clock."""
        self.ask.compile()
        self.tell.compile()

    def routines(self) -> tuple[Ask, Tell]:
        self.state.check_references()
        return self.ask.bound(self.state), self.tell.bound(self.state)
