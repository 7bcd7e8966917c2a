"""A solver that needs more than values: a program's coefficients, or its subgradients."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from globopt.backends.base import Executor
from globopt.errors import UnsuitableError
from globopt.native.struct import Row
from globopt.programs.arithmetic import FLOAT_BITS, Arithmetic
from globopt.programs.convex import Program
from globopt.programs.highs_model import Basis
from globopt.revisions import PROGRAM_CHECKS, library
from globopt.settings import Uses
from globopt.solver_api.base import Level, Solver
from globopt.solver_api.status import Status


class BetterPoint(Row):
    """A feasible point that was better than those before it in its search."""

    step: int  # counted from 1
    value: float  # in the sense of minimisation
    wall_seconds: float
    critical_seconds: float


@dataclass(frozen=True, eq=False)
class Solution:
    """Its numbers are floats, or fractions beyond float64. They have the program's own sense."""

    status: Status
    point: np.ndarray
    value: Any
    """NaN if no point was feasible."""
    bound: Any
    """On the optimum, from the side that `value` is not. Infinite if none is proved."""
    violation: Any
    steps: int
    wall_seconds: float
    critical_seconds: float
    figures: dict[str, float] = field(default_factory=dict)
    """What else the solver has measured."""
    basis: Basis | None = None
    """If the solver has one, its answer is quicker to check."""
    ray: np.ndarray | None = None
    """From the point of an unbounded program, a direction in which it improves for ever."""
    is_corrected: bool = False
    """Whether this is the check's answer, in place of the solver's own."""
    remark: str = ""
    """What the check has to add to the status."""
    better_points: np.ndarray = field(default_factory=lambda: np.empty(0, BetterPoint.dtype))
    """Each `BetterPoint` on the way, if the solver shows them."""


@dataclass(frozen=True)
class SolveOptions:
    p: int
    budget: int
    observer: Callable[[Solution], bool] | None = None
    """Called after each step. True stops the solver."""
    inspector: Callable[[np.ndarray, np.ndarray, float], None] | None = None
    """Shown each ellipsoid of the first search: its centre, its B, and (n + 1)·h."""
    corrects: bool = False
    """Whether the exact optimum may replace a wrong one. A benchmark would credit the solver."""
    confirms: Callable[[Solution], bool] | None = None
    """Whether the check would pass this answer as it stands, so that the solver can stop.
    The engine takes its time off the solver's."""


class ProgramSolver(Solver):
    """Its steps count as trials. What it returns is a claim, which the engine then checks."""

    remedies: ClassVar[dict[Status, str]] = {}
    """What to advise if it gives up."""

    @abstractmethod
    def check_program(self, program: Program, p: int) -> None:
        """Raise `UnsuitableError` if it cannot solve this."""

    @abstractmethod
    def solve(self, program: Program, options: SolveOptions, executor: Executor) -> Solution: ...

    @property
    def arithmetic(self) -> Arithmetic:
        return Arithmetic(FLOAT_BITS)

    @property
    def tolerance(self) -> Fraction:
        """What its answers are held to."""
        return Fraction(1, 10**8)

    def uses(self) -> Uses:
        return [PROGRAM_CHECKS, library("highspy")]  # the checks start from HiGHS's basis

    def steps_needed(self, variables: int) -> int:
        """With room to spare, if the usual budget may be too small."""
        return 0

    @property
    def holds_the_gil(self) -> bool:
        """Whether its workers must be processes in order to run at once."""
        return False

    def levels(self, dimension: int, p: int) -> Sequence[Level]:
        raise UnsuitableError(
            f"{self.name} needs more than values. Give it a linear program, such as "
            "problem=lp_dense or one from read_lp, or else choose a solver for boxes."
        )
