"""The children of a node in a search's tree: each takes a task, and some time later answers."""

import heapq
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

TaskHandler = Callable[..., Any]
"""Takes a task. Its answer has the `critical_seconds` that it took."""


class Children(ABC):
    def begin(self) -> None:  # noqa: B027 - only a simulated clock needs it
        """The parent starts on a new problem."""

    @abstractmethod
    def submit(self, slot: int, *task: Any) -> None:
        """Give a task to an idle child."""

    @abstractmethod
    def collect(self) -> tuple[int, Any]:
        """Wait for the next child to finish, and return its slot and its answer."""

    def clock(self, wall_seconds: float) -> float:
        """The parent's time since `begin`, had every child had a worker."""
        return wall_seconds


class SimulatedChildren(Children):
    """One node does every task at once, and a discrete-event clock holds its answer back.

    Children hear nothing between a task and its answer, so the simulation is exact for the times
    that it is given. Here the parent's own time is measured.
    """

    latency = 0.0

    def __init__(self, node: TaskHandler) -> None:
        self._node = node
        self.begin()

    def begin(self) -> None:
        self._now = 0.0
        self._arrivals: list[tuple[float, int, Any]] = []
        self._parent_resumed = time.perf_counter()

    def submit(self, slot: int, *task: Any) -> None:
        self._now += self.seconds_to_submit()
        answer = self._node(*task)
        arrival = self._now + 2 * self.latency + answer.critical_seconds
        heapq.heappush(self._arrivals, (arrival, slot, answer))
        self._parent_resumed = time.perf_counter()

    def collect(self) -> tuple[int, Any]:
        arrival, slot, answer = heapq.heappop(self._arrivals)
        self._now = max(self._now, arrival)
        return slot, answer

    def clock(self, wall_seconds: float) -> float:
        return self._now

    def seconds_to_submit(self) -> float:
        """What the parent has spent on its own since the task before."""
        return time.perf_counter() - self._parent_resumed
