"""Trials one after another in the calling thread. Every backend comes to this with one worker."""

import numpy as np

from globopt.backends.base import Backend, CompiledEvaluator, Evaluator, Executor, gather
from globopt.backends.objective import Objective
from globopt.backends.trial import LoadedObjective, loaded_objective, make_trial
from globopt.native.arrays import Matrix, Vector
from globopt.native.compiler import Routine
from globopt.native.system import now
from globopt.topology import Topology


class Serial(Backend):
    name = "serial"
    revision = 1

    def workers(self, topology: Topology, *, waits: bool, cores: int | None = None) -> int:
        return 1

    def executor(self, topology: Topology, workers: int) -> Executor:
        return SerialExecutor()


class SerialExecutor(Executor):
    shares_memory = True

    def evaluator(self, objective: Objective) -> Evaluator:
        if loaded := loaded_objective(objective):
            return CompiledEvaluator(_evaluate.bound(loaded), loaded)
        objective.load_code()

        def evaluate(points: np.ndarray, values: np.ndarray, count: int) -> float:
            if count == 1:
                values[0] = objective.value_at(points[0])
                return 0.0
            return gather([objective.share(points[:count])], values)

        return evaluate


@Routine
def _evaluate(loaded: LoadedObjective, points: Matrix, values: Vector) -> float:
    if len(values) == 1:  # nothing queues, and the clock would cost as much as a cheap trial
        values[0] = make_trial(loaded, points[0])
        return 0.0
    started = last = now()
    longest = 0.0
    for row in range(len(values)):
        values[row] = make_trial(loaded, points[row])
        finished = now()
        longest, last = max(longest, finished - last), finished
    return last - started - longest
