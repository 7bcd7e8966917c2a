"""One trial: the objective's value at a point, and the added cost. In Python and compiled."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from globopt.backends.costs import Work, burn, sleep
from globopt.errors import InputError
from globopt.native.compiler import kernel
from globopt.native.intrinsics import Address, call_for_double, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, Struct, layout
from globopt.problems.compiled import CompiledFunction

TRIAL = layout(
    cancelled=INTEGER,  # first, so that the structure's address is the flag's
    routine=ADDRESS,
    data=ADDRESS,
    dimension=INTEGER,
    burn_steps=INTEGER,
    sleep_seconds=DOUBLE,
)


class Share(NamedTuple):
    """What one worker did in an iteration."""

    values: list[float]
    seconds: list[float]


@dataclass(frozen=True)
class Objective:
    function: Callable[[Any], Any]
    work: Work | None = None

    @property
    def is_compiled(self) -> bool:
        return isinstance(self.function, CompiledFunction)

    def value_at(self, point: np.ndarray) -> float:
        value = self.function(point.copy())  # its own copy, which it may change or keep
        if self.work:
            self.work.do()
        return value if isinstance(value, float) else _as_number(value)

    def share(self, points: np.ndarray) -> Share:
        share = Share([], [])
        for point in points:
            started = time.perf_counter()
            share.values.append(self.value_at(point))
            share.seconds.append(time.perf_counter() - started)
        return share

    def load_code(self) -> None:
        """Compile what a trial from Python will need, so that the clock does not see it."""
        if self.work and self.work.burn_steps:
            Work(burn_steps=1).do()
        if isinstance(self.function, CompiledFunction):
            self.function.load_code()

    def compiled(self) -> Struct:
        """The structure that `make_trial` takes."""
        assert isinstance(self.function, CompiledFunction)
        work = self.work or Work()
        return Struct(
            TRIAL,
            routine=self.function.routine.address,
            data=self.function.data,
            dimension=self.function.dimension,
            burn_steps=work.burn_steps,
            sleep_seconds=work.sleep_seconds,
        )


@kernel
def make_trial(address: Address, points: Address, row: int) -> float:
    trial = record_at(address, TRIAL)
    if trial.sleep_seconds > 0:
        sleep(trial.sleep_seconds, address)
    if burn(trial.burn_steps, address) > 1:  # never; but arithmetic that is unused is dropped
        return math.nan
    point = points + 8 * row * trial.dimension
    return float(call_for_double(trial.routine, (point, trial.dimension, trial.data)))


def _as_number(value: Any) -> float:
    try:
        number = np.asarray(value).item()
        if not isinstance(number, str | bytes):
            return float(number)
    except OverflowError:  # an integer beyond the floats
        return math.inf
    except (TypeError, ValueError):
        pass
    raise InputError(f"The objective must return one real number, not {value!r}.")
