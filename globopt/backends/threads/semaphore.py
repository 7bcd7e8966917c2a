"""A semaphore for compiled threads that spins before it sleeps.

Waking a sleeping thread takes as long as a short trial, so a waiter first watches the count for
a while. Only then does it block, on a pipe, which every POSIX system has.
"""

import os
import weakref

from globopt.native.compiler import kernel
from globopt.native.intrinsics import Address, atomic_add, atomic_load, atomic_replace, record_at
from globopt.native.memory import DOUBLE, INTEGER, Struct, layout
from globopt.native.system import now, read_byte, write_byte, yield_core

_SEMAPHORE = layout(
    count=INTEGER,  # first, so that its address is the structure's; below zero, the sleepers
    reading_end=INTEGER,
    writing_end=INTEGER,
    patience=DOUBLE,  # seconds to spin for
)
_LOOKS_BETWEEN_YIELDS = 4096


def new_semaphore() -> Struct:
    ends = os.pipe()
    semaphore = Struct(_SEMAPHORE, reading_end=ends[0], writing_end=ends[1])
    for end in ends:
        weakref.finalize(semaphore, os.close, end).atexit = False
    return semaphore


@kernel
def release(semaphore: Address, permits: int) -> None:
    sleepers = -atomic_add(semaphore, permits)
    for _ in range(min(sleepers, permits)):
        write_byte(record_at(semaphore, _SEMAPHORE).writing_end)


@kernel
def try_acquire(semaphore: Address) -> bool:
    while True:
        count = atomic_load(semaphore)
        if count <= 0:
            return False
        if atomic_replace(semaphore, count, count - 1):
            return True


@kernel
def acquire(semaphore: Address) -> None:
    fields = record_at(semaphore, _SEMAPHORE)
    give_up = now() + fields.patience
    while now() < give_up:
        for _ in range(_LOOKS_BETWEEN_YIELDS):
            if try_acquire(semaphore):
                return
        yield_core()  # the thread that we wait for may need this very core
    if atomic_add(semaphore, -1) <= 0:
        read_byte(fields.reading_end)
