"""A limit on exact arithmetic. It is counted and not timed, so a status is the same everywhere."""

from globopt.programs.heartbeat import Heartbeat

# In operations on machine words, each of a nanosecond or two.
_ALLOWED = 2e10
PYTHON_OPERATION = 100


class TooCostlyError(Exception):
    pass


class OperationLimit:
    def __init__(self) -> None:
        self._spent, self._heartbeat = 0.0, Heartbeat()

    def spend(self, operations: float) -> None:
        """Call it before making the operations."""
        self._spent += operations
        if self._spent > _ALLOWED:
            raise TooCostlyError
        if self._heartbeat.is_due():
            self._heartbeat.say("Checking the answer in exact arithmetic.")
