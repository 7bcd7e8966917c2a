"""How far a point lies below the quadratic through its neighbours, in standard errors.

A point high on the rim of a narrow, deep basin has no low value, and need not be lower than its
neighbours. But it is lower than they predict.

With z a neighbour's offset from the point x, least squares fits f(x + z) − f(x) by
Σ aᵢzᵢ + Σ bᵢzᵢ² + c. The surprise is Student's t for c.
"""

import math

import numpy as np

from globopt.native import ieee
from globopt.native.arrays import Integers, Matrix
from globopt.native.compiler import summing_kernel
from globopt.solvers.hybrid.partition import Partition, side_at

# Of the largest difference, so that rounding on a true quadratic is no surprise.
_LEAST_ERROR = 1e-6
_LEAST_SQUARED_NORM = 1e-24


def neighbours_for(dimension: int) -> int:
    """1.5 for each coefficient, and 3 more."""
    return 3 * (2 * dimension + 1) // 2 + 3


def new_columns(dimension: int) -> np.ndarray:
    """Room for the fit: a column for each coefficient, in order, and one for the differences."""
    return np.zeros((2 * dimension + 2, neighbours_for(dimension)))


@summing_kernel
def surprise(partition: Partition, cell: int, neighbours: Integers, columns: Matrix) -> float:
    cells, points, n = partition.cells, partition.points, partition.dimension
    linear, quadratic = columns[:n], columns[n : 2 * n]
    constant, differences = columns[2 * n], columns[2 * n + 1]
    x, f, side = points[cell], cells[cell].value, side_at(cells[cell].depth, 0, n)
    count, largest = 0, 0.0
    for place in range(len(neighbours)):
        point, difference = points[neighbours[place]], cells[neighbours[place]].value - f
        if math.isfinite(difference):
            for i in range(n):
                z = (point[i] - x[i]) / side
                linear[i, count], quadratic[i, count] = z, z * z
            constant[count], differences[count] = 1.0, difference
            count, largest = count + 1, max(largest, abs(difference))
    if largest == 0:
        return 0.0
    for row in range(count):
        differences[row] /= largest
    return _t_of_last_coefficient(columns, count)


@summing_kernel
def _t_of_last_coefficient(columns: Matrix, count: int) -> float:
    """Regress the last column on the others, by modified Gram-Schmidt on their first rows."""
    coefficients = len(columns) - 1
    degrees_of_freedom = count - coefficients
    if degrees_of_freedom < 2:
        return 0.0
    qq = qv = 0.0
    for column in range(coefficients):
        q = columns[column][:count]
        qq = _LEAST_SQUARED_NORM + q @ q
        for later in range(column + 1, coefficients + 1):  # v ← v − (qᵀv / qᵀq) q
            v = columns[later][:count]
            qv = q @ v
            for row in range(count):
                v[row] -= qv / qq * q[row]
    # The last coefficient is the last qᵀv / qᵀq, and its standard error is σ / ‖q‖.
    residuals = columns[coefficients][:count]
    sigma = ieee.sqrt(residuals @ residuals / degrees_of_freedom)
    return qv / ieee.sqrt(qq) / (sigma + _LEAST_ERROR)
