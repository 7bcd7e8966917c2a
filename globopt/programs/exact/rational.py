"""A linear program in rational numbers, held sparse."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from gmpy2 import lcm, mpq, mpz

from globopt.programs.exact.operation_limit import PYTHON_OPERATION, OperationLimit
from globopt.programs.linear import LinearProgram
from globopt.programs.numbers import as_exact

Vector = list[Any]
"""A list of `mpq`. A bound that is absent is an infinite float, and is only ever compared."""


def rational(number: Any, *, is_decimal: bool = False) -> Any:
    exact = as_exact(number, "The program")
    if not isinstance(exact, float):
        return mpq(exact.numerator, exact.denominator)
    if math.isinf(exact):
        return exact
    return mpq(repr(exact)) if is_decimal else mpq(exact)


def over_one_denominator(numbers: Sequence[Any]) -> tuple[list[Any], Any]:
    common = lcm(mpz(1), *{number.denominator for number in numbers})
    return [number.numerator * (common // number.denominator) for number in numbers], common


class RationalMatrix:
    """Each row is integers over one denominator, since a sum of fractions costs a gcd a term."""

    def __init__(
        self, count: int, entries: Iterable[tuple[int, int, Any]], limit: OperationLimit
    ) -> None:
        rows: list[dict[int, Any]] = [{} for _ in range(count)]
        for row, column, number in entries:
            rows[row][column] = number
        self.numerators: list[dict[int, Any]] = []
        self.denominators: list[Any] = []
        for numbers in rows:
            integers, common = over_one_denominator(list(numbers.values()))
            self.numerators.append(dict(zip(numbers, integers, strict=True)))
            self.denominators.append(common)
        self._limit, self._terms = limit, sum(map(len, rows)) + 20 * count

    def __matmul__(self, vector: Vector) -> Vector:
        integers, common = over_one_denominator(vector)
        self._limit.spend(self._terms * (PYTHON_OPERATION + common.bit_length() / 16))
        return [
            mpq(sum(entry * integers[column] for column, entry in row.items()), common * below)
            for row, below in zip(self.numerators, self.denominators, strict=True)
        ]


class RationalProgram:
    """Minimise costs·x + offset. The *activities* of x are x itself and then rows·x."""

    def __init__(self, program: LinearProgram, limit: OperationLimit) -> None:
        def converted(*parts: Any) -> Vector:
            return [rational(each, is_decimal=program.is_decimal) for p in parts for each in p]

        limit.spend(40 * PYTHON_OPERATION * int(np.count_nonzero(program.rows)))
        (m, self.n), (rows, columns) = program.rows.shape, np.nonzero(program.rows)
        numbers, places = converted(program.rows[rows, columns]), (rows.tolist(), columns.tolist())
        self.rows = RationalMatrix(m, zip(*places, numbers, strict=True), limit)
        self.columns = RationalMatrix(self.n, zip(*places[::-1], numbers, strict=True), limit)
        self.costs = [program.sign * cost for cost in converted(program.costs)]
        self.offset = program.sign * converted([program.offset])[0]
        self.lower = converted(program.lower, program.row_lower)
        self.upper = converted(program.upper, program.row_upper)

    def activities(self, x: Vector) -> Vector:
        return x + self.rows @ x

    def reduced_costs(self, costs: Vector, multipliers: Vector) -> Vector:
        """The same linear function as costs·x, as coefficients of the activities of x."""
        through_rows = self.columns @ multipliers
        return [cost - part for cost, part in zip(costs, through_rows, strict=True)] + multipliers
