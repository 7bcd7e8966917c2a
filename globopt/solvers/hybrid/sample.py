"""The global sample: the cell of greatest volume times weight is halved next, for a new point."""

import math

import numpy as np

from globopt.native import heap
from globopt.native.arrays import Vector
from globopt.native.compiler import kernel, shared_kernel
from globopt.native.heap import Heap
from globopt.native.struct import Struct
from globopt.solvers.hybrid.neighbours import Neighbours, find
from globopt.solvers.hybrid.partition import (
    MOST_HALVINGS,
    NO_CELL,
    Partition,
    add_whole_cube,
    find_empty_half,
    halve,
)
from globopt.solvers.hybrid.spacing import Spacing, place_point
from globopt.solvers.hybrid.weights import Weights, log_weight

_LOG_2 = math.log(2)
_VERSION_BITS = 16


class Sample(Struct):
    partition: Partition
    weights: Weights
    spacing: Spacing
    # Cells by log(volume × weight). An item is a cell's number and its version, which changes when
    # the cell is halved or told. So the heap is never searched: an outdated item is passed over.
    queue: Heap
    centre: Vector  # of the newest cell
    neighbours: Neighbours  # of that centre

    def reserve(self, count: int) -> None:
        self.partition.reserve(count)
        # A new cell is queued before and after it is told, and its sibling too.
        self.queue.reserve(3 * count)

    def reweigh(self) -> None:
        """Renew the weights, and the queue by them. Every cell has been told."""
        cells = self.partition.cells.numpy[: self.partition.count]
        numbers = np.argsort(cells["value"], kind="stable")
        depths = cells["depth"][numbers]
        self.weights.tabulate(cells["value"][numbers], volumes=0.5**depths)
        priorities = self.weights.logarithms.numpy - depths * _LOG_2
        items = numbers << _VERSION_BITS | depths << 1  # the `_item` of each
        order = np.lexsort((numbers, -priorities))
        self.queue.fill(priorities[order], items[order])

    def reset(self) -> None:
        self.partition.count = self.queue.size = self.neighbours.count = 0
        # Until the first `reweigh`, every cell weighs as much as the whole cube.
        self.weights.tabulate(np.full(1, math.nan), volumes=np.ones(1))


@shared_kernel
def grow(sample: Sample) -> int:
    """Add a cell with its point, and return its number, or `NO_CELL` if none can be halved."""
    partition, neighbours = sample.partition, sample.neighbours
    if partition.count == 0:
        add_whole_cube(partition)
        _enqueue(sample, 0, 0.0)
        return 0
    old = _next_to_halve(sample)
    if old == NO_CELL:
        return NO_CELL
    is_upper = find_empty_half(partition, old, sample.centre)
    find(neighbours, partition, sample.centre)
    new = halve(partition, old, is_upper)
    place_point(sample.spacing, partition, new, sample.centre, neighbours.cells[: neighbours.count])
    # Until it is told it has its sibling's weight, so that a batch can halve it again.
    log_w = log_weight(sample.weights, partition.cells[old].value)
    _enqueue(sample, old, log_w)
    _enqueue(sample, new, log_w)
    return new


@kernel
def set_value(sample: Sample, number: int, value: float) -> None:
    sample.partition.cells[number].value = value
    _enqueue(sample, number, log_weight(sample.weights, value))


@kernel
def _next_to_halve(sample: Sample) -> int:
    partition = sample.partition
    while sample.queue.size > 0:
        item = heap.pop(sample.queue)
        number = item >> _VERSION_BITS
        cell = partition.cells[number]
        is_current = item == _item(number, cell.depth, math.isnan(cell.value))
        if is_current and cell.depth < MOST_HALVINGS * partition.dimension:
            return number
    return NO_CELL


@shared_kernel
def _enqueue(sample: Sample, number: int, log_w: float) -> None:
    cell = sample.partition.cells[number]
    item = _item(number, cell.depth, math.isnan(cell.value))
    heap.push(sample.queue, log_w - cell.depth * _LOG_2, item)


@kernel
def _item(number: int, depth: int, is_pending: bool) -> int:
    return number << _VERSION_BITS | depth << 1 | int(is_pending)
