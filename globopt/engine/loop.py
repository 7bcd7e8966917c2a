"""The compiled loop: ask, evaluate, count, tell.

It knows the solver and the backend only as function pointers, so it is compiled once for all.
"""

import math

from globopt.engine.box_transform import place_in_box
from globopt.native.compiler import entry, entry_without_gil, kernel
from globopt.native.intrinsics import (
    Address,
    Record,
    atomic_load,
    call_for_double,
    call_for_integer,
    doubles_at,
    record_at,
)
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, layout
from globopt.native.system import now
from globopt.problems.targets import is_within
from globopt.solver_api.base import Status

LOOP = layout(
    cancelled=INTEGER,  # first, so that the structure's address is the flag's
    status=INTEGER,
    # The solver and the backend
    ask=ADDRESS,
    tell=ADDRESS,
    search=ADDRESS,
    evaluate=ADDRESS,
    evaluator=ADDRESS,
    # The box
    dimension=INTEGER,
    transform=ADDRESS,
    # The limits
    p=INTEGER,
    budget=INTEGER,
    target_value=DOUBLE,  # NaN if the target is not a value
    target_centre=ADDRESS,  # zero if it is not a region
    target_radii=ADDRESS,
    target_is_round=INTEGER,
    judges_best=INTEGER,  # whether only the best trial so far can hit the region
    # The batch under way
    pending=INTEGER,
    unit_points=ADDRESS,
    points=ADDRESS,
    values=ADDRESS,
    # The counts
    trials=INTEGER,
    iterations=INTEGER,
    nonfinite=INTEGER,
    queueing=DOUBLE,
    times_trials=INTEGER,
    trial_seconds=DOUBLE,
    best_value=DOUBLE,
    best_point=ADDRESS,
)


@entry_without_gil
def run_fused(address: Address, iterations: int) -> int:
    """With a compiled evaluator: iterate until the status changes, and return how many times."""
    loop = record_at(address, LOOP)
    for made in range(iterations):
        if atomic_load(address) or not _propose(loop):
            return made
        batch = (loop.evaluator, loop.points, loop.values, loop.pending)
        started = now() if loop.times_trials else 0.0
        loop.queueing += call_for_double(loop.evaluate, batch)
        if loop.times_trials:
            loop.trial_seconds += now() - started
        _absorb(loop)
    return iterations


@entry
def exchange(address: Address) -> int:
    """With a Python evaluator: take the values of the last batch, and size up the next."""
    loop = record_at(address, LOOP)
    if loop.pending:
        _absorb(loop)
    return _propose(loop)


@kernel
def _propose(loop: Record) -> int:
    if loop.status != Status.RUNNING.value:
        return 0
    limit = min(loop.p, loop.budget - loop.trials)
    count: int = call_for_integer(loop.ask, (loop.search, loop.unit_points, limit, 0))
    if count == 0:
        loop.status = Status.EXHAUSTED.value

    place_in_box(loop.transform, count)
    loop.pending = count
    return count


@kernel
def _absorb(loop: Record) -> None:
    values, count = doubles_at(loop.values), loop.pending
    judges_any = loop.target_centre != 0 and not loop.judges_best
    is_hit, is_plain = False, loop.trials > 0 and not judges_any
    for row in range(count):
        if math.inf > values[row] >= loop.best_value > -math.inf and is_plain:
            continue
        point = loop.points + 8 * row * loop.dimension
        is_finite = math.isfinite(values[row])
        # The first trial stands as the best until a finite one beats it.
        is_better = is_finite and not values[row] >= loop.best_value > -math.inf
        if is_better or loop.trials + row == 0:
            loop.best_value = values[row]
            for axis in range(loop.dimension):
                doubles_at(loop.best_point)[axis] = doubles_at(point)[axis]
        if not is_finite:
            loop.nonfinite += 1
            values[row] = math.nan
        is_hit |= judges_any and _is_in_target(loop, point)
    if loop.judges_best:
        is_hit = math.isfinite(loop.best_value) and _is_in_target(loop, loop.best_point)
    loop.trials += count
    loop.iterations += 1
    loop.pending = 0

    loop.status = call_for_integer(loop.tell, (loop.search, loop.values, count, 0))
    if is_hit or -math.inf < loop.best_value <= loop.target_value:
        loop.status = Status.TARGET.value
    elif loop.trials >= loop.budget and loop.status < Status.ACCURACY.value:
        loop.status = Status.BUDGET.value


@kernel
def _is_in_target(loop: Record, point: Address) -> bool:
    centre, radii = doubles_at(loop.target_centre), doubles_at(loop.target_radii)
    return is_within(doubles_at(point), centre, radii, loop.dimension, loop.target_is_round)
