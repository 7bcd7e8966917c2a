"""A limit on exact work. It is counted and not timed, so that a status is the same everywhere."""

from globopt.programs.progress import Heartbeat

# In operations on machine words, each of a nanosecond or two.
_ALLOWED = 2e10
PYTHON_OPERATION = 100


class TooCostlyError(Exception):
    pass


class Effort:
    def __init__(self) -> None:
        self._spent, self._progress = 0.0, Heartbeat()

    def spend(self, operations: float) -> None:
        """Called before the work."""
        self._spent += operations
        if self._spent > _ALLOWED:
            raise TooCostlyError
        if self._progress.is_due():
            self._progress.say("Checking the answer in exact arithmetic.")
