"""A semaphore for compiled threads that spins before it sleeps.

Waking a sleeping thread takes as long as a short trial, so a waiter first watches the count for
a while. Only then does it block, on a pipe, which every POSIX system has.
"""

import os
import weakref

from globopt.native.atomic import Atomic
from globopt.native.compiler import kernel
from globopt.native.struct import Struct
from globopt.native.system import now, read_byte, write_byte, yield_core

_LOOKS_BETWEEN_YIELDS = 4096


class Semaphore(Struct):
    count: Atomic  # below zero, the sleepers
    reading_end: int
    writing_end: int
    spin_seconds: float


def new_semaphore() -> Semaphore:
    ends = os.pipe()
    semaphore = Semaphore(reading_end=ends[0], writing_end=ends[1])
    for end in ends:
        weakref.finalize(semaphore, os.close, end).atexit = False
    return semaphore


@kernel
def release(semaphore: Semaphore, permits: int) -> None:
    sleepers = -semaphore.count.fetch_add(permits)
    for _ in range(min(sleepers, permits)):
        write_byte(semaphore.writing_end)


@kernel
def try_acquire(semaphore: Semaphore) -> bool:
    while True:
        count = semaphore.count.load()
        if count <= 0:
            return False
        if semaphore.count.compare_exchange(count, count - 1):
            return True


@kernel
def acquire(semaphore: Semaphore) -> None:
    give_up = now() + semaphore.spin_seconds
    while now() < give_up:
        for _ in range(_LOOKS_BETWEEN_YIELDS):
            if try_acquire(semaphore):
                return
        yield_core()  # the thread that we wait for may need this very core
    if semaphore.count.fetch_add(-1) <= 0:
        read_byte(semaphore.reading_end)
