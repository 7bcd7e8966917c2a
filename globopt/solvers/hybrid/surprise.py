"""How far a point lies below the quadratic through its neighbours, in standard errors.

A point high on the rim of a narrow, deep basin has no low value, and need not be lower than its
neighbours. But it is lower than they foretell.
"""

import math

from numba import carray

from globopt.native.compiler import summing_kernel
from globopt.native.intrinsics import Address, Pointer, Record, doubles_at
from globopt.solvers.hybrid import cells

_LEAST_ERROR = (
    1e-6  # of the neighbours' spread, so that rounding on a true quadratic is no surprise
)


def neighbours_for(dimension: int) -> int:
    return 3 * (2 * dimension + 1) // 2 + 3


def doubles_for(dimension: int) -> int:
    return (2 * dimension + 2) * neighbours_for(dimension)


@summing_kernel
def surprise(tree: Record, number: int, near: Pointer, found: int, scratch: Address) -> float:
    """Student's t for the constant of a least-squares fit about the point, with no cross terms."""
    dimension, x, cell = tree.dimension, cells.point_of(tree, number), cells.cell_at(tree, number)
    ones, rises = 2 * dimension, 2 * dimension + 1  # the columns after the offsets and squares
    columns = carray(doubles_at(scratch), (rises + 1, found))
    rows, spread, side = 0, 0.0, cells.side_at(cell.depth, 0, dimension)
    for place in range(found):
        rise = cells.cell_at(tree, near[place]).value - cell.value
        if math.isfinite(rise):
            for axis in range(dimension):
                offset = (cells.point_of(tree, near[place])[axis] - x[axis]) / side
                columns[axis, rows], columns[dimension + axis, rows] = offset, offset * offset
            columns[ones, rows], columns[rises, rows] = 1.0, rise
            rows, spread = rows + 1, max(spread, abs(rise))
    freedom = rows - rises
    if freedom < 2 or spread == 0:
        return 0.0
    for row in range(rows):
        columns[rises, row] /= spread

    # Gram-Schmidt. The last projection is that of the rises on what is left of the ones.
    square = product = 0.0
    for column in range(rises):
        square = 1e-24
        for row in range(rows):
            square += columns[column, row] * columns[column, row]
        for later in range(column + 1, rises + 1):
            product = 0.0
            for row in range(rows):
                product += columns[column, row] * columns[later, row]
            for row in range(rows):
                columns[later, row] -= product / square * columns[column, row]
    residual = 0.0
    for row in range(rows):
        residual += columns[rises, row] ** 2
    return product / math.sqrt(square) / (math.sqrt(residual / freedom) + _LEAST_ERROR)
