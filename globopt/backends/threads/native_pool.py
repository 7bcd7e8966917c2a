"""Threads that stay in compiled code and claim the trials of each batch one by one.

The thread that runs the search is worker 0. It claims trials too, so a batch never waits for a
worker that has not started on it.
"""

import threading

import numpy as np

from globopt.backends.base import CompiledEvaluator, available_cores
from globopt.backends.threads.semaphore import acquire, new_semaphore, release, try_acquire
from globopt.backends.trial import make_trial
from globopt.native.compiler import Routine, entry_without_gil, kernel
from globopt.native.intrinsics import (
    Address,
    Record,
    atomic_add,
    doubles_at,
    integers_at,
    record_at,
)
from globopt.native.memory import ADDRESS, INTEGER, Struct, layout
from globopt.native.system import now

_POOL = layout(
    next_row=INTEGER,  # the two counters come first, at known addresses
    unfinished=INTEGER,
    is_shut_down=INTEGER,
    workers=INTEGER,
    trial=ADDRESS,
    points=ADDRESS,
    values=ADDRESS,
    may_queue=INTEGER,  # whether this batch has more trials than there are workers
    unclaimed=ADDRESS,  # a semaphore with a permit for each trial
    finished=ADDRESS,  # a semaphore released by whoever ends the batch
    seconds=ADDRESS,  # of each trial
    made_by=ADDRESS,  # the worker of each trial
    busy=ADDRESS,  # the seconds of each worker
)
_NEXT_ROW, _UNFINISHED = 0, 8
_SPIN_SECONDS = 1e-3


class NativeThreadPool:
    def __init__(self, p: int, workers: int) -> None:
        self._semaphores = new_semaphore(), new_semaphore()
        self._state = Struct(
            _POOL,
            workers=workers,
            unclaimed=self._semaphores[0],
            finished=self._semaphores[1],
            seconds=np.zeros(p),
            made_by=np.zeros(p, np.int64),
            busy=np.zeros(workers),
        )
        self._has_a_core_each = workers <= available_cores()
        _release(self._semaphores[0].address, 0)  # compiles it now, not on the way out
        _serve(self._state.address, 0)  # and this here, not in every thread at once
        self._threads = [
            threading.Thread(target=self._serve, args=[worker], name="globopt-pool", daemon=True)
            for worker in range(1, workers)
        ]
        for thread in self._threads:
            thread.start()

    def evaluator(self, trial: Struct) -> CompiledEvaluator:
        self._state["trial"] = trial
        spins = self._has_a_core_each and not trial["sleep_seconds"]
        for semaphore in self._semaphores:
            semaphore["patience"] = _SPIN_SECONDS if spins else 0.0
        return CompiledEvaluator(_evaluate, self._state, trial)

    def shut_down(self) -> None:
        """Call it between batches."""
        self._state["is_shut_down"] = True
        _release(self._semaphores[0].address, len(self._threads))
        for thread in self._threads:
            thread.join()

    def _serve(self, worker: int) -> None:
        # As a method, it keeps the pool's memory alive for as long as a thread runs.
        _serve(self._state.address, worker)


@Routine
def _evaluate(address: Address, points: Address, values: Address, count: int) -> float:
    pool = record_at(address, _POOL)
    pool.points, pool.values, pool.may_queue = points, values, count > pool.workers
    pool.next_row, pool.unfinished = 0, count
    release(pool.unclaimed, count - 1)  # the one permit held back is this thread's
    while True:
        _make_next_trial(address, 0)
        if not try_acquire(pool.unclaimed):
            break
    acquire(pool.finished)
    return _queueing(pool, count) if pool.may_queue else 0.0


@entry_without_gil
def _serve(address: Address, worker: int) -> None:
    pool = record_at(address, _POOL)
    while worker > 0:  # worker 0 serves in `_evaluate`
        acquire(pool.unclaimed)
        if pool.is_shut_down:
            return
        _make_next_trial(address, worker)


@entry_without_gil
def _release(semaphore: Address, permits: int) -> None:
    release(semaphore, permits)


@kernel
def _make_next_trial(address: Address, worker: int) -> None:
    pool = record_at(address, _POOL)
    row = atomic_add(address + _NEXT_ROW, 1)
    started = now() if pool.may_queue else 0.0
    doubles_at(pool.values)[row] = make_trial(pool.trial, pool.points, row)
    if pool.may_queue:
        doubles_at(pool.seconds)[row] = now() - started
        integers_at(pool.made_by)[row] = worker
    if atomic_add(address + _UNFINISHED, -1) == 1:
        release(pool.finished, 1)


@kernel
def _queueing(pool: Record, count: int) -> float:
    seconds, made_by = doubles_at(pool.seconds), integers_at(pool.made_by)
    busy = doubles_at(pool.busy)
    for worker in range(pool.workers):
        busy[worker] = 0.0
    busiest = longest = 0.0
    for row in range(count):
        busy[made_by[row]] += seconds[row]
        busiest, longest = max(busiest, busy[made_by[row]]), max(longest, seconds[row])
    return busiest - longest
