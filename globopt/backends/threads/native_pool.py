"""Threads that stay in compiled code and claim the trials of each batch one by one.

The thread that runs the search is worker 0. It claims trials too, so a batch never waits for a
worker that has not started on it.
"""

import threading

import numpy as np

from globopt.backends.base import CompiledEvaluator, available_cores
from globopt.backends.threads.semaphore import (
    Semaphore,
    acquire,
    new_semaphore,
    release,
    try_acquire,
)
from globopt.backends.trial import LoadedObjective, make_trial
from globopt.native.arrays import Integers, Matrix, Vector
from globopt.native.atomic import Atomic
from globopt.native.compiler import Routine, entry_without_gil, kernel
from globopt.native.struct import Struct
from globopt.native.system import now

_SPIN_SECONDS = 1e-3


class _Pool(Struct):
    next_row: Atomic
    unfinished: Atomic
    is_shut_down: bool
    loaded: LoadedObjective
    points: Matrix
    values: Vector
    may_queue: bool  # whether this batch has more trials than there are workers
    unclaimed: Semaphore  # a permit for each trial
    finished: Semaphore  # released by whoever ends the batch
    seconds: Vector  # of each trial
    made_by: Integers  # the worker of each trial
    busy: Vector  # the seconds of each worker


class NativeThreadPool:
    def __init__(self, batch_size: int, workers: int) -> None:
        self._pool = _Pool(
            unclaimed=new_semaphore(),
            finished=new_semaphore(),
            seconds=np.zeros(batch_size),
            made_by=np.zeros(batch_size, np.int64),
            busy=np.zeros(workers),
        )
        self._has_a_core_each = workers <= available_cores()
        self._release = _release.bound(self._pool.unclaimed)  # compiled now, not on the way out
        serve = _serve.bound(self._pool)  # which keeps the pool alive for as long as a thread runs
        self._threads = [
            threading.Thread(target=serve, args=[worker], name="globopt-pool", daemon=True)
            for worker in range(1, workers)
        ]
        for thread in self._threads:
            thread.start()

    def evaluator(self, loaded: LoadedObjective) -> CompiledEvaluator:
        pool, spins = self._pool, self._has_a_core_each and not loaded.sleep_seconds
        pool.loaded = loaded
        pool.unclaimed.spin_seconds = pool.finished.spin_seconds = _SPIN_SECONDS * spins
        return CompiledEvaluator(_evaluate.bound(pool), loaded)

    def shut_down(self) -> None:
        """Call it between batches."""
        self._pool.is_shut_down = True
        self._release(len(self._threads))
        for thread in self._threads:
            thread.join()


@Routine
def _evaluate(pool: _Pool, points: Matrix, values: Vector) -> float:
    pool.points, pool.values, pool.may_queue = points, values, len(values) > len(pool.busy)
    pool.next_row.store(0)
    pool.unfinished.store(len(values))
    release(pool.unclaimed, len(values) - 1)  # the one permit held back is this thread's
    while True:
        _make_next_trial(pool, 0)
        if not try_acquire(pool.unclaimed):
            break
    acquire(pool.finished)
    return _queueing(pool) if pool.may_queue else 0.0


@entry_without_gil
def _serve(pool: _Pool, worker: int) -> None:
    while True:
        acquire(pool.unclaimed)
        if pool.is_shut_down:
            return
        _make_next_trial(pool, worker)


@entry_without_gil
def _release(semaphore: Semaphore, permits: int) -> None:
    release(semaphore, permits)


@kernel
def _make_next_trial(pool: _Pool, worker: int) -> None:
    row = pool.next_row.fetch_add(1)
    started = now() if pool.may_queue else 0.0
    pool.values[row] = make_trial(pool.loaded, pool.points[row])
    if pool.may_queue:
        pool.seconds[row], pool.made_by[row] = now() - started, worker
    if pool.unfinished.fetch_add(-1) == 1:
        release(pool.finished, 1)


@kernel
def _queueing(pool: _Pool) -> float:
    pool.busy[:] = 0.0
    busiest = longest = 0.0
    for row in range(len(pool.values)):
        worker, seconds = pool.made_by[row], pool.seconds[row]
        pool.busy[worker] += seconds
        busiest, longest = max(busiest, pool.busy[worker]), max(longest, seconds)
    return busiest - longest
