"""What a solver is: checked options, which say how its search is laid out and start it."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

from globopt.revisions import NELDER_MEAD
from globopt.settings import Part, Uses
from globopt.solver_api.search import Search, SearchSpec
from globopt.topology import Topology

# A trial of the hybrid costs the cube of this. Up to it, the hybrid is the method to advise.
MOST_HYBRID_VARIABLES = 100


@dataclass(frozen=True)
class Level:
    """A search over the next `variables`.

    The value at a point is the minimum that the level below finds there. At the last level it is
    the objective's, and that level is never asynchronous.
    """

    solver: "SingleLevelSolver"
    variables: int
    asynchronous: bool = False


@dataclass(frozen=True)
class StripPartition:
    """Stands above all levels: the box is cut along its first variable into equal strips.

    A worker that is free takes the next, and searches it with all that follows the cut.
    """

    strips_per_worker: int
    every_variable: bool = False
    """Cut the others alike, which leaves only the boxes along the diagonal."""
    whole_bounds: bool = False
    """Truncate each bound that is cut to an integer."""


class Solver(Part):
    packages = ("globopt.solvers", "globopt.peers")
    needs_formula: ClassVar[bool] = False

    @abstractmethod
    def levels(self, dimension: int, p: int) -> Sequence[Level | StripPartition]:
        """Which search takes which variables. Raises `UnsuitableError` if they are too many."""

    def topology(self, p: int) -> Topology:
        """How many points each level has under way: the one statement of its parallelism."""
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
        return [Level(self, dimension)]

    @abstractmethod
    def start(self, spec: SearchSpec) -> Search: ...
