"""What a backend is: settings that start an executor of workers for a search of some topology.

An executor evaluates a leaf's batches of trials, and provides a branch's children.

Every evaluator also reports the batch's *queueing*: how much longer its busiest worker took than
its longest trial. That is the time a worker for each trial would have saved, so the wall time
less all queueing is the run's critical path.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from globopt.backends.children import Children, SimulatedChildren, TaskHandler
from globopt.backends.objective import Objective, TimedValues
from globopt.backends.trial import LoadedObjective, evaluate_untimed
from globopt.cores import placement
from globopt.errors import UnsuitableError
from globopt.native.arrays import Matrix, Vector
from globopt.settings import Part
from globopt.topology import Topology

Result = TypeVar("Result")

PythonEvaluator = Callable[[np.ndarray, np.ndarray, int], float]
"""`(points, values, count) -> queueing`: fills `values` for the first `count` rows."""


Evaluate = Callable[[Matrix, Vector], float]
"""`(points, values) -> queueing`, compiled and without the GIL."""


@dataclass(frozen=True)
class CompiledEvaluator:
    evaluate: Evaluate
    loaded: LoadedObjective

    def untimed(self) -> "CompiledEvaluator":
        return CompiledEvaluator(evaluate_untimed.bound(self.loaded), self.loaded)


Evaluator = PythonEvaluator | CompiledEvaluator


class Executor(ABC):
    """Workers that last from one problem to the next. A context manager that ends them."""

    shares_memory: ClassVar[bool] = False
    """Whether all of them are threads of this process."""

    @abstractmethod
    def evaluator(self, objective: Objective) -> Evaluator:
        """Ready the workers for this objective. It replaces the one before."""

    def children(self, count: int, build: Callable[["Executor"], TaskHandler]) -> Children:
        """`count` children, each the node that `build` makes of an executor of its own."""
        return SimulatedChildren(build(self))

    def clock(self, critical_seconds: Any, trials: Any, iterations: Any) -> Any:
        """The time that a leaf's search counts for. It takes numbers, or arrays of them."""
        return critical_seconds

    def run_at_root(self, search: Callable[["Executor", Any], Any], observer: Any) -> Any:
        """Call `search(executor, observer)` wherever the root of this executor is."""
        return search(self, observer)

    def close(self) -> None:  # noqa: B027 - an executor may hold nothing
        """End the workers, without waiting for long trials."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class Backend(Part):
    packages = ("globopt.backends",)
    max_workers: ClassVar[int]
    is_virtual: ClassVar[bool] = False
    """Whether it counts a trial's cost on a clock of its own, and does not do it."""

    runs_any_work: ClassVar[bool] = True
    """Whether its workers can take a share of a solver's own work, and not only trials."""

    def check_installed(self) -> None:
        """Raise `UnsuitableError` if something that it needs is missing."""

    def check(self, objective: Objective) -> None:
        """Raise `UnsuitableError` if it cannot evaluate this, or is not installed."""
        self.check_installed()

    def device(self) -> str | None:
        """What the trials run on, if not the machine's CPU."""
        return None

    def cores(self) -> int:
        return available_cores()

    def workers(self, topology: Topology, *, waits: bool, cores: int | None = None) -> int:
        """How many workers a search of this topology gets: its width, or fewer, to be shared.

        Trials that may be waiting on something else get a worker each. Trials that compute get no
        more workers than there are cores: more would finish no sooner, and would spoil the timing
        of each trial. They then queue, and the children of a tree take turns. `cores` are those of
        another machine.
        """
        cores = cores or self.cores()
        workers = topology.width if waits or topology.width <= cores else min(topology.batch, cores)
        if workers > self.max_workers:
            raise UnsuitableError(
                f"The {self.name} backend starts at most {self.max_workers} workers, "
                f"not {workers}: lower p, or use the virtual backend."
            )
        return workers

    def caveat(self, topology: Topology, workers: int) -> str | None:
        """What the user could mend, if that is why the workers are too few."""
        return None

    def tasks(self, topology: Topology) -> tuple[int, int]:
        """How many processes a cluster must start for a worker to each trial, and their threads."""
        return 1, topology.width

    def start(self, topology: Topology, workers: int) -> Executor:
        return self.executor(topology.on(workers), workers)

    @abstractmethod
    def executor(self, topology: Topology, workers: int) -> Executor:
        """If the topology has branches, there are workers for all of them."""

    def collectively(self, work: Callable[[], Result]) -> Result:
        """Do `work` once, even if every worker process has been started on the same program."""
        return work()


def available_cores() -> int:
    """Physical cores, within this process's affinity and the quota of its container or job."""
    return placement().usable_cores


def gather(shares: Iterable[TimedValues], values: np.ndarray) -> float:
    """Lay consecutive shares of a batch into `values`, and return the queueing."""
    filled, busiest, longest = 0, 0.0, 0.0
    for share in shares:
        values[filled : filled + len(share.values)] = share.values
        filled += len(share.values)
        busiest, longest = max(busiest, sum(share.seconds)), max(longest, *share.seconds)
    return busiest - longest
