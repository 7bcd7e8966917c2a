"""Trials as Python makes them. It imports no compiled code, so worker processes start quickly."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from globopt.errors import InputError

if TYPE_CHECKING:
    from globopt.backends.costs import Work


class Share(NamedTuple):
    """What one worker did in an iteration."""

    values: list[float]
    seconds: list[float]


@dataclass(frozen=True)
class Objective:
    """A function to minimise, and the work added to each of its trials."""

    function: Callable[[Any], Any]
    work: "Work | None" = None

    def value_at(self, point: ArrayLike) -> float:
        value = self.function(np.array(point))  # its own copy, which it may change or keep
        if self.work:
            self.work.do()
        return value if isinstance(value, float) else _as_number(value)

    def share(self, points: Iterable[ArrayLike]) -> Share:
        share = Share([], [])
        for point in points:
            started = time.perf_counter()
            share.values.append(self.value_at(point))
            share.seconds.append(time.perf_counter() - started)
        return share

    def load_code(self) -> None:
        """Compile now what the first trial would, so that the clock does not see it."""
        for part in (self.function, self.work):
            if load_code := getattr(type(part), "load_code", None):
                load_code(part)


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
