"""The ellipsoid method's settings, and the choice of how its steps are made."""

import math
import time
from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from globopt.backends.base import Executor
from globopt.backends.serial import SerialExecutor
from globopt.errors import UnsuitableError
from globopt.native.system import now
from globopt.programs.arithmetic import FLOAT_BITS, Arithmetic
from globopt.programs.convex import ConvexProgram, Program
from globopt.solver_api.program_solver import ProgramSolver, Solution, SolveOptions
from globopt.solver_api.status import Status
from globopt.solvers.ellipsoid.compiled_stepper import CompiledStepper
from globopt.solvers.ellipsoid.python_stepper import PythonStepper, evaluated
from globopt.solvers.ellipsoid.reduction import ReducedProgram
from globopt.solvers.ellipsoid.restarts import BallResult, Restarts
from globopt.solvers.ellipsoid.stepper import Stepper
from globopt.topology import Topology

# The matrix entries that a block needs for its worker to save more than the hand-over costs:
# compiled threads, messages in float64, and messages in any other precision.
_LEAST_COMPILED, _LEAST_FLOAT, _LEAST_PRECISE = 50_000, 1_000_000, 1500
_MOST_BYTES, _BYTES_OF_AN_OBJECT = 8 << 30, 100
# A program with no interior, or with no optimum in the first ball, takes several searches.
_SEARCHES = 8


class Ellipsoid(ProgramSolver):
    """p is the number of workers, each with some columns of B and some constraints."""

    name = "ellipsoid"
    revision = 2
    remedies: ClassVar[dict[Status, str]] = {
        Status.BUDGET: "Raise the budget or, for a linear program, use highs, which is far faster.",
        Status.ROUNDING: "Raise the precision or tol or, for a linear program, try highs.",
    }

    precision: Annotated[int, Field(ge=24, le=100_000)] = FLOAT_BITS
    """In bits. 53 is float64, and any other is on GMP."""

    tol: Annotated[float, Field(gt=0, lt=1)] | None = None
    """The relative gap to stop at. None is half the digits: 1e-8 in float64."""

    cuts: Literal["central", "deep"] = "central"

    radius: Annotated[float, Field(gt=0, le=1e20)] = 1e6
    """R, of the first ball. It grows if it turns out too small."""

    scale: bool = True
    """Scale the rows and columns of a linear program whose numbers are far from 1."""

    profile: bool = False
    """Make the three operations on B one by one, as the thesis does, and time each."""

    @property
    def arithmetic(self) -> Arithmetic:
        return Arithmetic(self.precision)

    @property
    def tolerance(self) -> Fraction:
        digits = round(self.precision * math.log10(2) / 2)
        return Fraction(self.tol) if self.tol else Fraction(1, 10**digits)

    def steps_needed(self, variables: int) -> int:
        """The ellipsoid's axes shrink by a factor of e in 2n(n + 1) steps."""
        above, below = self.tolerance.as_integer_ratio()
        factors = math.log(max(self.radius, 1)) + math.log(below) - math.log(above)
        return _SEARCHES * 2 * variables * (variables + 1) * math.ceil(factors)

    @property
    def holds_the_gil(self) -> bool:
        return self.precision != FLOAT_BITS

    def topology(self, p: int) -> Topology:
        return Topology((p,), is_flat=True) if p > 1 else Topology()

    def check_program(self, program: Program, p: int) -> None:
        is_convex = isinstance(program, ConvexProgram)
        rows, n = (program.domain if isinstance(program, ConvexProgram) else program).rows.shape
        size = n * (n + rows) * (self.precision // 8 + _BYTES_OF_AN_OBJECT)
        if self.holds_the_gil and size > _MOST_BYTES:
            raise UnsuitableError(
                f"At {self.precision:,} bits this program takes {size >> 30} GB, and the limit "
                f"is {_MOST_BYTES >> 30}: lower the precision."
            )
        if self.profile and (is_convex or self.holds_the_gil or p > 1):
            raise UnsuitableError("profile needs a linear program, float64 and p = 1.")

    def solve(self, program: Program, options: SolveOptions, executor: Executor) -> Solution:
        with self.arithmetic.in_force(), np.errstate(all="ignore"):
            functions = program if isinstance(program, ConvexProgram) else None
            linear = program.domain if isinstance(program, ConvexProgram) else program
            reduced = ReducedProgram(linear, self.arithmetic, scales=self.scale and not functions)
            stepper = self._stepper(reduced, functions, options, executor)
            return _Driver(self, stepper, functions, options).solve()

    def _stepper(
        self,
        program: ReducedProgram,
        functions: ConvexProgram | None,
        options: SolveOptions,
        executor: Executor,
    ) -> Stepper:
        n, is_deep = len(program.free), self.cuts == "deep"

        def blocks(least: int) -> int:
            return max(1, min(options.p, n, n * (n + len(program.rows)) // least))

        if program.arithmetic.is_float and n and not (functions or options.inspector):
            flags = {"is_deep": is_deep, "is_profiled": self.profile}
            if blocks(_LEAST_COMPILED if executor.shares_memory else _LEAST_FLOAT) == 1:
                return CompiledStepper(program, SerialExecutor(), 1, **flags)
            if executor.shares_memory:
                return CompiledStepper(program, executor, blocks(_LEAST_COMPILED), **flags)
        count = blocks(_LEAST_FLOAT if program.arithmetic.is_float else _LEAST_PRECISE)
        stepper = PythonStepper(
            program,
            functions,
            executor,
            options.p,
            1 if options.inspector else count,
            is_deep=is_deep,
        )
        stepper.inspector = options.inspector
        return stepper


class _Driver:
    """It starts the searches, and gives their results in the terms of the program as given."""

    def __init__(
        self,
        settings: Ellipsoid,
        stepper: Stepper,
        functions: ConvexProgram | None,
        options: SolveOptions,
    ) -> None:
        self._stepper, self._program, self._functions = stepper, stepper.program, functions
        number, observer = self._program.arithmetic.number, options.observer
        self._radius, self._confirms = number(settings.radius), options.confirms
        self._restarts = Restarts(
            stepper,
            number(settings.tolerance),
            options.budget,
            self._slack_used,
            observer and (lambda result: observer(self._solution(result))),
            is_linear=functions is None,
            confirms=self._is_confirmed,
        )

    def solve(self) -> Solution:
        self._started, self._stepper.started = time.perf_counter(), now()
        found = (
            self._restarts.solve(self._radius) if len(self._program.free) else self._only_point()
        )
        solution = self._solution(found)
        rows = [solution.better_points, *self._restarts.better_points]
        return replace(solution, better_points=np.concatenate(rows))

    def _is_confirmed(self, found: BallResult) -> bool:
        started = now()
        is_confirmed = bool(self._confirms and self._confirms(self._solution(found)))
        self._stepper.started += now() - started  # the check's time is not the solver's
        return is_confirmed

    def _only_point(self) -> BallResult:
        """The equalities leave nothing to search."""
        program, z = self._program, self._stepper.x
        slack = program.arithmetic.epsilon**0.5
        gaps = np.maximum(program.row_lower, -program.row_upper) - slack * program.row_units
        if gaps.max(initial=0) > 0 or self._function_violation(z) > slack:
            return BallResult(Status.INFEASIBLE, z, math.nan, -math.inf, 0)
        functions = self._functions
        value = evaluated(functions.objective, program, z)[0] if functions else program.offset
        return BallResult(Status.OPTIMAL, z, value, value, 0)

    def _slack_used(self, z: np.ndarray) -> Any:
        """How much of the slack a point uses. Rows that do not depend on it use none."""
        program = self._program
        levels = program.rows @ z
        gaps = np.maximum(program.row_lower - levels, levels - program.row_upper)
        gaps = np.concatenate(
            [gaps[~program.is_constant_row], program.lower - z, z - program.upper]
        )
        return max(gaps.max(), self._function_violation(z))

    def _function_violation(self, z: np.ndarray) -> Any:
        program = self._program
        inside = np.clip(z, program.lower, program.upper)
        constraints = self._functions.constraints if self._functions else ()
        return max((evaluated(each, program, inside)[0] for each in constraints), default=0)

    def _solution(self, found: BallResult) -> Solution:
        seconds, program = time.perf_counter() - self._started, self._program
        exported, x = program.arithmetic.exported, program.point(found.z)
        violation = max(program.violation(x), self._function_violation(found.z))
        return Solution(
            status=found.status,
            point=np.array([exported(number) for number in x]),
            value=exported(program.sign * found.value),
            bound=exported(program.sign * found.bound),
            violation=exported(violation),
            steps=self._restarts.steps,
            wall_seconds=seconds,
            critical_seconds=self._stepper.critical_seconds(seconds),
            figures=self._stepper.figures(),
        )
