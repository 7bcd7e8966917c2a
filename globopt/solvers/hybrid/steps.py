"""An iteration: the descents take the trials that they can use, and the sample takes the rest."""

import math

from globopt.native import heap
from globopt.native.compiler import Routine, kernel
from globopt.native.intrinsics import Address, Pointer, Record, doubles_at, integers_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, layout
from globopt.solver_api.search import LARGEST_VALUE
from globopt.solver_api.status import Status
from globopt.solvers.hybrid import cells, descent, neighbours, sample
from globopt.solvers.hybrid.surprise import surprise

STATE = layout(
    tree=ADDRESS,
    sample=ADDRESS,
    finder=ADDRESS,
    most_points=INTEGER,
    next_ranking=INTEGER,
    # A row for each trial under way: its cell, or ~n for descent n, then a cell's neighbours
    slots=ADDRESS,
    slot_words=INTEGER,
    scratch=ADDRESS,
    record=DOUBLE,
    record_cell=INTEGER,  # while it holds the record and no descent has started from it
    least_surprise=DOUBLE,
    starts=ADDRESS,  # a heap of the cells that surprised
    start_count=INTEGER,
    descents=ADDRESS,
    descent_count=INTEGER,
    descent_trials=INTEGER,
    ends=ADDRESS,  # a ring of the points where descents ended, each followed by its value
    end_count=INTEGER,
)
NO_CELL = -1
LEAST_SURPRISE = 4.0
MOST_ENDS = 128

_FIRST_POINTS = 5  # for each variable, before any descent
_FIRST_REACH = 0.5  # of the cell's size
_MERGING_REACH = 2  # a descent stops this many reaches from a lower end
_DESCENT_BYTES = descent.DESCENT.itemsize


@Routine
def ask(address: Address, points: Address, limit: int, slot: int) -> int:
    state = record_at(address, STATE)
    tree, finder = record_at(state.tree, cells.TREE), record_at(state.finder, neighbours.FINDER)
    count, dimension = 0, tree.dimension
    for number in range(state.descent_count):
        one = _descent(state, number)
        if one.phase == descent.IDLE and count < limit:
            _start(state, tree, one)
        for _ in range(min(descent.wanted(one), limit - count)):
            descent.write_next(one, doubles_at(points + 8 * dimension * count))
            _slot(state, count, 0)[0] = ~number
            count += 1
            state.descent_trials += 1
    while count < limit and tree.count < state.most_points:
        new = sample.grow(record_at(state.sample, sample.SAMPLE))
        if new == sample.NONE_LEFT:
            break
        own = _slot(state, count, 0)
        own[0], own[1] = new, finder.found
        for place in range(finder.found):
            own[2 + place] = integers_at(finder.nearest)[place]
        for axis in range(dimension):
            doubles_at(points)[dimension * count + axis] = cells.point_of(tree, new)[axis]
        count += 1
    return count


@Routine
def tell(address: Address, values: Address, count: int, slot: int) -> int:
    state = record_at(address, STATE)
    tree = record_at(state.tree, cells.TREE)
    for row in range(count):
        value, owner = doubles_at(values)[row], _slot(state, row, 0)[0]
        value = math.inf if math.isnan(value) else max(-LARGEST_VALUE, min(value, LARGEST_VALUE))
        if owner < 0:
            _tell_descent(state, _descent(state, ~owner), value)
            continue
        sample.set_value(record_at(state.sample, sample.SAMPLE), owner, value)
        if value < state.record:
            state.record, state.record_cell = value, owner
    # Only now, since a point's neighbours may be in its own batch.
    for row in range(count):
        owner, found = _slot(state, row, 0)[0], _slot(state, row, 1)[0]
        if owner >= 0 and owner != state.record_cell:
            score = surprise(tree, owner, _slot(state, row, 2), found, state.scratch)
            if score > state.least_surprise:
                heap.push(state.starts, state.start_count, score, owner)
                state.start_count += 1
    return Status.NEEDS_ROOM.value if tree.count >= state.next_ranking else Status.RUNNING.value


@kernel
def _start(state: Record, tree: Record, one: Record) -> None:
    """From a new record, or from the greatest surprise while descents have had under half."""
    if tree.count < min(_FIRST_POINTS * tree.dimension, state.most_points):
        return
    if state.record_cell != NO_CELL:
        number, state.record_cell = state.record_cell, NO_CELL
    elif state.start_count and state.descent_trials < tree.count:
        number = heap.pop(state.starts, state.start_count)
        state.start_count -= 1
    else:
        return
    cell = cells.cell_at(tree, number)
    size = 0.5 ** (cell.depth / tree.dimension)
    descent.begin(one, cells.point_of(tree, number), cell.value, _FIRST_REACH * size)


@kernel
def _tell_descent(state: Record, one: Record, value: float) -> None:
    has_moved = descent.take(one, value, state.record)
    if has_moved and value < state.record:
        state.record, state.record_cell = value, NO_CELL
    if has_moved and _is_near_a_lower_end(state, one):
        one.phase = descent.IDLE
    elif one.phase == descent.IDLE:
        end = _end(state, one.dimension, state.end_count % MOST_ENDS)
        for axis in range(one.dimension):
            end[axis] = descent.row(one, descent.X)[axis]
        end[one.dimension] = one.value
        state.end_count += 1


@kernel
def _is_near_a_lower_end(state: Record, one: Record) -> bool:
    x, near = descent.row(one, descent.X), (_MERGING_REACH * one.reach) ** 2
    for number in range(min(state.end_count, MOST_ENDS)):
        end = _end(state, one.dimension, number)
        if end[one.dimension] <= one.value and cells.squared_distance(x, end, one.dimension) < near:
            return True
    return False


@kernel
def _descent(state: Record, number: int) -> Record:
    return record_at(state.descents + number * _DESCENT_BYTES, descent.DESCENT)


@kernel
def _slot(state: Record, row: int, word: int) -> Pointer:
    return integers_at(state.slots + 8 * (row * state.slot_words + word))


@kernel
def _end(state: Record, dimension: int, number: int) -> Pointer:
    return doubles_at(state.ends + 8 * (dimension + 1) * number)
