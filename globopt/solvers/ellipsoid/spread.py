"""The loop in Python, with blocks reached by messages: for any precision, function and backend."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from globopt.backends.base import Executor
from globopt.backends.children import SimulatedChildren
from globopt.errors import InputError
from globopt.programs.arithmetic import Arithmetic
from globopt.programs.convex import ConvexProgram, Oracle
from globopt.solvers.ellipsoid import step
from globopt.solvers.ellipsoid.block import Block, PreciseBlock, Share, parts, shares
from globopt.solvers.ellipsoid.float_block import FloatBlock
from globopt.solvers.ellipsoid.reduction import Reduced
from globopt.solvers.ellipsoid.stepper import Ball, Stepper


class _Answer(NamedTuple):
    content: Any
    critical_seconds: float


class _Holder:
    """A worker's blocks: its own, or all of them where the workers are simulated."""

    def __init__(self, arithmetic: Arithmetic, executor: Executor | None) -> None:
        self._arithmetic = arithmetic
        self.blocks: dict[int, Block] = {}
        if arithmetic.is_float:
            FloatBlock.load_code()

    def __call__(self, place: int, task: str, *arguments: Any) -> _Answer:
        started = time.perf_counter()
        with self._arithmetic.in_force():
            doer = self if task == "take" else self.blocks[place]
            content = getattr(doer, task)(*arguments)
        return _Answer(content, time.perf_counter() - started)

    def take(self, place: int, share: Share) -> None:
        arithmetic = self._arithmetic
        block = FloatBlock(share) if arithmetic.is_float else PreciseBlock(share, arithmetic)
        self.blocks[place] = block


class SpreadStepper(Stepper):
    def __init__(
        self,
        program: Reduced,
        functions: ConvexProgram | None,
        executor: Executor,
        workers: int,
        blocks: int,
        *,
        is_deep: bool,
    ) -> None:
        super().__init__(program, is_deep=is_deep)
        self._functions, self._rows = functions, parts(len(program.rows), blocks)
        self._own = _Holder(program.arithmetic, executor)
        build = partial(_Holder, program.arithmetic)
        self._children = executor.children(workers, build) if blocks > 1 else None
        self.inspector: Callable[[np.ndarray, np.ndarray, float], None] | None = None
        self._ask("take", *enumerate(shares(program, blocks)))
        if self._children:
            self._children.begin()

    def begin(self, ball: Ball) -> None:
        super().begin(ball)
        self._ask("begin", *((ball.row_lower[rows], ball.row_upper[rows]) for rows in self._rows))

    def run(self, steps: int) -> None:
        """Always one, the stride."""
        state, x, g = self.state, self.x, self.g
        step.cut_by_domain(state, x, self.ball.centre, self.ball.lower, self.ball.upper, g)
        if self._functions:
            self._cut_by_functions(self._functions)
        else:
            self._cut_by_rows()
        sweeps = self._ask("sweep", *[(self.axis, state.stretch, g)] * len(self._rows))
        if self.inspector:
            columns = self._own.blocks[0].columns[: len(x)]
            self.inspector(x.astype(float), columns.T.astype(float), float(state.radius))
        squares, self.axis = (sum(part) for part in zip(*sweeps, strict=True))
        step.advance(state, x, g, squares, self.axis)

    def critical(self, wall_seconds: float) -> float:
        return self._children.clock(wall_seconds) if self._children else wall_seconds

    def _cut_by_rows(self) -> None:
        state, x, program = self.state, self.x, self.program
        scans = self._ask("scan", *[(x,)] * len(self._rows))
        for (excess, row, scale), rows in zip(scans, self._rows, strict=True):
            if excess > 0:
                step.cut_by_constraint(state, program.rows[rows][row], scale, excess, self.g)
        if state.excess <= 0:
            value = step.linear_value(state, x, program.costs, self.ball.offset)
            step.cut_by_objective(state, x, value, program.costs, self.best, self.g)

    def _cut_by_functions(self, functions: ConvexProgram) -> None:
        if self.state.excess > 0:
            return
        for constraint in functions.constraints:
            value, slope = evaluated(constraint, self.program, self.x)
            scale = 1 / (abs(slope).max(initial=0) or 1)
            excess = scale * value - self.ball.slack
            step.cut_by_constraint(self.state, slope, scale, excess, self.g)
        if self.state.excess <= 0:
            value, slope = evaluated(functions.objective, self.program, self.x)
            step.cut_by_objective(self.state, self.x, value, slope, self.best, self.g)

    def _ask(self, task: str, *orders: tuple[Any, ...]) -> list[Any]:
        """A task for each block. The first is this process's own, unless they are simulated."""
        children = self._children
        own = 0 if isinstance(children, SimulatedChildren) else 1
        for place in range(own, len(orders)):
            assert children
            children.submit(place, place, task, *orders[place])
        answers = {0: self._own(0, task, *orders[0])} if own else {}
        while children and len(answers) < len(orders):
            answers.update([children.collect()])
        return [answers[place].content for place in range(len(orders))]


def evaluated(function: Oracle, program: Reduced, z: np.ndarray) -> tuple[Any, np.ndarray]:
    """A user's function at a point: its value, and its subgradient in the free variables."""
    x = program.point(z)
    answer = function(x.copy())
    try:
        value, slope = (program.arithmetic.array(part).ravel() for part in answer)
        is_finite = all(abs(number) < math.inf for number in (*value, *slope))
        if is_finite and (len(value), len(slope)) == (1, len(x)):
            return value[0], slope[program.free]
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"A convex function must return a finite value and a subgradient of length {len(x)}. "
        f"At {x} one returned {answer!r}."
    )
