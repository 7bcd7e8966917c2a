"""What a solver is: settings that start a search, which asks for points and is told values."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar

from globopt.native.compiler import Routine
from globopt.native.memory import Struct
from globopt.settings import Part


class Status(IntEnum):
    """How a search stands. From `ACCURACY` on, these are the reasons to stop."""

    RUNNING = 0
    NEEDS_ROOM = 1
    ACCURACY = 2
    EXHAUSTED = 3
    TARGET = 4
    BUDGET = 5
    CALLBACK = 6

    @property
    def hint(self) -> str:
        return {
            Status.ACCURACY: "The search reached its accuracy, eps.",
            Status.EXHAUSTED: "The solver has no further point to try.",
            Status.TARGET: "A trial fell within the target.",
            Status.BUDGET: "The budget ran out before the search reached its accuracy: "
            "raise budget or eps.",
            Status.CALLBACK: "The callback stopped the search.",
        }[self]


@dataclass(frozen=True)
class Task:
    """All that a solver is told beforehand. It searches the unit cube of this dimension."""

    dimension: int
    p: int
    seed: int
    stops_itself: bool
    """False when a benchmark's target is to end the search."""


class Search(ABC):
    """The running state of a compiled solver on one problem.

    `ask(state, points, limit) -> count` writes up to `limit` points of the unit cube, row by row.
    A count of zero ends the search.

    `tell(state, values, count) -> Status` takes their values, with NaN for any that is not
    finite. It answers `RUNNING`, `ACCURACY`, or `NEEDS_ROOM` to have `make_room` called.
    """

    ask: ClassVar[Routine]
    tell: ClassVar[Routine]
    state: Struct

    @abstractmethod
    def make_room(self) -> None:
        """Allocate what the next iteration needs, which compiled code cannot do."""


class Solver(Part):
    def check(self, dimension: int) -> None:
        """Raise `UnsuitableError` if the method cannot search this many variables."""

    @abstractmethod
    def start(self, task: Task) -> Search: ...
