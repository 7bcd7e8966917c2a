"""The diagonal method as an ask and a tell.

An iteration has a list of parts. Each of the p workers runs α on the diagonal of one, a trial at a
time, and takes the next part when it is done. When the last is done, the record is compared with
the boxes' estimates, and the boxes of greatest Q are cut into the next iteration's parts.
"""

import math
from collections.abc import Sequence

from globopt.native import heap
from globopt.native.arrays import Array, Integers, Matrix, Vector
from globopt.native.compiler import Routine, kernel
from globopt.native.struct import Row, Struct
from globopt.solver_api.status import Status
from globopt.solvers.alpha import segment as alpha
from globopt.solvers.diagonal import boxes
from globopt.solvers.diagonal.boxes import UNTRIED, Box, Partition


class Worker(Row):
    is_busy: bool
    box: int
    share: float  # where along its diagonal the trial under way lies
    interval: int  # and in which of α's intervals, unless it is at a corner


class State(Struct):
    trials: int  # of α on each diagonal
    eps: float
    prune_from: int
    cuts_one_box: bool
    iteration: int
    next_review: int  # the iteration at which pruned boxes are looked at again
    record: float  # the best value of all
    record_point: Vector
    worst: float
    partition: Partition
    queue: heap.Heap  # box numbers, by Q
    parts: Integers  # the box numbers of this iteration, with room for 2p
    part_count: int
    next_part: int  # the first that no worker has taken
    workers: Array[Worker]
    diagonals: Sequence[alpha.Segment]  # of each worker's box


@Routine
def ask(state: State, points: Matrix, slot: int) -> int:
    partition, count = state.partition, 0
    for place in range(len(state.workers)):
        worker = state.workers[place]
        if not worker.is_busy and state.next_part < state.part_count:
            worker.is_busy, worker.box = True, state.parts[state.next_part]
            state.next_part += 1
        if worker.is_busy and count < len(points):
            box = partition.boxes[worker.box]
            if _has_an_untried_corner(box):
                worker.share = 0.0 if box.at_lower == UNTRIED else 1.0
            else:
                worker.interval, worker.share = alpha.take(state.diagonals[place])
            boxes.write_point(partition, worker.box, worker.share, points[count])
            count += 1
    return count


@Routine
def tell(state: State, values: Vector, slot: int) -> Status:
    row, is_any_busy = 0, False
    for place in range(len(state.workers)):
        worker = state.workers[place]
        if worker.is_busy and row < len(values):
            _add_trial(state, worker, state.diagonals[place], alpha.negated(values[row]))
            row += 1
        is_any_busy |= worker.is_busy
    if not is_any_busy and state.next_part == state.part_count:
        _choose_parts(state)
        if state.part_count == 0:
            return Status.ACCURACY
    has_room = state.partition.count + len(state.parts) <= len(state.partition.boxes)
    return Status.RUNNING if has_room else Status.NEEDS_ROOM


@kernel
def _has_an_untried_corner(box: Box) -> bool:
    return UNTRIED in (box.at_lower, box.at_upper)


@kernel
def _add_trial(state: State, worker: Worker, diagonal: alpha.Segment, value: float) -> None:
    if value > state.record:
        state.record = value
        boxes.write_point(state.partition, worker.box, worker.share, state.record_point)
    if value < state.worst:
        state.worst = value
    box = state.partition.boxes[worker.box]
    if _has_an_untried_corner(box):
        _add_corner(box, diagonal, value)
        return
    alpha.split(diagonal, worker.interval, worker.share, value)
    if diagonal.count > state.trials:
        box.best, box.error, box.depth = diagonal.best, alpha.error(diagonal), diagonal.depth
        box.next_share = alpha.take(diagonal)[1]
        _enqueue(state, worker.box)
        worker.is_busy = False


@kernel
def _add_corner(box: Box, diagonal: alpha.Segment, value: float) -> None:
    """α begins once both corners have their values."""
    if box.at_lower == UNTRIED:
        box.at_lower = value
    else:
        box.at_upper = value
    if not _has_an_untried_corner(box):
        diagonal.least_depth = box.depth
        alpha.begin(diagonal, box.at_lower, box.at_upper)


@kernel
def _enqueue(state: State, number: int) -> None:
    error = state.partition.boxes[number].error
    # Boxes that show no slope come last, and the largest of them first.
    priority = error if error > 0 else -1 / boxes.diagonal_length(state.partition, number)
    heap.push(state.queue, priority, number)


@kernel
def _choose_parts(state: State) -> None:
    state.iteration += 1
    state.part_count = state.next_part = 0
    _divide_the_best(state)
    if state.part_count == 0 or state.iteration >= state.next_review:
        # At growing intervals, so that the reviews together take time in proportion to the boxes.
        state.next_review = state.iteration + 1 + state.iteration // 8
        _review_the_pruned(state)
        _divide_the_best(state)


@kernel
def _review_the_pruned(state: State) -> None:
    """The record has moved, so some may be worth dividing after all."""
    all_boxes = state.partition.boxes
    for number in range(state.partition.count):
        if all_boxes[number].is_pruned and _is_worth_dividing(state, number):
            all_boxes[number].is_pruned = False
            _enqueue(state, number)


@kernel
def _is_worth_dividing(state: State, number: int) -> bool:
    """Beyond the paper, a box beside the record is kept whatever its estimate.

    Else a box that was pruned on too few trials would stand as a wall, and the search would
    converge to a point on that wall which is not even a local maximum.
    """
    if state.iteration < state.prune_from or state.record == -math.inf:
        return True
    box = state.partition.boxes[number]
    tolerance = alpha.tolerance(state.eps, state.record, state.worst)
    if box.best + box.error > state.record + tolerance:
        return True
    return box.error > tolerance and boxes.is_beside(state.partition, number, state.record_point)


@kernel
def _divide_the_best(state: State) -> None:
    partition = state.partition
    while state.queue.size and state.part_count + 2 <= len(state.parts):
        number = heap.pop(state.queue)
        box = partition.boxes[number]
        if not _is_worth_dividing(state, number):
            box.is_pruned = True
        elif boxes.divide(partition, number, box.next_share):
            _add_part(state, number)
            _add_part(state, partition.count - 1)
            if state.cuts_one_box:
                _halve_the_parts(state)


@kernel
def _halve_the_parts(state: State) -> None:
    """In rounds, until there are enough or floats cannot part one."""
    place, end_of_round = 0, state.part_count
    while state.part_count < len(state.parts):
        if not boxes.divide(state.partition, state.parts[place], 0.5):
            return
        _add_part(state, state.partition.count - 1)
        place += 1
        if place == end_of_round:
            place, end_of_round = 0, state.part_count


@kernel
def _add_part(state: State, number: int) -> None:
    state.parts[state.part_count] = number
    state.part_count += 1
