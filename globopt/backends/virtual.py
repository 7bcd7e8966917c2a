"""The real search on a discrete-event clock: any number of workers, in the time of one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from globopt.backends.base import Backend, Evaluator, Executor
from globopt.backends.children import Children, SimulatedChildren, TaskHandler
from globopt.backends.objective import Objective
from globopt.backends.serial import SerialExecutor
from globopt.topology import HANDOVER_SECONDS, Topology

_Seconds = Annotated[float, Field(ge=0, le=86_400)]


class Virtual(Backend):
    """A trial takes `cost.seconds`. The defaults are measured: `docs/backends.md` says how."""

    name = "virtual"
    revision = 1
    is_virtual = True
    runs_any_work = False

    bookkeeping: Annotated[float, Field(gt=0, le=86_400)] = 3e-7
    """The solver's own time for each point, which no other worker shares."""

    handover: _Seconds = HANDOVER_SECONDS
    """To start a batch of trials on several workers and to see it end."""

    latency: _Seconds = 2e-5
    """For a message between a parent and a child, each way."""

    slowdown: Annotated[float, Field(gt=0, le=1e6)] = 1.0
    """How many times longer than `cost.seconds` a trial takes on a worker."""

    capacity: Annotated[int, Field(ge=1)] | None = None
    """How many workers can run at full speed. Any more share the cores evenly."""

    def workers(self, topology: Topology, *, waits: bool, cores: int | None = None) -> int:
        return 1

    def start(self, topology: Topology, workers: int) -> Executor:
        return self.executor(topology, workers)  # the whole topology, however few the real workers

    def executor(self, topology: Topology, workers: int) -> Executor:
        return _VirtualExecutor(self, topology)


class _VirtualExecutor(SerialExecutor):
    def __init__(self, model: Virtual, topology: Topology) -> None:
        self._model, self._topology = model, topology
        self._batch_seconds = 0.0

    def evaluator(self, objective: Objective) -> Evaluator:
        model, topology = self._model, self._topology
        crowding = max(1, topology.width / (model.capacity or topology.width))
        trial = (objective.load.seconds if objective.load else 0) * model.slowdown * crowding
        self._batch_seconds = trial + model.handover * (topology.batch > 1)
        return super().evaluator(replace(objective, load=None))

    def clock(self, critical_seconds: Any, trials: Any, iterations: Any) -> Any:
        return iterations * self._batch_seconds + trials * self._model.bookkeeping

    def children(self, count: int, build: Callable[[Executor], TaskHandler]) -> Children:
        # An only child runs in its parent's process, as on the real backends.
        latency = self._model.latency * (count > 1)
        return _VirtualChildren(build(self), latency, self._model.bookkeeping)


class _VirtualChildren(SimulatedChildren):
    def __init__(self, node: TaskHandler, latency: float, bookkeeping: float) -> None:
        super().__init__(node)
        self.latency, self._bookkeeping = latency, bookkeeping

    def seconds_to_submit(self) -> float:
        return self._bookkeeping
