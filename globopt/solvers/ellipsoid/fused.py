"""A linear program in float64, on threads: the whole loop is compiled."""

import numpy as np

from globopt.backends.base import CompiledEvaluator, Executor
from globopt.backends.objective import Objective
from globopt.native.compiler import entry_without_gil, kernel
from globopt.native.function import CompiledFunction
from globopt.native.intrinsics import (
    Address,
    Record,
    call_for_double,
    doubles_at,
    integers_at,
    record_at,
)
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, Struct, layout
from globopt.native.system import now
from globopt.solver_api.status import Status
from globopt.solvers.ellipsoid import step
from globopt.solvers.ellipsoid.block import parts, shares
from globopt.solvers.ellipsoid.float_block import BLOCK, OPERATIONS, PASS, SCAN, FloatBlock, work
from globopt.solvers.ellipsoid.reduction import Reduced
from globopt.solvers.ellipsoid.step import STATE
from globopt.solvers.ellipsoid.stepper import Ball, Stepper

_VECTORS = ("x", "best", "g", "axis", "centre", "lower", "upper", "costs")
_LOOP = layout(
    state=ADDRESS,
    **dict.fromkeys(_VECTORS, ADDRESS),
    offset=DOUBLE,
    evaluate=ADDRESS,
    evaluator=ADDRESS,
    blocks=INTEGER,
    orders=ADDRESS,  # for each block its address, and what to do
    answers=ADDRESS,
    queueing=DOUBLE,
    is_profiled=INTEGER,
    scan_seconds=DOUBLE,
)
_ENTRIES_PER_STRIDE = 10**8


class FusedStepper(Stepper):
    def __init__(
        self, program: Reduced, executor: Executor, blocks: int, *, is_deep: bool, is_profiled: bool
    ) -> None:
        super().__init__(program, is_deep=is_deep)
        record = np.zeros(1, STATE)
        self.state, self._seconds = record.view(np.recarray)[0], np.zeros(len(OPERATIONS))
        self.stride = 1 + _ENTRIES_PER_STRIDE // (1000 + len(self.x) * sum(program.rows.shape))
        self._blocks = [FloatBlock(share) for share in shares(program, blocks)]
        for block in self._blocks:
            block.state["x"], block.state["g"], block.state["update"] = self.x, self.g, self.axis
        if is_profiled:
            self._blocks[0].state["seconds"] = self._seconds
        evaluator = executor.evaluator(Objective(CompiledFunction(work, 2, np.zeros(0))))
        assert isinstance(evaluator, CompiledEvaluator)
        self._loop = Struct(
            _LOOP,
            state=record,
            **{name: getattr(self, name) for name in ("x", "best", "g", "axis")},
            costs=program.costs,
            evaluate=evaluator.routine.address,
            evaluator=evaluator.state,
            blocks=blocks,
            orders=np.array([[block.state.address, SCAN] for block in self._blocks]),
            answers=np.zeros(blocks),
            is_profiled=is_profiled,
        )
        self._wall_seconds = 0.0
        self.run(0)  # compiles it

    def begin(self, ball: Ball) -> None:
        super().begin(ball)
        for name in ("centre", "lower", "upper", "offset"):
            self._loop[name] = getattr(ball, name)
        for block, rows in zip(
            self._blocks, parts(len(ball.row_lower), len(self._blocks)), strict=True
        ):
            block.begin(ball.row_lower[rows], ball.row_upper[rows])

    def run(self, steps: int) -> None:
        self._wall_seconds += _run(self._loop.address, steps)

    def critical(self, wall_seconds: float) -> float:
        return float(wall_seconds - self._loop["queueing"])

    def figures(self) -> dict[str, float]:
        if not (self._loop["is_profiled"] and self._seconds.any()):
            return {}
        seconds = dict(zip(OPERATIONS, self._seconds.tolist(), strict=True))
        seconds["constraints"] = self._loop["scan_seconds"]
        seconds["rest"] = self._wall_seconds - sum(seconds.values())
        return {f"time_share_{name}": s / self._wall_seconds for name, s in seconds.items()}


@entry_without_gil
def _run(address: Address, steps: int) -> float:
    loop, entered = record_at(address, _LOOP), now()
    state = record_at(loop.state, STATE)
    x, g, axis = doubles_at(loop.x), doubles_at(loop.g), doubles_at(loop.axis)
    answers, costs = doubles_at(loop.answers), doubles_at(loop.costs)
    for _ in range(steps):
        lower, upper = doubles_at(loop.lower), doubles_at(loop.upper)
        step.cut_by_domain(state, x, doubles_at(loop.centre), lower, upper, g)
        started = now() if loop.is_profiled else 0.0
        _have_the_blocks(loop, SCAN, state.stretch)
        loop.scan_seconds += now() - started if loop.is_profiled else 0.0
        for place in range(loop.blocks):
            block = _block(loop, place)
            row = doubles_at(block.rows + 8 * block.dimension * block.worst_row)
            step.cut_by_constraint(state, row, block.worst_scale, answers[place], g)
        if state.excess <= 0:
            value = step.linear_value(state, x, costs, loop.offset)
            step.cut_by_objective(state, x, value, costs, doubles_at(loop.best), g)

        _have_the_blocks(loop, PASS, state.stretch)
        squares = 0.0
        for place in range(loop.blocks):
            squares += answers[place]
            part = doubles_at(_block(loop, place).axis)
            for i in range(state.dimension):
                axis[i] = part[i] + axis[i] if place else part[i]
        step.advance(state, x, g, squares, axis)
        if state.status != Status.RUNNING.value:
            break
    return now() - entered


@kernel
def _have_the_blocks(loop: Record, task: int, stretch: float) -> None:
    for place in range(loop.blocks):
        integers_at(loop.orders)[2 * place + 1] = task
        _block(loop, place).stretch = stretch
    batch = (loop.evaluator, loop.orders, loop.answers, loop.blocks)
    loop.queueing += call_for_double(loop.evaluate, batch)


@kernel
def _block(loop: Record, place: int) -> Record:
    return record_at(integers_at(loop.orders)[2 * place], BLOCK)
