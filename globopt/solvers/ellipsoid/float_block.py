"""One worker's share of a step in float64: some of the program's rows, and some columns of B.

Algorithm 1 reads B three times, for Bᵀg, for B·ξ and for the update. One pass does all three: a
column takes the update that the last step left, gives v = column·g, and adds v·column to the axis.
"""

import math

import numpy as np

from globopt.native.compiler import Routine, entry_without_gil, kernel, summing_kernel
from globopt.native.intrinsics import (
    Address,
    Pointer,
    Record,
    call_for_double,
    doubles_at,
    integers_at,
    record_at,
)
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, Struct, address_of, layout
from globopt.native.system import now
from globopt.solvers.ellipsoid.block import Block, Share

BLOCK = layout(
    dimension=INTEGER,
    # The search for the worst row
    rows=ADDRESS,
    row_count=INTEGER,
    row_lower=ADDRESS,
    row_upper=ADDRESS,
    row_scales=ADDRESS,
    row_starts=ADDRESS,  # of the same rows without their zeros, or zero if they have few
    places=ADDRESS,
    entries=ADDRESS,
    x=ADDRESS,
    worst_row=INTEGER,
    worst_scale=DOUBLE,  # negative if the row is too low
    # The pass
    columns=ADDRESS,
    column_count=INTEGER,
    products=ADDRESS,  # v, for each column
    update=ADDRESS,
    stretch=DOUBLE,
    g=ADDRESS,
    axis=ADDRESS,
    seconds=ADDRESS,  # of the three operations, or zero to make them in one pass
)
SCAN, PASS = 0, 1
OPERATIONS = ("update", "transposed_product", "product")
# The share of entries that are not zero below which skipping the rest beats a vectorised loop.
_SPARSE = 0.15


@Routine
def work(order: Address, length: int, data: Address) -> float:
    """In the form of an objective, so that a pool of threads can run it: its point is two words.

    Returns the worst row's excess, or this block's part of ‖Bᵀg‖².
    """
    block = record_at(integers_at(order)[0], BLOCK)
    if integers_at(order)[1] == SCAN:
        return _scan(block)
    for i in range(block.dimension):
        doubles_at(block.axis)[i] = 0.0
    if block.seconds or block.stretch != 1:
        _three_passes(block)
    else:
        _one_pass(block)
    return _dot(doubles_at(block.products), doubles_at(block.products), block.column_count)


@kernel
def _scan(block: Record) -> float:
    worst, n = 0.0, block.dimension
    for row in range(block.row_count):
        if block.row_starts:
            level = _sparse_level(block, row)
        else:
            level = _dot(doubles_at(block.rows + 8 * n * row), doubles_at(block.x), n)
        above = level - doubles_at(block.row_upper)[row]
        below = doubles_at(block.row_lower)[row] - level
        scale = doubles_at(block.row_scales)[row]
        if scale * max(above, below) > worst:
            worst, block.worst_row = scale * max(above, below), row
            block.worst_scale = math.copysign(scale, above - below)
    return worst


@kernel
def _sparse_level(block: Record, row: int) -> float:
    starts, places, level = integers_at(block.row_starts), integers_at(block.places), 0.0
    for k in range(starts[row], starts[row + 1]):
        level += doubles_at(block.entries)[k] * doubles_at(block.x)[places[k]]
    return level


@summing_kernel
def _one_pass(block: Record) -> None:
    """Two columns at a time, which halves the traffic of the three vectors."""
    n, v = block.dimension, doubles_at(block.products)
    update, g, axis = doubles_at(block.update), doubles_at(block.g), doubles_at(block.axis)
    for j in range(0, block.column_count, 2):  # an odd count has a spare column of zeros
        a, b = _column(block, j), _column(block, j + 1)
        old_a, old_b, new_a, new_b = v[j], v[j + 1], 0.0, 0.0
        for i in range(n):
            of_a, of_b = a[i] + old_a * update[i], b[i] + old_b * update[i]
            new_a += of_a * g[i]
            new_b += of_b * g[i]
            a[i], b[i] = of_a, of_b
        for i in range(n):
            axis[i] += new_a * a[i] + new_b * b[i]
        v[j], v[j + 1] = new_a, new_b


@summing_kernel
def _three_passes(block: Record) -> None:
    """As the thesis has them, for their shares of the time. It makes the rare rescaling too."""
    n, v, stretch = block.dimension, doubles_at(block.products), block.stretch
    update, axis = doubles_at(block.update), doubles_at(block.axis)
    for operation in range(3):
        started = now()
        for j in range(block.column_count):
            column, product = _column(block, j), v[j]
            if operation == 0:
                for i in range(n):
                    column[i] = stretch * (column[i] + product * update[i])
            elif operation == 1:
                v[j] = _dot(column, doubles_at(block.g), n)
            else:
                for i in range(n):
                    axis[i] += product * column[i]
        if block.seconds:
            doubles_at(block.seconds)[operation] += now() - started


@summing_kernel
def _dot(a: Pointer, b: Pointer, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += a[i] * b[i]
    return total


@kernel
def _column(block: Record, j: int) -> Pointer:
    return doubles_at(block.columns + 8 * block.dimension * j)


@entry_without_gil
def _call(routine: Address, order: Address) -> float:
    return float(call_for_double(routine, (order, 2, 0)))


class FloatBlock(Block):
    def __init__(self, share: Share) -> None:
        count, n = len(share.columns), share.rows.shape[1]
        self.columns, self._products = np.zeros((count + count % 2, n)), np.zeros(count + 1)
        self.share, self._axis = share, np.zeros(n)
        self.state = Struct(
            BLOCK,
            dimension=n,
            rows=share.rows,
            row_count=len(share.rows),
            row_scales=share.row_scales,
            columns=self.columns,
            column_count=count,
            products=self._products,
            axis=self._axis,
        )
        if np.count_nonzero(share.rows) < _SPARSE * share.rows.size:
            rows, places = np.nonzero(share.rows)
            self.state["row_starts"] = np.searchsorted(rows, np.arange(len(share.rows) + 1))
            self.state["places"], self.state["entries"] = places.copy(), share.rows[rows, places]

    def begin(self, row_lower: np.ndarray, row_upper: np.ndarray) -> None:
        self.state["row_lower"], self.state["row_upper"] = row_lower, row_upper
        self.columns[:] = self._products[:] = 0
        self.columns[range(len(self.share.columns)), self.share.columns] = 1

    def scan(self, x: np.ndarray) -> tuple[float, int, float]:
        self.state["x"] = x
        return self._do(SCAN), self.state["worst_row"], self.state["worst_scale"]

    def sweep(self, update: np.ndarray, stretch: float, g: np.ndarray) -> tuple[float, np.ndarray]:
        self.state["update"], self.state["stretch"], self.state["g"] = update, stretch, g
        return self._do(PASS), self._axis.copy()

    def _do(self, task: int) -> float:
        order = np.array([self.state.address, task])
        return _call(work.address, address_of(order))

    @staticmethod
    def load_code() -> None:
        idle = Struct(BLOCK)
        order = np.array([idle.address, SCAN])
        _call(work.address, address_of(order))
