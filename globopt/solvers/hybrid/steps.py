"""An iteration: the descents take the trials that they can use, and the sample takes the rest."""

import math
from collections.abc import Sequence

from globopt.native import ieee
from globopt.native.arrays import Array, Integers, Matrix, Vector
from globopt.native.compiler import Routine, kernel
from globopt.native.struct import Row, Struct
from globopt.solver_api.search import LARGEST_VALUE
from globopt.solver_api.status import Status
from globopt.solvers.hybrid import descent, minima, sample, starts
from globopt.solvers.hybrid.descent import Descent, Phase
from globopt.solvers.hybrid.minima import Minima
from globopt.solvers.hybrid.partition import NO_CELL
from globopt.solvers.hybrid.sample import Sample
from globopt.solvers.hybrid.starts import Starts

_FIRST_RADIUS = 0.5  # of the mean side of the cell where a descent starts
_RADII_TO_A_MINIMUM = 2  # a descent stops within so many trust radii of a known, lower minimum


class Trial(Row):
    """Whose point a row of the batch is."""

    cell: int  # `NO_CELL` for a descent's
    neighbour_count: int
    descent: int


class State(Struct):
    sample: Sample
    most_points: int
    next_reweighing: int  # at this many points
    starts: Starts
    descents: Sequence[Descent]
    descent_trials: int
    minima: Minima
    best_value: float
    batch: Array[Trial]
    batch_neighbours: Array[Integers]


@Routine
def ask(state: State, points: Matrix, slot: int) -> int:
    filled = _ask_descents(state, points)
    return _ask_sample(state, points, filled)


@Routine
def tell(state: State, values: Vector, slot: int) -> Status:
    partition = state.sample.partition
    for row in range(len(values)):
        trial, value = state.batch[row], values[row]
        value = math.inf if math.isnan(value) else max(-LARGEST_VALUE, min(value, LARGEST_VALUE))
        if trial.cell == NO_CELL:
            _tell_descent(state, state.descents[trial.descent], value)
        else:
            sample.set_value(state.sample, trial.cell, value)
            if value < state.best_value:
                state.best_value, state.starts.best_cell = value, trial.cell
    # Only now, since a point's neighbours may be in its own batch.
    for row in range(len(values)):
        trial = state.batch[row]
        if trial.cell != NO_CELL:
            neighbours = state.batch_neighbours[row][: trial.neighbour_count]
            starts.consider(state.starts, partition, trial.cell, neighbours)
    return Status.NEEDS_ROOM if partition.count >= state.next_reweighing else Status.RUNNING


@kernel
def _ask_descents(state: State, points: Matrix) -> int:
    """Returns how many rows they have filled."""
    row = 0
    for number in range(len(state.descents)):
        local = state.descents[number]
        if local.phase == Phase.IDLE and row < len(points):
            _start_descent(state, local)
        for _ in range(min(descent.points_ready(local), len(points) - row)):
            descent.ask(local, points[row])
            state.batch[row].cell, state.batch[row].descent = NO_CELL, number
            state.descent_trials += 1
            row += 1
    return row


@kernel
def _ask_sample(state: State, points: Matrix, row: int) -> int:
    """Fill the rows from this one on. Returns how many are filled in all."""
    partition, neighbours = state.sample.partition, state.sample.neighbours
    while row < len(points) and partition.count < state.most_points:
        cell = sample.grow(state.sample)
        if cell == NO_CELL:
            break
        points[row], state.batch_neighbours[row] = partition.points[cell], neighbours.cells
        state.batch[row].cell, state.batch[row].neighbour_count = cell, neighbours.count
        row += 1
    return row


@kernel
def _start_descent(state: State, local: Descent) -> None:
    """If there is a cell to start from."""
    partition = state.sample.partition
    number = starts.take(state.starts, partition.count, state.descent_trials)
    if number != NO_CELL:
        cell = partition.cells[number]
        mean_side = ieee.exp2(-cell.depth / partition.dimension)
        descent.begin(local, partition.points[number], cell.value, _FIRST_RADIUS * mean_side)


@kernel
def _tell_descent(state: State, local: Descent, value: float) -> None:
    has_moved = descent.tell(local, value, state.best_value)
    if has_moved and value < state.best_value:
        state.best_value, state.starts.best_cell = value, NO_CELL
    near = _RADII_TO_A_MINIMUM * local.radius
    if has_moved and minima.has_one_as_low_within(state.minima, local.x, local.f, near):
        local.phase = Phase.IDLE
    elif local.phase == Phase.IDLE:
        minima.add(state.minima, local.x, local.f)
