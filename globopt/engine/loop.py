"""The compiled loop: ask, evaluate, count, tell.

It knows the solver and the backend only as function pointers, so it is compiled once for all.
"""

import math

from globopt.backends.base import Evaluate
from globopt.engine import search_calls
from globopt.engine.best import is_new_best
from globopt.engine.search_calls import SearchCalls
from globopt.engine.target_check import TargetCheck, is_hit_by_best, is_hit_by_trial
from globopt.native.arrays import Vector
from globopt.native.atomic import Atomic
from globopt.native.compiler import entry, entry_without_gil, kernel
from globopt.native.struct import Struct
from globopt.native.system import now
from globopt.solver_api.status import Status


class Loop(Struct):
    cancelled: Atomic
    status: Status
    calls: SearchCalls
    evaluate: Evaluate  # unset if Python evaluates
    budget: int
    target: TargetCheck
    pending: int  # the trials of the batch under way
    # The counts
    trials: int
    iterations: int
    nonfinite: int
    queueing: float
    times_trials: bool
    trial_seconds: float
    best_value: float
    best_point: Vector


@entry_without_gil
def iterate(loop: Loop, iterations: int) -> int:
    """With a compiled evaluator: iterate until the status changes, and return how many times."""
    for made in range(iterations):
        if loop.cancelled.load() or not _ask(loop):
            return made
        points, values = loop.calls.points[: loop.pending], loop.calls.values[: loop.pending]
        started = now() if loop.times_trials else 0.0
        loop.queueing += loop.evaluate(points, values)
        if loop.times_trials:
            loop.trial_seconds += now() - started
        _tell(loop)
    return iterations


@entry
def tell_and_ask(loop: Loop) -> int:
    """With a Python evaluator: take the values of the last batch. Returns the size of the next."""
    if loop.pending:
        _tell(loop)
    return _ask(loop)


@kernel
def _ask(loop: Loop) -> int:
    if loop.status != Status.RUNNING:
        return 0
    limit = min(len(loop.calls.values), loop.budget - loop.trials)
    loop.pending = search_calls.ask(loop.calls, limit, 0)
    if loop.pending == 0:
        loop.status = Status.EXHAUSTED
    return loop.pending


@kernel
def _tell(loop: Loop) -> None:
    is_hit = _record(loop, loop.calls.values[: loop.pending])
    loop.status = search_calls.tell(loop.calls, loop.pending, 0)
    loop.pending = 0
    if is_hit:
        loop.status = Status.TARGET
    elif loop.trials >= loop.budget and loop.status.value < Status.ACCURACY.value:
        loop.status = Status.BUDGET


@kernel
def _record(loop: Loop, values: Vector) -> bool:
    """Every trial of every solver passes through here. Returns whether the target is hit."""
    points, target, is_hit = loop.calls.points, loop.target, False
    for row in range(len(values)):
        if is_new_best(values[row], loop.best_value, loop.trials + row == 0):
            loop.best_value, loop.best_point[:] = values[row], points[row]
        if not math.isfinite(values[row]):
            loop.nonfinite += 1
            values[row] = math.nan
        is_hit |= is_hit_by_trial(target, points[row])
    loop.trials += len(values)
    loop.iterations += 1
    return is_hit or is_hit_by_best(target, loop.best_point, loop.best_value)
