"""POSIX calls for compiled code, linked by name so that their callers can be cached."""

import time

from numba import types

from globopt.native.compiler import kernel
from globopt.native.intrinsics import integers_at, scratch_words

_WORD, _INT = types.int64, types.int32
# macOS rounds its plain monotonic clock to microseconds; its raw one it does not.
_CLOCK = getattr(time, "CLOCK_UPTIME_RAW", time.CLOCK_MONOTONIC)

_clock_gettime = types.ExternalFunction("clock_gettime", _INT(_INT, _WORD))
_nanosleep = types.ExternalFunction("nanosleep", _INT(_WORD, _WORD))
_read = types.ExternalFunction("read", _WORD(_INT, _WORD, _WORD))
_write = types.ExternalFunction("write", _WORD(_INT, _WORD, _WORD))
yield_core = types.ExternalFunction("sched_yield", _INT())


@kernel
def now() -> float:
    """Seconds on a monotonic clock."""
    timespec = scratch_words()
    _clock_gettime(_CLOCK, timespec)
    words = integers_at(timespec)
    return float(words[0] + 1e-9 * words[1])


@kernel
def nap(seconds: float) -> None:
    """Sleep for less than a second, or until a signal arrives."""
    timespec = scratch_words()
    words = integers_at(timespec)
    words[0] = 0
    words[1] = int(seconds * 1e9) + 1
    _nanosleep(timespec, 0)


@kernel
def read_byte(pipe: int) -> None:
    while _read(pipe, scratch_words(), 1) < 0:  # interrupted by a signal
        pass


@kernel
def write_byte(pipe: int) -> None:
    while _write(pipe, scratch_words(), 1) < 0:
        pass
