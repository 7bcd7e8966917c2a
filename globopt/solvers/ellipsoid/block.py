"""A block is one worker's part of a step: some of the program's rows, and some columns of B.

Workers exchange only vectors, in either arithmetic.
"""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from globopt.programs.arithmetic import Arithmetic
from globopt.solvers.ellipsoid.reduction import ReducedProgram


class BlockSpec(NamedTuple):
    rows: np.ndarray
    row_scales: np.ndarray
    column_numbers: range


def even_slices(length: int, count: int) -> list[slice]:
    return [slice(length * k // count, length * (k + 1) // count) for k in range(count)]


def block_specs(program: ReducedProgram, count: int) -> list[BlockSpec]:
    m, n = program.rows.shape
    return [
        BlockSpec(program.rows[rows], program.row_scales[rows], range(n)[columns])
        for rows, columns in zip(even_slices(m, count), even_slices(n, count), strict=True)
    ]


class Block(ABC):
    @abstractmethod
    def begin(self, row_lower: np.ndarray, row_upper: np.ndarray) -> None:
        """Step 0: B = E."""

    @abstractmethod
    def columns(self) -> np.ndarray:
        """A row for each of its columns of B, as of the last update."""

    @abstractmethod
    def find_worst_row(self, x: np.ndarray) -> tuple[Any, int, Any]:
        """Its violation, its number, and the signed scale that makes it a subgradient."""

    @abstractmethod
    def update_and_multiply(
        self, update: np.ndarray, rescaling: float, g: np.ndarray
    ) -> tuple[Any, np.ndarray]:
        """Finish the last step, and give this block's terms of ‖Bᵀg‖² and of B·Bᵀg.

        With v = Bᵀg of the last step, B becomes rescaling·(B + update·vᵀ).
        """


class PreciseBlock(Block):
    def __init__(self, spec: BlockSpec, arithmetic: Arithmetic) -> None:
        self._spec, self._arithmetic = spec, arithmetic

    def begin(self, row_lower: np.ndarray, row_upper: np.ndarray) -> None:
        numbers, arithmetic = self._spec.column_numbers, self._arithmetic
        self._lower, self._upper = row_lower, row_upper
        self._v = arithmetic.zeros(len(numbers))
        self._columns = arithmetic.zeros(len(numbers), self._spec.rows.shape[1])
        self._columns[range(len(numbers)), numbers] = arithmetic.number(1)

    def columns(self) -> np.ndarray:
        return self._columns

    def find_worst_row(self, x: np.ndarray) -> tuple[Any, int, Any]:
        if not len(self._lower):
            return 0, 0, 0
        levels, scales = self._spec.rows @ x, self._spec.row_scales
        above = levels - self._upper
        violations = scales * np.maximum(above, self._lower - levels)
        row = int(violations.argmax())
        return violations[row], row, scales[row] if above[row] > 0 else -scales[row]

    def update_and_multiply(
        self, update: np.ndarray, rescaling: float, g: np.ndarray
    ) -> tuple[Any, np.ndarray]:
        for column, v_j in zip(self._columns, self._v, strict=True):
            column += v_j * update
        if rescaling != 1:
            self._columns *= rescaling
        self._v = self._columns @ g
        return self._v @ self._v, self._v @ self._columns
