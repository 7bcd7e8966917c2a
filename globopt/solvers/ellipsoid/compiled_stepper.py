"""A linear program in float64, on threads: the whole loop is compiled.

An executor's threads evaluate objectives, so the blocks' tasks go to them as one: its point is a
block's number, and its value is the result of that block's task.
"""

from collections.abc import Sequence

import numpy as np

from globopt.backends.base import CompiledEvaluator, Evaluate, Executor
from globopt.backends.objective import Objective
from globopt.native.arrays import Array, Matrix, Vector
from globopt.native.compiler import Routine, entry_without_gil, kernel
from globopt.native.function import CompiledFunction
from globopt.native.struct import Struct
from globopt.native.system import now
from globopt.solver_api.program_solver import BetterPoint
from globopt.solver_api.status import Status
from globopt.solvers.ellipsoid import step
from globopt.solvers.ellipsoid.block import block_specs, even_slices
from globopt.solvers.ellipsoid.block_kernels import BlockState, BlockTask, MatrixOperation, do_task
from globopt.solvers.ellipsoid.float_block import FloatBlock
from globopt.solvers.ellipsoid.reduction import ReducedProgram
from globopt.solvers.ellipsoid.step import EllipsoidState
from globopt.solvers.ellipsoid.stepper import BallProgram, Stepper

_MATRIX_ENTRIES_PER_CALL = 10**8
_BETTER_POINTS_PER_CALL = 1024


class _BlockBatch(Struct):
    blocks: Sequence[BlockState]
    task: BlockTask


class _StepLoop(Struct):
    state: EllipsoidState
    x: Vector
    best_x: Vector
    g: Vector
    direction: Vector

    centre: Vector
    lower: Vector
    upper: Vector
    costs: Vector
    offset: float

    batch: _BlockBatch
    evaluate: Evaluate
    block_numbers: Matrix
    results: Vector
    queueing: float
    is_profiled: bool
    constraint_seconds: float

    started: float
    better_points: Array[BetterPoint]
    improved: int


class CompiledStepper(Stepper):
    def __init__(
        self,
        program: ReducedProgram,
        executor: Executor,
        blocks: int,
        *,
        is_deep: bool,
        is_profiled: bool,
    ) -> None:
        super().__init__(program, EllipsoidState(), is_deep=is_deep)
        entries_per_step = 1000 + len(self.x) * sum(program.rows.shape)
        self.steps_per_call = 1 + _MATRIX_ENTRIES_PER_CALL // entries_per_step
        self._blocks = [FloatBlock(spec) for spec in block_specs(program, blocks)]
        batch = _BlockBatch(blocks=[block.state for block in self._blocks])
        for block in batch.blocks:
            block.x, block.g, block.update = self.x, self.g, self.direction
        self._wall_seconds, self._seconds = 0.0, np.zeros(len(MatrixOperation))
        if is_profiled:
            batch.blocks[0].seconds = self._seconds
        evaluator = executor.evaluator(Objective(CompiledFunction(_task_of_block, batch, 1)))
        assert isinstance(evaluator, CompiledEvaluator)
        self._better_points = np.zeros(_BETTER_POINTS_PER_CALL, BetterPoint.dtype)
        self._loop = _StepLoop(
            state=self.state,
            x=self.x,
            best_x=self.best_x,
            g=self.g,
            direction=self.direction,
            costs=program.costs,
            batch=batch,
            evaluate=evaluator.evaluate,
            block_numbers=np.arange(blocks, dtype=float).reshape(-1, 1),
            results=np.zeros(blocks),
            is_profiled=is_profiled,
            better_points=self._better_points,
        )
        _run.compile()

    def begin(self, ball: BallProgram) -> None:
        super().begin(ball)
        loop, slices = self._loop, even_slices(len(ball.row_lower), len(self._blocks))
        loop.centre, loop.offset = ball.centre, ball.offset
        loop.lower, loop.upper = ball.lower, ball.upper
        for block, rows in zip(self._blocks, slices, strict=True):
            block.begin(ball.row_lower[rows], ball.row_upper[rows])

    def run(self, steps: int) -> np.ndarray | None:
        loop = self._loop
        loop.started, loop.improved = self.started, 0
        self._wall_seconds += _run(loop, steps)
        return self._better_points[: loop.improved].copy() if loop.improved else None

    def critical_seconds(self, wall_seconds: float) -> float:
        return float(wall_seconds - self._loop.queueing)

    def figures(self) -> dict[str, float]:
        if not self._seconds.any():
            return {}
        seconds = {each.name.lower(): float(self._seconds[each]) for each in MatrixOperation}
        seconds["constraints"] = self._loop.constraint_seconds
        seconds["rest"] = self._wall_seconds - sum(seconds.values())
        return {f"time_share_{name}": s / self._wall_seconds for name, s in seconds.items()}


@entry_without_gil
def _run(loop: _StepLoop, steps: int) -> float:
    """Returns the seconds that it took."""
    state, x, g, started = loop.state, loop.x, loop.g, now()
    for _ in range(steps):
        step.cut_by_domain(state, x, loop.centre, loop.lower, loop.upper, g)
        _cut_by_rows(loop)
        if state.violation <= 0:
            value = step.linear_value(x, loop.costs, loop.offset)
            if step.is_better(state, value):
                _note(loop, value)
            step.cut_by_objective(state, x, value, loop.costs, loop.best_x, g)
        squared_norm = _update_and_multiply(loop)
        step.advance(state, x, g, squared_norm, loop.direction)
        if state.status != Status.RUNNING or loop.improved == len(loop.better_points):
            break
    return now() - started


@kernel
def _note(loop: _StepLoop, value: float) -> None:
    point, seconds = loop.better_points[loop.improved], now() - loop.started
    point.step, point.value = loop.state.steps + 1, value
    point.wall_seconds, point.critical_seconds = seconds, seconds - loop.queueing
    loop.improved += 1


@kernel
def _cut_by_rows(loop: _StepLoop) -> None:
    started = now() if loop.is_profiled else 0.0
    violations = _on_every_block(loop, BlockTask.FIND_WORST_ROW)
    if loop.is_profiled:
        loop.constraint_seconds += now() - started
    for number in range(len(violations)):
        if violations[number] > 0:
            block = loop.batch.blocks[number]
            row = block.rows[block.worst_row]
            step.cut_by_constraint(loop.state, row, block.worst_scale, violations[number], loop.g)


@kernel
def _update_and_multiply(loop: _StepLoop) -> float:
    """Returns ‖Bᵀg‖², and makes `direction` B·Bᵀg."""
    blocks, direction = loop.batch.blocks, loop.direction
    for number in range(len(blocks)):
        blocks[number].rescaling = loop.state.rescaling
    squared_norms = _on_every_block(loop, BlockTask.UPDATE_AND_MULTIPLY)
    squared_norm, direction[:] = squared_norms[0], blocks[0].direction
    for number in range(1, len(blocks)):
        squared_norm += squared_norms[number]
        term = blocks[number].direction
        for i in range(len(direction)):
            direction[i] += term[i]
    return squared_norm


@kernel
def _on_every_block(loop: _StepLoop, task: BlockTask) -> Vector:
    loop.batch.task = task
    loop.queueing += loop.evaluate(loop.block_numbers, loop.results)
    return loop.results


@Routine
def _task_of_block(batch: _BlockBatch, point: Vector) -> float:
    return do_task(batch.blocks[int(point[0])], batch.task)
