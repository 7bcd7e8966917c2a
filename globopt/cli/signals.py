"""Ctrl-C and SIGTERM end a command in the same orderly way, wherever they find it."""

import signal
import sys
from typing import Any, Self

_RETRY_SECONDS = 0.02


class Interruptions:
    """While entered, both signals raise `KeyboardInterrupt`, and `received` says which came."""

    def __init__(self) -> None:
        self.received = 0

    def __enter__(self) -> Self:
        numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)
        self._handlers = {number: signal.signal(number, self._interrupt) for number in numbers}
        self._hook, sys.unraisablehook = sys.unraisablehook, self._retry_if_swallowed
        return self

    def __exit__(self, *exception: object) -> None:
        if self.received:
            signal.setitimer(signal.ITIMER_REAL, 0)
        sys.unraisablehook = self._hook
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def _interrupt(self, number: int, frame: Any) -> None:
        self.received = self.received or number
        raise KeyboardInterrupt

    def _retry_if_swallowed(self, unraisable: Any) -> None:
        # Python drops an exception in a finaliser or a C callback, and compilation is full of both.
        if not self.received:
            self._hook(unraisable)
        elif unraisable.exc_type is KeyboardInterrupt:
            signal.setitimer(signal.ITIMER_REAL, _RETRY_SECONDS)
