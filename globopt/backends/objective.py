"""Trials as Python makes them. It imports no compiled code, so worker processes start quickly."""

import math
import reprlib
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from globopt.errors import InputError

if TYPE_CHECKING:
    from globopt.backends.costs import SyntheticLoad


class TimedValues(NamedTuple):
    """What one worker did in an iteration."""

    values: list[float]
    seconds: list[float]


@dataclass(frozen=True)
class Objective:
    """A function to minimise, and the work added to each of its trials."""

    function: Callable[[Any], Any]
    load: "SyntheticLoad | None" = None

    def value_at(self, point: ArrayLike) -> float:
        value = self.function(np.array(point))  # its own copy, which it may change or keep
        if self.load:
            self.load.do()
        return value if isinstance(value, float) else _as_number(value)

    def share(self, points: Iterable[ArrayLike]) -> TimedValues:
        share = TimedValues([], [])
        for point in points:
            started = time.perf_counter()
            share.values.append(self.value_at(point))
            share.seconds.append(time.perf_counter() - started)
        return share

    def load_code(self) -> None:
        """Compile now what the first trial would, so that the clock does not see it."""
        for part in (self.function, self.load):
            if load_code := getattr(type(part), "load_code", None):
                load_code(part)


def _as_number(value: Any) -> float:
    """NaN for a value that is marked as missing."""
    number = value
    try:
        while isinstance(number, list | tuple) and len(number) == 1:
            number = number[0]
        if np.ma.is_masked(number) and np.size(number) == 1:  # its hidden data is no value
            return math.nan
        if not isinstance(number, bytearray):
            number = np.asarray(number).item()
        if number is np.ma.masked or _is_missing_in_pandas(number):
            return math.nan
        if not isinstance(number, str | bytes | bytearray | np.complexfloating):
            return float(number)
    except OverflowError:  # an integer beyond the floats
        return math.inf
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"The objective must return one real number, not {reprlib.repr(value)}. "
        "Where it has no value, return math.nan."
    )


def _is_missing_in_pandas(value: Any) -> bool:
    pandas = sys.modules.get("pandas")  # loaded already, if the value is its
    return pandas is not None and (value is pandas.NA or value is pandas.NaT)
