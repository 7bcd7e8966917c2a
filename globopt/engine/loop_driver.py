"""The two ways to run the loop: wholly in compiled code, or with each batch handed to Python."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from globopt.backends.base import CompiledEvaluator, Evaluator, PythonEvaluator
from globopt.engine.loop import Loop, iterate, tell_and_ask
from globopt.interruptible import run_interruptibly

Result = TypeVar("Result")
Interrupter = Callable[[], bool]
"""Called after an iteration. True has the driver return."""

# The compiled loop returns about this often, so that Python can act on a signal.
_SLICE_SECONDS = 0.05
_LOOK_AHEAD = 256


class LoopDriver(ABC):
    looks_ahead = False
    """Whether a batch holds the trials of many iterations."""

    def batch_size(self, p: int) -> int:
        return _LOOK_AHEAD if self.looks_ahead else p

    @abstractmethod
    def attach(self, loop: Loop) -> None:
        """Compile all that it needs to run this loop."""

    @abstractmethod
    def run_for_a_while(
        self, observe: Interrupter | None, is_cancelled: Interrupter | None
    ) -> None:
        """Or until the status changes. `observe` is called after every iteration."""

    def interruptibly(self, search: Callable[[], Result]) -> Result:
        return search()


def driver_for(evaluator: Evaluator, *, may_look_ahead: bool) -> LoopDriver:
    if isinstance(evaluator, CompiledEvaluator):
        return _InCompiledCode(evaluator, may_look_ahead)
    return _InPython(evaluator)


class _InCompiledCode(LoopDriver):
    def __init__(self, evaluator: CompiledEvaluator, may_look_ahead: bool) -> None:
        self.looks_ahead = may_look_ahead and not evaluator.loaded.seconds
        self._evaluator = evaluator.untimed() if self.looks_ahead else evaluator
        self._slice = 1

    def attach(self, loop: Loop) -> None:
        loop.evaluate = self._evaluator.evaluate
        loop.times_trials = self._evaluator.loaded.seconds > 0  # else the clock would cost more
        self._loop, self._iterate = loop, iterate.bound(loop)
        self._outlasts_a_slice = (
            len(loop.calls.values) * self._evaluator.loaded.seconds > _SLICE_SECONDS
        )

    def run_for_a_while(
        self, observe: Interrupter | None, is_cancelled: Interrupter | None
    ) -> None:
        started = time.perf_counter()
        made = self._iterate(self._slice)
        if observe:
            if made:
                observe()
        elif made == self._slice and time.perf_counter() - started < _SLICE_SECONDS / 4:
            self._slice *= 4

    def interruptibly(self, search: Callable[[], Result]) -> Result:
        return run_interruptibly(search, self._cancel) if self._outlasts_a_slice else search()

    def _cancel(self) -> None:
        self._loop.cancelled.store(1)
        self._evaluator.loaded.cancelled.store(1)


class _InPython(LoopDriver):
    def __init__(self, evaluate: PythonEvaluator) -> None:
        self._evaluate = evaluate

    def attach(self, loop: Loop) -> None:
        self._loop, self._tell_and_ask = loop, tell_and_ask.bound(loop)
        self._points, self._values = loop.evaluated.numpy, loop.calls.values.numpy

    def run_for_a_while(
        self, observe: Interrupter | None, is_cancelled: Interrupter | None
    ) -> None:
        evaluate, points, values = self._evaluate, self._points, self._values
        next_batch, clock = self._tell_and_ask, time.perf_counter
        count, waited = next_batch(), 0.0
        while count:
            started = clock()
            queueing = evaluate(points, values, count)
            waited += clock() - started
            if queueing:
                self._loop.queueing += queueing
            count = next_batch()
            if (observe and observe()) or (is_cancelled and is_cancelled()):
                break
        self._loop.trial_seconds += waited
