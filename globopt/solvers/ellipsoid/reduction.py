"""A linear program with its equalities eliminated, since an ellipsoid needs a set with volume."""

import math
from typing import Any

import numpy as np

from globopt.programs.arithmetic import Arithmetic
from globopt.programs.linear import LinearProgram
from globopt.programs.scaling import is_well_scaled, units_of

# A coefficient within this many roundings of zero is taken as zero.
_NOISE = 1024
# In a scaled program, a value is taken as zero below this share of the largest cost.
_LEAST_VALUE = 2.0**-10


class ReducedProgram:
    """Minimise costs·z + offset with row_lower ≤ rows·z ≤ row_upper, where z is a part of x.

    The other variables follow from the equalities, and their bounds become rows. If the program is
    scaled, z is in the variables' own units.
    """

    def __init__(
        self, program: LinearProgram, arithmetic: Arithmetic, *, scales: bool = False
    ) -> None:
        def converted(data: Any) -> np.ndarray:
            return arithmetic.array(data, is_decimal=program.is_decimal)

        self.arithmetic, self.sign = arithmetic, program.sign
        self.rows, self.costs = converted(program.rows), self.sign * converted(program.costs)
        self.offset = self.sign * converted([program.offset])[0]
        self.row_lower, self.row_upper = converted(program.row_lower), converted(program.row_upper)
        self.lower, self.upper = converted(program.lower), converted(program.upper)
        self._whole = self.rows, self.row_lower, self.row_upper, self.lower, self.upper
        self._units: Any = 1
        self.least_value = _LEAST_VALUE if scales else 1
        self.is_scaled = scales and not is_well_scaled(program)
        if self.is_scaled:
            self._scale(*map(arithmetic.array, units_of(program)[:2]))
        self.row_units = _sizes(self.rows)
        """What a row's slack is measured in."""
        self.free = np.flatnonzero(self.lower != self.upper)
        self._origin = np.where(self.lower == self.upper, self.lower, arithmetic.number(0))
        self._eliminated, self._dependence = self.free[:0], arithmetic.zeros(0, len(self.free))
        if len(self.free) < len(self.lower) or (self.row_lower == self.row_upper).any():
            self._eliminate()
        sizes = _sizes(self.rows)
        self.is_constant_row = sizes == 0
        self.row_scales = 1 / np.where(sizes > 0, sizes, arithmetic.number(1))

    def point(self, z: np.ndarray) -> np.ndarray:
        x = self._origin.copy()
        x[self.free] = z
        x[self._eliminated] += self._dependence @ z
        return np.asarray(x * self._units)

    def violation(self, x: np.ndarray) -> Any:
        """Of the program as it was given."""
        rows, row_lower, row_upper, lower, upper = self._whole
        levels = rows @ x
        gaps = np.concatenate([row_lower - levels, levels - row_upper, lower - x, x - upper])
        return gaps.max(initial=self.arithmetic.number(0))

    def _scale(self, variables: np.ndarray, rows: np.ndarray) -> None:
        self._units, self.costs = variables, self.costs * variables
        self.rows = self.rows / rows[:, None] * variables
        self.row_lower, self.row_upper = self.row_lower / rows, self.row_upper / rows
        self.lower, self.upper = self.lower / variables, self.upper / variables

    def _eliminate(self) -> None:
        noise, rows = _NOISE * self.arithmetic.epsilon, self.rows
        is_equality = (self.row_lower == self.row_upper) & (self.row_units > 0)
        sides = self.row_upper[is_equality] - rows[is_equality] @ self._origin
        system = np.column_stack([rows[is_equality][:, self.free], sides])
        system /= self.row_units[is_equality, None]
        pivots = _gauss_jordan(system, noise)
        kept = np.setdiff1d(np.arange(len(self.free)), pivots)
        self._eliminated, self.free = self.free[pivots], self.free[kept]
        self._origin[self._eliminated] = system[: len(pivots), -1]
        self._dependence = -system[: len(pivots), kept]
        self._dependence[abs(self._dependence) < noise] = self.arithmetic.number(0)

        def in_z(coefficients: np.ndarray) -> np.ndarray:
            direct, through = coefficients[..., self.free], coefficients[..., self._eliminated]
            total = direct + through @ self._dependence
            cancelled = abs(total) < noise * (abs(direct) + abs(through) @ abs(self._dependence))
            return np.asarray(np.where(cancelled, self.arithmetic.number(0), total))

        # An equality's row is now zero. It stays, to show whether it contradicts the others.
        self.offset += self.costs @ self._origin
        self.costs, reduced = in_z(self.costs), in_z(rows)
        reduced[is_equality] = self.arithmetic.number(0)
        shifts = np.concatenate([rows @ self._origin, self._origin[self._eliminated]])
        self.rows = np.concatenate([reduced, self._dependence])
        self.row_lower = np.concatenate([self.row_lower, self.lower[self._eliminated]]) - shifts
        self.row_upper = np.concatenate([self.row_upper, self.upper[self._eliminated]]) - shifts
        # A variable that came out small may have the rounding error of the largest.
        sizes = abs(self._origin)
        sizes[self._eliminated] = np.maximum(sizes[self._eliminated], sizes.max() / 1000)
        units = np.maximum(self.row_units, abs(rows) @ sizes)
        self.row_units = np.concatenate([units, np.maximum(sizes[self._eliminated], 1)])
        self.lower, self.upper = self.lower[self.free], self.upper[self.free]


def relaxed(
    lower: np.ndarray, upper: np.ndarray, units: Any, slack: Any
) -> tuple[np.ndarray, np.ndarray]:
    """Each side moved out by `slack` of its own size or of its unit, whichever is greater."""

    def margin(side: np.ndarray) -> np.ndarray:
        sizes = np.where(abs(side) < math.inf, abs(side), 0)
        return np.asarray(slack * np.maximum(sizes, units))

    return lower - margin(lower), upper + margin(upper)


def _sizes(rows: np.ndarray) -> np.ndarray:
    """Each row's largest coefficient, found without a copy of the rows."""
    return np.asarray(np.maximum(rows.max(axis=1, initial=0), -rows.min(axis=1, initial=0)))


def _gauss_jordan(system: np.ndarray, noise: Any) -> list[int]:
    """In place, with full pivoting. Returns the pivot column of each leading row."""
    pivots: list[int] = []
    for row in range(min(len(system), system.shape[1] - 1)):
        left = abs(system[row:, :-1])
        below, column = divmod(int(left.argmax()), left.shape[1])
        if left[below, column] < noise:
            break
        system[[row, row + below]] = system[[row + below, row]]
        system[row] /= system[row, column]
        others = np.setdiff1d(np.flatnonzero(system[:, column] != 0), row)
        system[others] -= np.outer(system[others, column], system[row])
        pivots.append(column)
    return pivots
