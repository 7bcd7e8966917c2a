"""Trials as compiled code makes them."""

import math
from collections.abc import Callable

from globopt.backends.costs import SyntheticLoad, burn, sleep
from globopt.backends.objective import Objective
from globopt.native.arrays import Matrix, Vector
from globopt.native.atomic import Atomic
from globopt.native.compiler import Routine, kernel
from globopt.native.function import CompiledFunction
from globopt.native.struct import Struct


class LoadedObjective(Struct):
    """A compiled objective, with the synthetic load of each of its trials."""

    cancelled: Atomic  # cuts short the load of the trials under way, and of all later ones
    objective: Callable[[Vector], float]
    burn_steps: int
    sleep_seconds: float
    seconds: float


def loaded_objective(objective: Objective) -> LoadedObjective | None:
    """None if the objective is a Python function."""
    function, load = objective.function, objective.load or SyntheticLoad()
    if not isinstance(function, CompiledFunction):
        return None
    return LoadedObjective(objective=function.routine.bound(function.state), **vars(load))


@kernel
def make_trial(loaded: LoadedObjective, point: Vector) -> float:
    if loaded.sleep_seconds > 0:
        sleep(loaded.sleep_seconds, loaded.cancelled)
    if burn(loaded.burn_steps, loaded.cancelled) > 1:  # never; but unused arithmetic is dropped
        return math.nan
    return loaded.objective(point)


@Routine
def evaluate_untimed(loaded: LoadedObjective, points: Matrix, values: Vector) -> float:
    """For trials without a load that belong to different iterations, so that none queues."""
    objective = loaded.objective
    for row in range(len(values)):
        values[row] = objective(points[row])
    return 0.0
