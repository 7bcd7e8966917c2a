"""A line now and then from a long solve, so that it is not taken for a hang."""

import logging
from time import monotonic

_log = logging.getLogger("globopt.progress")
_SECONDS_BETWEEN_LINES = 10.0


class Heartbeat:
    def __init__(self) -> None:
        self._last = monotonic()

    def is_due(self) -> bool:
        return monotonic() - self._last >= _SECONDS_BETWEEN_LINES

    def say(self, text: str) -> None:
        self._last = monotonic()
        _log.warning(text)  # the lowest level that shows where logging is not set up
