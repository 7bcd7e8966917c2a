"""Trials one after another in the calling thread. Every backend comes to this with one worker."""

import numpy as np

from globopt.backends.base import Backend, CompiledEvaluator, Evaluator, Executor, gather
from globopt.backends.objective import Objective
from globopt.backends.trial import Trial, compiled_trial, make_trial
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
        if trial := compiled_trial(objective):
            return CompiledEvaluator(_evaluate.bound(trial), trial)
        objective.load_code()

        def evaluate(points: np.ndarray, values: np.ndarray, count: int) -> float:
            if count == 1:
                values[0] = objective.value_at(points[0])
                return 0.0
            return gather([objective.share(points[:count])], values)

        return evaluate


@Routine
def _evaluate(trial: Trial, points: Matrix, values: Vector) -> float:
    if len(values) == 1:  # nothing queues, and the clock would cost as much as a cheap trial
        values[0] = make_trial(trial, points[0])
        return 0.0
    started = last = now()
    longest = 0.0
    for row in range(len(values)):
        values[row] = make_trial(trial, points[row])
        finished = now()
        longest, last = max(longest, finished - last), finished
    return last - started - longest
