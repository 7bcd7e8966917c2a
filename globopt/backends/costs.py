"""Extra work for each trial, which stands in for an expensive objective and changes no value."""

import math
import time
from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar

from pydantic import Field

from globopt.native.atomic import Atomic
from globopt.native.compiler import entry_without_gil, kernel
from globopt.native.struct import Struct
from globopt.native.system import nap, now
from globopt.settings import Part

# Long work is done in slices of milliseconds, so that Ctrl-C can end it.
_BURN_SLICE = 1_000_000
_SLEEP_SLICE = 0.05

_Seconds = Annotated[float, Field(ge=0, le=86_400)]


@dataclass(frozen=True)
class SyntheticLoad:
    """A cost as one machine does it."""

    burn_steps: int = 0
    sleep_seconds: float = 0.0
    seconds: float = 0.0
    """About how long that takes."""

    def do(self) -> None:
        """From Python, which looks for signals between the slices."""
        for done in range(0, self.burn_steps, _BURN_SLICE):
            _burn_slice(_NEVER_CANCELLED, min(self.burn_steps - done, _BURN_SLICE))
        if self.sleep_seconds:
            time.sleep(self.sleep_seconds)

    def load_code(self) -> None:
        SyntheticLoad(burn_steps=min(self.burn_steps, 1)).do()


class Cost(Part):
    waits: ClassVar[bool] = False
    """Whether a trial leaves its core free, so that workers can outnumber cores."""

    needs_calibration: ClassVar[bool] = False

    @abstractmethod
    def load(self, burn_rate: float) -> SyntheticLoad: ...


class NoCost(Cost):
    name = "none"
    revision = 1
    # Taken and ignored, so that `cost=none,burn cost.seconds=1e-4` is a valid sweep.
    seconds: _Seconds = Field(default=0.0, exclude=True)

    def load(self, burn_rate: float) -> SyntheticLoad:
        return SyntheticLoad()


class Burn(Cost):
    """A fixed amount of arithmetic, not a deadline: it takes longer on a core that is shared."""

    name = "burn"
    revision = 1
    needs_calibration = True
    seconds: _Seconds

    def load(self, burn_rate: float) -> SyntheticLoad:
        return SyntheticLoad(burn_steps=round(self.seconds * burn_rate), seconds=self.seconds)


class Sleep(Cost):
    name = "sleep"
    revision = 1
    waits = True
    seconds: _Seconds

    def load(self, burn_rate: float) -> SyntheticLoad:
        return SyntheticLoad(sleep_seconds=self.seconds, seconds=self.seconds)


def measure_burn_rate() -> float:
    """Steps of arithmetic a second on a free core: the best of many short bursts, to 2 digits."""
    steps, fastest = 100_000, math.inf
    for _ in range(200):
        started = time.perf_counter()
        SyntheticLoad(burn_steps=steps).do()
        fastest = min(fastest, time.perf_counter() - started)
    return float(f"{steps / fastest:.2g}")


@kernel
def burn(steps: int, cancelled: Atomic) -> float:
    """Iterate the logistic map, which no compiler can shorten. Returns a number in (0, 1)."""
    x = 0.5
    while steps > 0 and not cancelled.load():
        for _ in range(min(steps, _BURN_SLICE)):
            x = 3.9 * x * (1 - x)
        steps -= _BURN_SLICE
    return x


@kernel
def sleep(seconds: float, cancelled: Atomic) -> None:
    end = now() + seconds
    while seconds > 0 and not cancelled.load():
        nap(min(seconds, _SLEEP_SLICE))
        seconds = end - now()


class _Flag(Struct):
    cancelled: Atomic


@entry_without_gil
def _burn_slice(flag: _Flag, steps: int) -> float:
    return burn(steps, flag.cancelled)


_NEVER_CANCELLED = _Flag()
