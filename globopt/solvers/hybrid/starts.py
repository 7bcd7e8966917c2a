"""Where descents start: at the sample's new best point, or else at its greatest surprise."""

from globopt.native import heap
from globopt.native.arrays import Integers, Matrix
from globopt.native.compiler import kernel
from globopt.native.heap import Heap
from globopt.native.struct import Struct
from globopt.solvers.hybrid.partition import NO_CELL, Partition
from globopt.solvers.hybrid.surprise import surprise

LEAST_SURPRISE = 4.0
POINTS_PER_VARIABLE_FIRST = 5


class Starts(Struct):
    points_first: int  # the sample has so many before any descent
    best_cell: int  # while it has the best value and no descent has started from it
    least_surprise: float
    surprises: Heap  # of cells
    columns: Matrix  # of the fit that measures a surprise


@kernel
def consider(starts: Starts, partition: Partition, cell: int, neighbours: Integers) -> None:
    """Queue a new cell if it is a surprise. It and its neighbours have been told."""
    if cell != starts.best_cell:
        t = surprise(partition, cell, neighbours, starts.columns)
        if t > starts.least_surprise:
            heap.push(starts.surprises, t, cell)


@kernel
def take(starts: Starts, sample_trials: int, descent_trials: int) -> int:
    """A cell, or `NO_CELL`. Surprises wait while descents have had half of the trials or more."""
    if sample_trials < starts.points_first:
        return NO_CELL
    if starts.best_cell != NO_CELL:
        cell, starts.best_cell = starts.best_cell, NO_CELL
        return cell
    if starts.surprises.size > 0 and descent_trials < sample_trials:
        return heap.pop(starts.surprises)
    return NO_CELL
