"""The compiled loop: ask, evaluate, count, tell.

It knows the solver and the backend only as function pointers, so it is compiled once for all.
"""

import math

from globopt.backends.base import Evaluate
from globopt.engine import search_calls
from globopt.engine.best import is_new_best
from globopt.engine.improvements import Improvement
from globopt.engine.modified_trials import begin_trial, distorted, fails, move
from globopt.engine.search_calls import SearchCalls
from globopt.engine.target_check import TargetCheck, is_hit_by_best, is_hit_by_trial
from globopt.native.arrays import Array, Matrix, Vector
from globopt.native.atomic import Atomic
from globopt.native.compiler import entry, entry_without_gil, kernel
from globopt.native.random import Generator
from globopt.native.struct import Struct
from globopt.native.system import now
from globopt.problems.modifiers import Modification
from globopt.solver_api.status import Status


class Loop(Struct):
    cancelled: Atomic
    status: Status
    calls: SearchCalls
    evaluate: Evaluate  # unset if Python evaluates
    budget: int
    target: TargetCheck
    pending: int  # the trials of the batch under way
    evaluated: Matrix  # its points, or where a modifier has moved them
    # The counts
    trials: int
    iterations: int
    nonfinite: int
    queueing: float
    times_trials: bool
    trial_seconds: float
    best_value: float
    best_point: Vector
    # The history. Its wall times are readings of `now`, and its critical paths the queueing so far.
    to_beat: float
    improvements: Array[Improvement]
    improved: int
    # The modifiers
    modification: Modification
    generator: Generator
    seen_value: float  # the best trial by the values that the solver was told
    seen_point: Vector


@entry_without_gil
def iterate(loop: Loop, iterations: int) -> int:
    """With a compiled evaluator: iterate until the status changes, and return how many times."""
    for made in range(iterations):
        if loop.cancelled.load() or not _ask(loop):
            return made
        points, values = loop.evaluated[: loop.pending], loop.calls.values[: loop.pending]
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
    if loop.improved + len(loop.calls.values) > len(loop.improvements):
        return 0  # still running: Python makes room and comes back
    limit = min(len(loop.calls.values), loop.budget - loop.trials)
    loop.pending = search_calls.ask(loop.calls, limit, 0)
    if loop.pending == 0:
        loop.status = Status.EXHAUSTED
    if loop.modification.moves:
        for row in range(loop.pending):
            move(loop.modification, loop.calls.points[row], loop.evaluated[row])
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
    distorts, improved_before = loop.modification.distorts, loop.improved
    for row in range(len(values)):
        value, trial = values[row], loop.trials + row + 1
        if distorts and not _survives_distortion(loop, values, row):
            value = math.nan
        else:
            is_hit |= is_hit_by_trial(target, points[row])
        if is_new_best(value, loop.best_value, trial == 1):
            loop.best_value, loop.best_point[:] = value, points[row]
            _note(loop, trial, value)
        if not math.isfinite(value):
            loop.nonfinite += 1
            values[row] = math.nan
    loop.trials += len(values)
    loop.iterations += 1
    if loop.improved > improved_before:
        _date_improvements(loop, improved_before)
    return is_hit or is_hit_by_best(target, loop.best_point, loop.best_value)


@kernel
def _survives_distortion(loop: Loop, values: Vector, row: int) -> bool:
    """Put what the solver is to see in place of a true value. False if the trial is to fail."""
    point, trial = loop.calls.points[row], loop.trials + row + 1
    begin_trial(loop.generator, loop.modification, point, trial)
    has_failed = fails(loop.generator, loop.modification)
    values[row] = (
        math.nan if has_failed else distorted(loop.generator, loop.modification, values[row])
    )
    if is_new_best(values[row], loop.seen_value, trial == 1):
        loop.seen_value, loop.seen_point[:] = values[row], point
    return not has_failed


@kernel
def _note(loop: Loop, trial: int, value: float) -> None:
    if -math.inf < value < loop.to_beat:
        improvement = loop.improvements[loop.improved]
        improvement.trial, improvement.value = trial, value
        loop.improved += 1


@kernel
def _date_improvements(loop: Loop, first: int) -> None:
    clock = now()
    for place in range(first, loop.improved):
        improvement = loop.improvements[place]
        improvement.iteration, improvement.trials_made = loop.iterations, loop.trials
        improvement.nonfinite = loop.nonfinite
        improvement.wall_seconds, improvement.critical_seconds = clock, loop.queueing
