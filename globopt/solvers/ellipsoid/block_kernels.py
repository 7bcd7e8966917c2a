"""A block's two tasks in float64, compiled.

Algorithm 1 reads B three times, for Bᵀg, for B·ξ and for the update. One pass does all three: a
column takes the update that the last step left, gives v = column·g, and adds v·column to B·Bᵀg.
"""

import math
from enum import IntEnum

from globopt.native.arrays import Array, Integers, Matrix, Vector
from globopt.native.compiler import kernel, summing_kernel
from globopt.native.struct import Struct
from globopt.native.system import now


class BlockTask(IntEnum):
    FIND_WORST_ROW = 0
    UPDATE_AND_MULTIPLY = 1


class MatrixOperation(IntEnum):
    UPDATE = 0
    TRANSPOSED_PRODUCT = 1
    PRODUCT = 2


class BlockState(Struct):
    rows: Matrix
    row_lower: Vector
    row_upper: Vector
    row_scales: Vector
    # The same rows in compressed sparse form, or empty if they have few zeros
    row_starts: Integers
    indices: Integers
    entries: Vector
    x: Vector
    worst_row: int
    worst_scale: float  # negative if the row is too low

    # The even columns of B, and the odd ones. Were they to alternate in one matrix, LLVM's test for
    # overlap would fail, and `_one_pass` would never run its vectorised code.
    columns: Array[Matrix]
    v: Vector  # Bᵀg
    column_count: int  # if it is odd, `columns` and `v` end with a spare zero
    update: Vector
    rescaling: float
    g: Vector
    direction: Vector  # its term of B·Bᵀg
    seconds: Vector  # of each MatrixOperation, or empty to make them in one pass


@kernel
def do_task(block: BlockState, task: BlockTask) -> float:
    """Returns the worst row's violation, or this block's term of ‖Bᵀg‖²."""
    if task == BlockTask.FIND_WORST_ROW:
        return _find_worst_row(block)
    block.direction[:] = 0.0
    if len(block.seconds) or block.rescaling != 1:
        _three_passes(block)
    else:
        _one_pass(block)
    v = block.v[: block.column_count]
    return _dot(v, v)


@kernel
def _find_worst_row(block: BlockState) -> float:
    rows, x, is_sparse, worst = block.rows, block.x, len(block.row_starts) > 0, 0.0
    for row in range(len(rows)):
        level = _sparse_dot(block, row, x) if is_sparse else _dot(rows[row], x)
        above, below = level - block.row_upper[row], block.row_lower[row] - level
        scale = block.row_scales[row]
        if scale * max(above, below) > worst:
            worst, block.worst_row = scale * max(above, below), row
            block.worst_scale = math.copysign(scale, above - below)
    return worst


@kernel
def _sparse_dot(block: BlockState, row: int, x: Vector) -> float:
    entries, indices, total = block.entries, block.indices, 0.0
    for k in range(block.row_starts[row], block.row_starts[row + 1]):
        total += entries[k] * x[indices[k]]
    return total


@summing_kernel
def _one_pass(block: BlockState) -> None:
    """Two columns at a time, which halves the traffic of the three vectors."""
    v, update, g, direction = block.v, block.update, block.g, block.direction
    for j in range(0, block.column_count, 2):
        a, b = _column(block, j), _column(block, j + 1)
        old_va, old_vb, va, vb = v[j], v[j + 1], 0.0, 0.0
        for i in range(len(g)):
            a_i, b_i = a[i] + old_va * update[i], b[i] + old_vb * update[i]
            va += a_i * g[i]
            vb += b_i * g[i]
            a[i], b[i] = a_i, b_i
        for i in range(len(g)):
            direction[i] += va * a[i] + vb * b[i]
        v[j], v[j + 1] = va, vb


@summing_kernel
def _three_passes(block: BlockState) -> None:
    """As the thesis has them, for their shares of the time. It makes the rare rescaling too."""
    count, v, update, g = block.column_count, block.v, block.update, block.g
    direction, rescaling, n = block.direction, block.rescaling, len(g)
    started = now()
    for j in range(count):
        column, v_j = _column(block, j), v[j]
        for i in range(n):
            column[i] = rescaling * (column[i] + v_j * update[i])
    updated = now()
    for j in range(count):
        v[j] = _dot(_column(block, j), g)
    transposed = now()
    for j in range(count):
        column, v_j = _column(block, j), v[j]
        for i in range(n):
            direction[i] += v_j * column[i]
    if len(block.seconds):
        block.seconds[MatrixOperation.UPDATE] += updated - started
        block.seconds[MatrixOperation.TRANSPOSED_PRODUCT] += transposed - updated
        block.seconds[MatrixOperation.PRODUCT] += now() - transposed


@kernel
def _column(block: BlockState, j: int) -> Vector:
    return block.columns[j % 2][j // 2]


@summing_kernel
def _dot(a: Vector, b: Vector) -> float:
    """Unlike `a @ b`, it is vectorised."""
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total
