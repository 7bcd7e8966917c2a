"""What a backend is: settings that start a team of workers, which evaluates batches of points.

Every evaluator also reports the batch's *queueing*: how much longer its busiest worker took than
its longest trial. That is the time a worker for each trial would have saved, so the wall time
less all queueing is the run's critical path.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import ClassVar, Self

import joblib
import numpy as np

from globopt.backends.objective import Objective, Share
from globopt.errors import UnsuitableError
from globopt.native.compiler import Routine
from globopt.native.memory import Struct
from globopt.settings import Part

PythonEvaluator = Callable[[np.ndarray, np.ndarray, int], float]
"""`(points, values, count) -> queueing`: fills `values` for the first `count` rows."""


@dataclass(frozen=True)
class CompiledEvaluator:
    """`routine(state, points, values, count) -> queueing`, on addresses and without the GIL."""

    routine: Routine
    state: Struct
    trial: Struct

    def cancel(self) -> None:
        """Cut short the added cost of the trials under way and of all later ones."""
        self.trial["cancelled"] = True


Evaluator = PythonEvaluator | CompiledEvaluator


class Team(ABC):
    """Workers that last from one problem to the next. A context manager that ends them."""

    @abstractmethod
    def evaluator(self, objective: Objective) -> Evaluator:
        """Ready the workers for this objective. It replaces the one before."""

    def close(self) -> None:  # noqa: B027 - a team may hold nothing
        """End the workers, without waiting for long trials."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class Backend(Part):
    max_workers: ClassVar[int]

    def workers(self, p: int, *, waits: bool) -> int:
        """How many workers make p trials at once.

        Trials that compute get no more workers than there are cores, and queue for them. More
        would finish no sooner, and would spoil the timing of each trial. Trials that may be
        waiting on something else get a worker each.
        """
        workers = p if waits else min(p, available_cores())
        if workers > self.max_workers:
            raise UnsuitableError(
                f"The {self.name} backend starts at most {self.max_workers} workers: "
                f"lower p from {p}."
            )
        return workers

    @abstractmethod
    def start(self, p: int, workers: int) -> Team: ...


def available_cores() -> int:
    """Physical cores, within this process's affinity and its container's quota."""
    return int(joblib.cpu_count(only_physical_cores=True))


def gather(shares: Iterable[Share], values: np.ndarray) -> float:
    """Lay consecutive shares of a batch into `values`, and return the queueing."""
    filled, busiest, longest = 0, 0.0, 0.0
    for share in shares:
        values[filled : filled + len(share.values)] = share.values
        filled += len(share.values)
        busiest, longest = max(busiest, sum(share.seconds)), max(longest, *share.seconds)
    return busiest - longest


def divide(points: np.ndarray, count: int, workers: int) -> list[np.ndarray]:
    """The first `count` rows in even, consecutive shares, none of them empty."""
    parts = min(count, workers)
    return [points[count * k // parts : count * (k + 1) // parts] for k in range(parts)]
