"""How near a point must come to a linear program's constraints and optimum."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from globopt.programs.linear import LinearProgram

# How far a float may be from the number that was meant, after a few operations.
_ROUNDING = 2.0**-50
# A decimal with this many digits has been cut short by the program that wrote it.
_FULL_DIGITS = 12


class Residuals:
    """A point's value and violations, exact if the point holds fractions and else in floats."""

    def __init__(self, program: LinearProgram, point: np.ndarray, tolerance: Fraction) -> None:
        def converted(*parts: Any) -> np.ndarray:
            data = parts[0] if len(parts) == 1 else np.concatenate(parts, dtype=object)
            if point.dtype != object:
                return np.asarray(data, dtype=float)
            return np.asarray(np.frompyfunc(program.exact, 1, 1)(data))

        self._program, self._point = program, point
        self._tolerance: Any = tolerance if point.dtype == object else float(tolerance)
        self._rows, self._costs = converted(program.rows), converted(program.costs)
        self._lower = converted(program.lower, program.row_lower)
        self._upper = converted(program.upper, program.row_upper)
        self._activities = np.concatenate([point, self._rows @ point])
        self.value = self._costs @ point + converted(np.array([program.offset]))[0]
        self._nearest = np.clip(self._activities, self._lower, self._upper)
        self._violations = abs(self._activities - self._nearest)
        self.violation = self._violations.max()

    def meets_the_constraints(self) -> bool:
        # Row by row, since the matrix may fill the memory.
        terms = np.array([*abs(self._point), *(abs(row) @ abs(self._point) for row in self._rows)])
        allowed = 10 * self._tolerance * (self._sizes() + terms / 1000)
        return bool((self._violations <= allowed).all())

    def reaches(self, optimum: Any, value: Any) -> bool:
        """Whether both the point's value and the one given for it are that near the optimum."""
        terms: Any = abs(self._costs) @ abs(self._point)
        # An optimum at or near zero has no size of its own.
        least = min(terms / 1000, Fraction(1, 1000)) if optimum else min(1, abs(self._costs).max())
        allowed = 10 * Fraction(self._tolerance) * Fraction(max(abs(optimum), least))
        rounding = 0 if self._point.dtype == object else _ROUNDING * terms
        is_near = abs(Fraction(value) - Fraction(optimum)) <= allowed
        return bool(is_near and abs(self.value - value) <= allowed + rounding)

    def is_optimal_by(self, multipliers: np.ndarray) -> bool:
        """The conditions of optimality, each within the tolerance. For a point of floats."""
        costs = self._program.sign * self._costs
        reduced = costs - multipliers @ self._rows
        terms = abs(costs) + abs(multipliers) @ abs(self._rows)
        slopes = np.concatenate([reduced, multipliers])
        # A multiplier is negligible if it is so in every reduced cost.
        noise = self._tolerance * np.maximum(terms, abs(costs).max() / 10**4)
        of_rows = [(noise[row != 0] / abs(row[row != 0])).min(initial=np.inf) for row in self._rows]
        sides = np.where(slopes > 0, self._lower, self._upper)
        is_open = abs(sides) == math.inf
        if (abs(slopes) > np.concatenate([noise, of_rows]))[is_open].any():
            return False
        gap = abs(slopes * np.where(is_open, 0, self._activities - sides)).sum()
        return self.reaches(self.value - self._program.sign * gap, self.value)

    def rounding_errors(self) -> np.ndarray:
        """How far each constraint, at this point, may be from what was meant before rounding."""
        program, sizes = self._program, abs(self._point.astype(float))
        lower = np.concatenate([program.lower, program.row_lower], dtype=object)
        upper = np.concatenate([program.upper, program.row_upper], dtype=object)
        errors = np.maximum(self._rounding_errors(lower), self._rounding_errors(upper))
        # Not for inequalities: two may share their coefficients, and leave a true gap between them.
        for row in np.flatnonzero(program.row_lower == program.row_upper):
            errors[len(sizes) + row] += self._rounding_errors(program.rows[row]) @ sizes
        return np.asarray(np.minimum(errors, (self._tolerance * self._sizes()).astype(float)))

    def _rounding_errors(self, numbers: np.ndarray) -> np.ndarray:
        errors = np.zeros(len(numbers))
        for place in np.flatnonzero(numbers):
            number = numbers[place]
            if isinstance(number, float) and math.isfinite(number) and not number.is_integer():
                _, digits, exponent = Decimal(str(number)).as_tuple()
                is_cut = self._program.is_decimal and len(digits) >= _FULL_DIGITS
                errors[place] = max(_ROUNDING * abs(number), is_cut * 10.0 ** int(exponent) / 2)
        return errors

    def _sizes(self) -> np.ndarray:
        """Each constraint's side, but at least 1 or, if that is less, its largest coefficient."""
        least = [1] * len(self._point) + [min(1, abs(row).max()) for row in self._rows]
        return np.asarray(np.maximum(abs(self._nearest), least))
