"""A linear program, and the form in which `scipy.optimize.linprog` takes one."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from globopt.errors import InputError
from globopt.programs.numbers import as_array, as_bounds, as_exact

MAX_VARIABLES, MAX_ENTRIES = 10_000, 10**8


@dataclass(frozen=True, eq=False, repr=False)
class LinearProgram:
    """The least or greatest costs·x + offset with row_lower ≤ rows·x ≤ row_upper, within bounds."""

    costs: np.ndarray
    rows: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    offset: float = 0.0
    maximize: bool = False
    variables: tuple[str, ...] = ()
    is_decimal: bool = False
    """Whether each float stands for the shortest decimal that rounds to it, as read from a file."""

    @property
    def bounds(self) -> list[tuple[float, float]]:
        return list(zip(self.lower.tolist(), self.upper.tolist(), strict=True))

    @property
    def sign(self) -> int:
        """What makes its objective one to minimise."""
        return -1 if self.maximize else 1

    def exact(self, number: Any) -> Fraction | float:
        """What one of its numbers stands for. Only an infinite one stays a float."""
        if abs(number) == math.inf:
            return float(number)
        is_decimal = self.is_decimal and isinstance(number, float)
        return Fraction(str(number) if is_decimal else as_exact(number, "The program"))

    def __call__(self, x: Any) -> Any:
        point = np.asarray(x)
        if point.dtype != object:
            return self.costs @ point + self.offset
        return np.array([*map(self.exact, (*self.costs, self.offset))]) @ np.append(point, 1)

    def __repr__(self) -> str:
        return f"LinearProgram({self.rows.shape[0]} rows, {self.rows.shape[1]} variables)"


def check_size(rows: int, variables: int) -> None:
    if variables > MAX_VARIABLES or rows * variables > MAX_ENTRIES:
        raise InputError(
            f"A program is held dense, with at most {MAX_VARIABLES:,} variables and "
            f"{MAX_ENTRIES:,} entries. This one has {rows:,} rows of {variables:,}."
        )


def linear_program(
    c: Any,
    A_ub: Any = None,  # noqa: N803 - SciPy's names
    b_ub: Any = None,
    A_eq: Any = None,  # noqa: N803
    b_eq: Any = None,
    bounds: Any = (0, None),
) -> LinearProgram:
    """Minimise c·x with A_ub·x ≤ b_ub and A_eq·x = b_eq, as `scipy.optimize.linprog` does.

    A number may be a `Fraction`, a `Decimal` or text such as "0.1" or "1/3", and is then exact at
    any precision. The float 0.1 is not one tenth.
    """
    costs = as_array(c, "c", 1)
    if not len(costs):
        raise InputError("c is empty: give a cost for each variable.")
    check_size(0, len(costs))
    below, upper_sides = _constraints("ub", A_ub, b_ub, len(costs))
    equal, equal_sides = _constraints("eq", A_eq, b_eq, len(costs))
    return LinearProgram(
        costs,
        np.concatenate([below, equal]) if len(equal) else np.ascontiguousarray(below),
        np.concatenate([np.full(len(below), -math.inf), equal_sides]),
        np.concatenate([upper_sides, equal_sides]),
        *as_bounds((0, None) if bounds is None else bounds, len(costs)),
    )


def _is_empty(given: Any) -> bool:
    return len(given) == 0 if isinstance(given, list | tuple) else np.shape(given) == (0,)


def _constraints(kind: str, rows: Any, sides: Any, count: int) -> tuple[np.ndarray, np.ndarray]:
    if all(part is None or _is_empty(part) for part in (rows, sides)):
        return np.zeros((0, count)), np.zeros(0)
    if rows is None or sides is None:
        raise InputError(f"A_{kind} and b_{kind} go together: give both or neither.")
    if len(getattr(rows, "shape", ())) == 2:
        check_size(*rows.shape)
    rows, sides = as_array(rows, f"A_{kind}", 2), as_array(sides, f"b_{kind}", 1)
    if rows.shape != (len(sides), count):
        raise InputError(
            f"A_{kind} needs a row for each of b_{kind} and a column for each of c: "
            f"{len(sides)} by {count}, not {rows.shape[0]} by {rows.shape[1]}."
        )
    return rows, sides
