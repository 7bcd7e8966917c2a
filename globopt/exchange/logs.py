"""What both formats hold: for each search, its errors at some of its trials.

An *error* is a value less the problem's minimum.
"""

import math
from dataclasses import dataclass

import numpy as np

from globopt.errors import InputError
from globopt.exchange.bbob import FUNCTIONS
from globopt.exchange.sources import TextFile
from globopt.store.history import TARGETS

PRECISION = float(TARGETS[-1])
NOT_FINITE = 3e21
"""What COCO logs for an infinite value."""
LIMITS = {"function": FUNCTIONS, "dimension": 1000, "instance": 100_000, "count": 2**32 - 1}
_LEAST_ERROR = -1e-6  # rounding can put a value a little below the minimum


@dataclass(frozen=True, eq=False)
class Log:
    """One search."""

    algorithm: str
    function: int
    dimension: int
    instance: int
    evaluations: int
    trials: np.ndarray
    errors: np.ndarray
    """They fall as `trials` rise."""
    has_gaps: bool
    """Whether improvements may be missing, other than the first hit of each standard target."""


def whole_number(given: object, what: str, file: TextFile, line: int | None = None) -> int:
    """`what` is a key of `LIMITS`."""
    try:
        number = float(str(given))
    except ValueError:
        number = math.nan
    if not (1 <= number <= LIMITS[what] and number.is_integer()):
        fault = f"has the {what} {str(given)[:30]!r}, not a whole number from 1 to {LIMITS[what]:,}"
        raise file.damaged(fault, line)
    return int(number)


def add_row(
    rows: list[tuple[int, float]], count: str, error: str, file: TextFile, line: int
) -> None:
    trial = whole_number(count, "count", file, line)
    if rows and trial < rows[-1][0]:
        raise file.damaged(f"goes back from trial {rows[-1][0]:,} to {trial:,}", line)
    try:
        number = float(error.replace(",", "."))  # a logger may follow its locale
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise file.damaged(f"has {error[:30]!r} in place of a value", line)
    if number < _LEAST_ERROR:
        raise not_bbob(file, f"the value {number:g}, which is below the minimum", line)
    rows.append((trial, number))


def improvements(rows: list[tuple[int, float]]) -> tuple[np.ndarray, np.ndarray]:
    """The trials and errors of the rows that better all before them."""
    trials, errors = np.array(rows, dtype=float).reshape(-1, 2).T
    order = np.lexsort((errors, trials))
    trials, errors = trials[order], errors[order]
    is_better = errors < np.minimum.accumulate(np.append(NOT_FINITE, errors))[:-1]
    return trials[is_better].astype(np.int64), errors[is_better]


def targets_reached(values: np.ndarray, minimum: float = 0.0) -> np.ndarray:
    """How many of the standard targets each value reaches."""
    return np.searchsorted(-(minimum + TARGETS), -values, side="right")


def not_bbob(file: TextFile, found: str, line: int | None = None) -> InputError:
    reason = f"has {found}. Only runs on the 24 noiseless functions of BBOB can be imported"
    return file.refused(reason, line)
