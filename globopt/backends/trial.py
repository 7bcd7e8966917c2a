"""Trials as compiled code makes them."""

import math

from globopt.backends.costs import SyntheticLoad, burn, sleep
from globopt.backends.objective import Objective
from globopt.native.compiler import Routine, kernel
from globopt.native.function import CompiledFunction
from globopt.native.intrinsics import Address, call_for_double, doubles_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, Struct, layout

_TRIAL = layout(
    cancelled=INTEGER,  # first, so that the structure's address is the flag's
    routine=ADDRESS,
    data=ADDRESS,
    dimension=INTEGER,
    burn_steps=INTEGER,
    sleep_seconds=DOUBLE,
    seconds=DOUBLE,
)


def compiled_trial(objective: Objective) -> Struct | None:
    """The structure that `make_trial` takes, or None if the objective is a Python function."""
    function, load = objective.function, objective.load or SyntheticLoad()
    if not isinstance(function, CompiledFunction):
        return None
    return Struct(
        _TRIAL,
        routine=function.routine.address,
        data=function.data,
        dimension=function.dimension,
        burn_steps=load.burn_steps,
        sleep_seconds=load.sleep_seconds,
        seconds=load.seconds,
    )


@kernel
def make_trial(address: Address, points: Address, row: int) -> float:
    trial = record_at(address, _TRIAL)
    if trial.sleep_seconds > 0:
        sleep(trial.sleep_seconds, address)
    if burn(trial.burn_steps, address) > 1:  # never; but arithmetic that is unused is dropped
        return math.nan
    point = points + 8 * row * trial.dimension
    return float(call_for_double(trial.routine, (point, trial.dimension, trial.data)))


@Routine
def bare_trials(address: Address, points: Address, values: Address, count: int) -> float:
    """An evaluator for trials that have no added cost and follow one another by right."""
    trial = record_at(address, _TRIAL)
    routine, dimension, data = trial.routine, trial.dimension, trial.data
    for row in range(count):
        point = points + 8 * row * dimension
        doubles_at(values)[row] = call_for_double(routine, (point, dimension, data))
    return 0.0
