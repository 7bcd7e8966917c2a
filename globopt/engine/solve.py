"""Run one search to its end and say what came of it."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from globopt.backends.base import CompiledEvaluator, Evaluator, PythonEvaluator
from globopt.engine.interruptible import run_interruptibly
from globopt.engine.limits import Limits
from globopt.engine.loop import LOOP, exchange, run_fused
from globopt.native.memory import Struct
from globopt.problems.box import Box
from globopt.problems.targets import Region
from globopt.solvers.base import Solver, Status, Task


@dataclass(frozen=True, eq=False)
class Outcome:
    """The state of a search after an iteration. The clock leaves out compilation and start-up."""

    status: Status
    best_point: np.ndarray
    best_value: float
    trials: int
    iterations: int
    nonfinite: int
    wall_seconds: float
    critical_seconds: float
    """The wall time had every trial of a batch had a worker to itself."""

    @property
    def has_converged(self) -> bool:
        """Whether the solver met its own stop rule, with a value to show for it."""
        has_stopped_itself = self.status in (Status.ACCURACY, Status.EXHAUSTED)
        return has_stopped_itself and math.isfinite(self.best_value)


Observer = Callable[[Outcome], bool]
"""Called after each iteration. True stops the search."""


def solve(
    solver: Solver,
    evaluator: Evaluator,
    box: Box,
    limits: Limits,
    target: Region | None = None,
    observer: Observer | None = None,
) -> Outcome:
    if len(box.free_axes) > 0:
        solver.check(len(box.free_axes))
        return _Solving(solver, evaluator, box, limits, target, observer).run()
    # The box is a single point, and one trial is all there is to make.
    outcome = _Solving(solver, evaluator, box, Limits(budget=1), target, observer).run()
    is_spent = outcome.status == Status.BUDGET
    return replace(outcome, status=Status.EXHAUSTED) if is_spent else outcome


class _Solving:
    def __init__(
        self,
        solver: Solver,
        evaluator: Evaluator,
        box: Box,
        limits: Limits,
        target: Region | None,
        observer: Observer | None,
    ) -> None:
        self._evaluator, self._observer = evaluator, observer
        free_axes = box.free_axes if len(box.free_axes) else np.zeros(1, np.int64)
        self._search = solver.start(Task(len(free_axes), limits.p, limits.seed, target is None))
        self._points = np.tile(box.lower, (limits.p, 1))  # fixed variables keep these values
        self._values = np.zeros(limits.p)
        self._best_point = np.zeros(box.dimension)
        self._started = 0.0
        self._loop = Struct(
            LOOP,
            ask=self._search.ask.address,
            tell=self._search.tell.address,
            search=self._search.state,
            dimension=box.dimension,
            lower=box.lower,
            upper=box.upper,
            free_count=len(free_axes),
            free_axes=free_axes,
            p=limits.p,
            budget=limits.budget,
            unit_points=np.zeros((limits.p, len(free_axes))),
            points=self._points,
            values=self._values,
            best_point=self._best_point,
        )
        if target:
            self._loop["target_centre"] = target.centre
            self._loop["target_radii"] = target.radii
            self._loop["target_is_round"] = target.is_round

    def run(self) -> Outcome:
        evaluator, loop = self._evaluator, self._loop
        loop["status"] = Status.NEEDS_ROOM  # the calls below then compile and do nothing else
        if not isinstance(evaluator, CompiledEvaluator):
            exchange(loop.address)
            return self._clocked(lambda: self._iterate_in_python(evaluator))

        loop["evaluate"], loop["evaluator"] = evaluator.routine.address, evaluator.state
        run_fused(loop.address, 0)

        def cancel() -> None:
            loop["cancelled"] = True
            evaluator.cancel()

        if self._observer:  # it must run in the caller's thread, and lets signals in anyway
            return self._clocked(self._iterate_compiled)
        return run_interruptibly(lambda: self._clocked(self._iterate_compiled), cancel)

    def _clocked(self, iterate: Callable[[], None]) -> Outcome:
        self._loop["status"] = Status.RUNNING
        self._started = time.perf_counter()
        while self._loop["status"] == Status.RUNNING and not self._loop["cancelled"]:
            iterate()
            if self._loop["status"] == Status.NEEDS_ROOM:
                self._search.make_room()
                self._loop["status"] = Status.RUNNING
        return self._outcome()

    def _iterate_compiled(self) -> None:
        iterations = self._loop["iterations"]
        run_fused(self._loop.address, 1 if self._observer else self._loop["budget"])
        if self._observer and self._loop["iterations"] > iterations:
            self._observe(self._observer)

    def _iterate_in_python(self, evaluate: PythonEvaluator) -> None:
        address, points, values = self._loop.address, self._points, self._values
        observer, queueing = self._observer, 0.0
        count = exchange(address)
        while count:
            queueing += evaluate(points, values, count)
            count = exchange(address)
            if observer and self._observe(observer):
                break
        self._loop["queueing"] += queueing

    def _observe(self, observer: Observer) -> bool:
        stops = observer(self._outcome())
        if stops and self._loop["status"] in (Status.RUNNING, Status.NEEDS_ROOM):
            self._loop["status"] = Status.CALLBACK
        return stops

    def _outcome(self) -> Outcome:
        seconds, loop = time.perf_counter() - self._started, self._loop
        return Outcome(
            status=Status(loop["status"]),
            best_point=self._best_point.copy(),
            best_value=loop["best_value"],
            trials=loop["trials"],
            iterations=loop["iterations"],
            nonfinite=loop["nonfinite"],
            wall_seconds=seconds,
            critical_seconds=seconds - loop["queueing"],
        )
