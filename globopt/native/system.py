"""POSIX calls for kernels: each as Python makes it, and as compiled code does.

The C functions are linked by name, so that their callers can be cached.
"""

import os
import time
from collections.abc import Callable
from typing import Any, TypeVar

from numba import extending, types
from numba.core import cgutils

Function = TypeVar("Function", bound=Callable[..., Any])

_WORD, _INT = types.int64, types.int32
_WORDS = types.CPointer(_WORD)
# macOS rounds its plain monotonic clock to microseconds; its raw one it does not.
_CLOCK = getattr(time, "CLOCK_UPTIME_RAW", time.CLOCK_MONOTONIC)

_clock_gettime = types.ExternalFunction("clock_gettime", _INT(_INT, _WORDS))
_nanosleep = types.ExternalFunction("nanosleep", _INT(_WORDS, _WORD))
_read = types.ExternalFunction("read", _WORD(_INT, _WORDS, _WORD))
_write = types.ExternalFunction("write", _WORD(_INT, _WORDS, _WORD))
_sched_yield = types.ExternalFunction("sched_yield", _INT())


def _stack_words(typing: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once(builder, context.get_value_type(_WORD), size=2)

    return _WORDS(), generate


_two_words: Any = extending.intrinsic(_stack_words)


def _compiled_for(python: Callable[..., Any]) -> Callable[[Function], Function]:
    def register(compiled: Function) -> Function:
        overload = extending.overload(python, jit_options={"forceinline": True}, strict=False)
        overload(lambda *argument_types: compiled)
        return compiled

    return register


def now() -> float:
    """Seconds on a monotonic clock."""
    return time.clock_gettime(_CLOCK)


@_compiled_for(now)
def _now() -> float:
    timespec = _two_words()
    _clock_gettime(_CLOCK, timespec)
    return float(timespec[0] + 1e-9 * timespec[1])


def nap(seconds: float) -> None:
    """Sleep for less than a second. Compiled, it also ends when a signal arrives."""
    time.sleep(seconds)


@_compiled_for(nap)
def _nap(seconds: float) -> None:
    timespec = _two_words()
    timespec[0], timespec[1] = 0, int(seconds * 1e9) + 1
    _nanosleep(timespec, 0)


def read_byte(pipe: int) -> None:
    os.read(pipe, 1)


@_compiled_for(read_byte)
def _read_byte(pipe: int) -> None:
    while _read(pipe, _two_words(), 1) < 0:  # interrupted by a signal
        pass


def write_byte(pipe: int) -> None:
    os.write(pipe, b"\0")


@_compiled_for(write_byte)
def _write_byte(pipe: int) -> None:
    while _write(pipe, _two_words(), 1) < 0:
        pass


def yield_core() -> None:
    os.sched_yield()


@_compiled_for(yield_core)
def _yield_core() -> None:
    _sched_yield()
