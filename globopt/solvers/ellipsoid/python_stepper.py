"""The loop in Python, with blocks reached by messages: for any precision, function and backend."""

import math
import time
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple, cast

import numpy as np

from globopt.backends.base import Executor
from globopt.backends.children import SimulatedChildren
from globopt.errors import InputError
from globopt.native.system import now
from globopt.programs.arithmetic import Arithmetic
from globopt.programs.convex import ConvexProgram, Oracle
from globopt.solver_api.program_solver import BetterPoint
from globopt.solvers.ellipsoid import step
from globopt.solvers.ellipsoid.block import Block, BlockSpec, PreciseBlock, block_specs, even_slices
from globopt.solvers.ellipsoid.float_block import FloatBlock
from globopt.solvers.ellipsoid.reduction import ReducedProgram
from globopt.solvers.ellipsoid.step import EllipsoidState
from globopt.solvers.ellipsoid.stepper import BallProgram, Stepper


class _BlockReply(NamedTuple):
    content: Any
    critical_seconds: float


class _BlockWorker:
    """A worker's blocks: its own, or all of them where the workers are simulated."""

    def __init__(self, arithmetic: Arithmetic, executor: Executor | None) -> None:
        self._arithmetic = arithmetic
        self.blocks: dict[int, Block] = {}
        if arithmetic.is_float:
            FloatBlock.load_code()

    def __call__(self, number: int, task: str, *arguments: Any) -> _BlockReply:
        started = time.perf_counter()
        with self._arithmetic.in_force():
            receiver = self if task == "add_block" else self.blocks[number]
            content = getattr(receiver, task)(*arguments)
        return _BlockReply(content, time.perf_counter() - started)

    def add_block(self, number: int, spec: BlockSpec) -> None:
        arithmetic = self._arithmetic
        block = FloatBlock(spec) if arithmetic.is_float else PreciseBlock(spec, arithmetic)
        self.blocks[number] = block


class PythonStepper(Stepper):
    def __init__(
        self,
        program: ReducedProgram,
        functions: ConvexProgram | None,
        executor: Executor,
        workers: int,
        blocks: int,
        *,
        is_deep: bool,
    ) -> None:
        # The same fields as the struct, which could hold only float64.
        super().__init__(program, cast(EllipsoidState, SimpleNamespace()), is_deep=is_deep)
        self._functions, self._rows = functions, even_slices(len(program.rows), blocks)
        self._own_worker = _BlockWorker(program.arithmetic, executor)
        build = partial(_BlockWorker, program.arithmetic)
        self._children = executor.children(workers, build) if blocks > 1 else None
        self.inspector: Callable[[np.ndarray, np.ndarray, float], None] | None = None
        self._on_every_block("add_block", *enumerate(block_specs(program, blocks)))
        if self._children:
            self._children.begin()

    def begin(self, ball: BallProgram) -> None:
        super().begin(ball)
        self._ball: Any = ball
        sides = [(ball.row_lower[rows], ball.row_upper[rows]) for rows in self._rows]
        self._on_every_block("begin", *sides)

    def run(self, steps: int) -> np.ndarray | None:
        """Always one."""
        state, x, g = self.state, self.x, self.g
        best_before = state.best_value if state.has_best else None
        step.cut_by_domain(state, x, self._ball.centre, self._ball.lower, self._ball.upper, g)
        if self._functions:
            self._cut_by_functions(self._functions)
        else:
            self._cut_by_rows()
        arguments = [(self.direction, state.rescaling, g)] * len(self._rows)
        terms = self._on_every_block("update_and_multiply", *arguments)
        if self.inspector:
            columns = self._own_worker.blocks[0].columns()
            self.inspector(x.astype(float), columns.T.astype(float), float(state.radius))
        squared_norm, self.direction = (sum(part) for part in zip(*terms, strict=True))
        step.advance(state, x, g, squared_norm, self.direction)
        if not state.has_best or state.best_value == best_before:
            return None
        seconds = now() - self.started
        row = state.steps, float(state.best_value), seconds, self.critical_seconds(seconds)
        return np.array([row], BetterPoint.dtype)

    def critical_seconds(self, wall_seconds: float) -> float:
        return self._children.clock(wall_seconds) if self._children else wall_seconds

    def _cut_by_rows(self) -> None:
        state, x, program = self.state, self.x, self.program
        costs: Any = program.costs
        worst_rows = self._on_every_block("find_worst_row", *[(x,)] * len(self._rows))
        for (violation, row, scale), rows in zip(worst_rows, self._rows, strict=True):
            if violation > 0:
                step.cut_by_constraint(state, program.rows[rows][row], scale, violation, self.g)
        if state.violation <= 0:
            value = step.linear_value(x, costs, self._ball.offset)
            step.cut_by_objective(state, x, value, costs, self.best_x, self.g)

    def _cut_by_functions(self, functions: ConvexProgram) -> None:
        if self.state.violation > 0:
            return
        for constraint in functions.constraints:
            value, subgradient = evaluated(constraint, self.program, self.x)
            scale = 1 / (abs(subgradient).max(initial=0) or 1)
            violation = scale * value - self._ball.slack
            step.cut_by_constraint(self.state, subgradient, scale, violation, self.g)
        if self.state.violation <= 0:
            value, subgradient = evaluated(functions.objective, self.program, self.x)
            step.cut_by_objective(self.state, self.x, value, subgradient, self.best_x, self.g)

    def _on_every_block(self, task: str, *arguments: tuple[Any, ...]) -> list[Any]:
        """With a tuple of arguments for each. The first is this process's own, unless simulated."""
        children = self._children
        own = 0 if isinstance(children, SimulatedChildren) else 1
        for number in range(own, len(arguments)):
            assert children
            children.submit(number, number, task, *arguments[number])
        replies = {0: self._own_worker(0, task, *arguments[0])} if own else {}
        while children and len(replies) < len(arguments):
            replies.update([children.collect()])
        return [replies[number].content for number in range(len(arguments))]


def evaluated(function: Oracle, program: ReducedProgram, z: np.ndarray) -> tuple[Any, Any]:
    """A user's function at a point: its value, and its subgradient in the free variables."""
    x = program.point(z)
    answer = function(x.copy())
    try:
        value, subgradient = (program.arithmetic.array(part).ravel() for part in answer)
        is_finite = all(abs(number) < math.inf for number in (*value, *subgradient))
        if is_finite and (len(value), len(subgradient)) == (1, len(x)):
            return value[0], subgradient[program.free]
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"A convex function must return a finite value and a subgradient of length {len(x)}. "
        f"At {x} one returned {answer!r}."
    )
