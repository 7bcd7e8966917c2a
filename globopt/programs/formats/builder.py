"""A linear program, collected piece by piece as a file is read."""

import math
from array import array
from collections.abc import Iterator

import numpy as np

from globopt.programs.linear import LinearProgram, check_size

# Writers that have no word for infinity put 1e20, 1e30 or more.
_INFINITE, _PLAINLY_INFINITE = 1e20, 1e30
_LARGEST_ORDINARY_VALUE = 1e15


class ProgramBuilder:
    """Variables are numbered in the order in which they are first named."""

    def __init__(self) -> None:
        self.maximize, self.offset = False, 0.0
        self.variables: dict[str, int] = {}
        self.costs: dict[str, float] = {}
        self.lower: dict[str, float] = {}
        self.upper: dict[str, float] = {}
        self.row_limits: list[tuple[float, float]] = []
        self.notices: list[str] = []
        self._rows, self._columns, self._values = array("i"), array("i"), array("d")

    def add_variable(self, name: str) -> None:
        self.variables.setdefault(name, len(self.variables))

    def add_entry(self, row: int, variable: str, value: float) -> None:
        self._rows.append(row)
        self._columns.append(self.variables[variable])
        self._values.append(value)

    def program(self) -> LinearProgram:
        check_size(len(self.row_limits), len(self.variables))
        rows = np.zeros((len(self.row_limits), len(self.variables)))
        rows[np.asarray(self._rows), np.asarray(self._columns)] = self._values
        sizes = np.maximum(rows.max(axis=1, initial=0), -rows.min(axis=1, initial=0))
        row_lower, row_upper = np.array(self.row_limits).reshape(-1, 2).T
        row_lower, row_upper = self._with_infinities(row_lower, row_upper, sizes)
        lower, upper = self._with_infinities(
            self._by_variable(self.lower, 0.0), self._by_variable(self.upper, math.inf)
        )
        return LinearProgram(
            self._by_variable(self.costs, 0.0),
            rows,
            row_lower,
            row_upper,
            lower,
            upper,
            offset=self.offset,
            maximize=self.maximize,
            variables=tuple(self.variables),
            is_decimal=True,
        )

    def _by_variable(self, given: dict[str, float], default: float) -> np.ndarray:
        return np.array([given.get(name, default) for name in self.variables])

    def _with_infinities(
        self, lower: np.ndarray, upper: np.ndarray, sizes: np.ndarray | float = 1
    ) -> Iterator[np.ndarray]:
        """Vast limits become infinite, but not that of 1e18 x ≤ 1e20, which means x ≤ 100."""
        for sign, limits, others in ((-1, lower, upper), (1, upper, lower)):
            is_vast = (sign * limits >= _INFINITE) & (sign * others < _INFINITE)
            is_vast &= sign * limits / _LARGEST_ORDINARY_VALUE >= sizes
            if len(doubtful := limits[is_vast & (sign * limits < _PLAINLY_INFINITE)]):
                self.notices.append(f"the limit {doubtful[0]:g} is taken as infinite.")
            yield np.where(is_vast, sign * math.inf, limits)
