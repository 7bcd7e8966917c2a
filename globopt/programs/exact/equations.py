"""A sparse square system of integer equations, solved exactly, one irreducible block at a time."""

from graphlib import TopologicalSorter
from typing import Any

import numpy as np
from gmpy2 import mpq
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from globopt.programs.exact.dixon import DixonSolver, SingularError
from globopt.programs.exact.operation_limit import PYTHON_OPERATION, OperationLimit
from globopt.programs.exact.rational import Vector, over_one_denominator

Rows = list[dict[int, Any]]


class SparseSystem:
    def __init__(self, rows: Rows, limit: OperationLimit) -> None:
        """Raises `SingularError` if they do not determine their unknowns."""
        limit.spend(PYTHON_OPERATION * (5000 + 300 * len(rows) + 30 * sum(map(len, rows))))
        self._rows = rows
        self._columns: Rows = [{} for _ in rows]
        for row, entries in enumerate(rows):
            for column, entry in entries.items():
                self._columns[column][row] = entry
        self._blocks = [
            (own_rows, columns, self._dixon_solver(own_rows, columns, limit))
            for own_rows, columns in _triangular_blocks(rows)
        ]

    def solve(self, sides: Vector, *, is_transposed: bool = False) -> Vector:
        lines, solution = self._columns if is_transposed else self._rows, [mpq(0)] * len(sides)
        for rows, columns, dixon in self._blocks[::-1] if is_transposed else self._blocks:
            equations, unknowns = (columns, rows) if is_transposed else (rows, columns)
            left = [sides[each] - _product(lines[each], solution) for each in equations]
            if dixon:
                found = dixon.solve(left, is_transposed=is_transposed)
            else:
                found = [left[0] / lines[equations[0]][unknowns[0]]]
            for unknown, value in zip(unknowns, found, strict=True):
                solution[unknown] = value
        return solution

    def _dixon_solver(
        self, rows: list[int], columns: list[int], limit: OperationLimit
    ) -> DixonSolver | None:
        if len(rows) == 1:
            return None
        limit.spend(2 * len(rows) ** 3 + 10 * PYTHON_OPERATION * len(rows) ** 2)
        block = [[self._rows[row].get(column, 0) for column in columns] for row in rows]
        return DixonSolver(np.array(block, dtype=object), limit)


def _product(line: dict[int, Any], vector: Vector) -> Any:
    places = [place for place in line if vector[place]]
    integers, common = over_one_denominator([vector[place] for place in places])
    return mpq(sum(line[k] * each for k, each in zip(places, integers, strict=True)), common)


def _triangular_blocks(rows: Rows) -> list[tuple[list[int], list[int]]]:
    """The rows and columns of each, in an order in which none needs a later one's unknowns."""
    if not rows:
        return []
    columns = np.array([column for row in rows for column in row], np.int32)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    pattern = csr_array((np.ones(len(columns)), columns, starts), (len(rows), len(rows)))
    row_of = maximum_bipartite_matching(pattern, perm_type="row")
    if (row_of < 0).any():
        raise SingularError
    count, block_of = connected_components(pattern[row_of], connection="strong")
    blocks: list[tuple[list[int], list[int]]] = [([], []) for _ in range(count)]
    order: TopologicalSorter[int] = TopologicalSorter()
    for column, (row, block) in enumerate(zip(row_of.tolist(), block_of.tolist(), strict=True)):
        blocks[block][0].append(row)
        blocks[block][1].append(column)
        order.add(block, *set(block_of[list(rows[row])].tolist()) - {block})
    return [blocks[block] for block in order.static_order()]
