"""The diagonal method as an ask and a tell.

An iteration has a list of parts. Each of the p workers runs α on the diagonal of one, a trial at a
time, and takes the next part when it is done. When the last is done, the record is compared with
the boxes' estimates, and the boxes of greatest Q are cut into the next iteration's parts.
"""

import math

from globopt.native import heap
from globopt.native.compiler import Routine, kernel
from globopt.native.intrinsics import Address, Record, doubles_at, integers_at, record_at
from globopt.native.memory import ADDRESS, DOUBLE, INTEGER, layout
from globopt.solver_api.status import Status
from globopt.solvers.alpha import segment as alpha
from globopt.solvers.alpha.segment import SEGMENT
from globopt.solvers.diagonal import boxes
from globopt.solvers.diagonal.boxes import UNTRIED, box_at

STATE = layout(
    dimension=INTEGER,
    p=INTEGER,
    trials=INTEGER,  # of α on each diagonal
    eps=DOUBLE,
    prune_from=INTEGER,
    iteration=INTEGER,
    next_review=INTEGER,  # the iteration at which pruned boxes are looked at again
    record=DOUBLE,
    record_point=ADDRESS,
    worst=DOUBLE,
    boxes=ADDRESS,
    box_bytes=INTEGER,
    count=INTEGER,
    capacity=INTEGER,
    queue=ADDRESS,  # a heap of box numbers, by Q
    queued=INTEGER,
    parts=ADDRESS,  # the box numbers of this iteration
    most_parts=INTEGER,
    cuts_one_box=INTEGER,
    part_count=INTEGER,
    dealt=INTEGER,
    workers=ADDRESS,
)
WORKER = layout(segment=ADDRESS, is_busy=INTEGER, box=INTEGER, gap=INTEGER, share=DOUBLE)

_WORKER_BYTES = WORKER.itemsize
_A_CORNER = -1


@Routine
def ask(address: Address, points: Address, limit: int, slot: int) -> int:
    state, count = record_at(address, STATE), 0
    for place in range(state.p):
        worker = _worker(state, place)
        if not worker.is_busy and state.dealt < state.part_count:
            worker.is_busy, worker.box = True, integers_at(state.parts)[state.dealt]
            state.dealt += 1
        if worker.is_busy and count < limit:
            box = box_at(state, worker.box)
            if UNTRIED in (box.at_lower, box.at_upper):
                worker.gap, worker.share = _A_CORNER, 0.0 if box.at_lower == UNTRIED else 1.0
            else:
                worker.gap, worker.share = alpha.take(record_at(worker.segment, SEGMENT))
            point = doubles_at(points + 8 * count * state.dimension)
            boxes.write_point(state, worker.box, worker.share, point)
            count += 1
    return count


@Routine
def tell(address: Address, values: Address, count: int, slot: int) -> int:
    state, row, is_any_busy = record_at(address, STATE), 0, False
    for place in range(state.p):
        worker = _worker(state, place)
        if worker.is_busy and row < count:
            _advance(state, worker, alpha.negated(doubles_at(values)[row]))
            row += 1
        is_any_busy |= worker.is_busy != 0
    if not is_any_busy and state.dealt == state.part_count:
        _choose_parts(state)
        if state.part_count == 0:
            return Status.ACCURACY.value
    has_room = state.count + state.most_parts <= state.capacity
    return Status.RUNNING.value if has_room else Status.NEEDS_ROOM.value


@kernel
def _advance(state: Record, worker: Record, value: float) -> None:
    box, segment = box_at(state, worker.box), record_at(worker.segment, SEGMENT)
    if value > state.record:
        state.record = value
        boxes.write_point(state, worker.box, worker.share, doubles_at(state.record_point))
    if value < state.worst:
        state.worst = value
    if worker.gap != _A_CORNER:
        alpha.insert(segment, worker.gap, worker.share, value)
        if segment.count > state.trials:
            box.best, box.error, box.depth = segment.best, alpha.error(segment), segment.depth
            box.share = alpha.take(segment)[1]
            _enqueue(state, worker.box)
            worker.is_busy = False
    elif worker.share == 0:
        box.at_lower = value
    else:
        box.at_upper = value
    if worker.gap == _A_CORNER and UNTRIED not in (box.at_lower, box.at_upper):
        segment.least_depth = box.depth
        alpha.begin(segment, box.at_lower, box.at_upper)


@kernel
def _enqueue(state: Record, number: int) -> None:
    error = box_at(state, number).error
    # Boxes that show no slope come last, and the largest of them first.
    priority = error if error > 0 else -1 / boxes.length_of(state, number)
    heap.push(state.queue, state.queued, priority, number)
    state.queued += 1


@kernel
def _choose_parts(state: Record) -> None:
    state.iteration += 1
    state.part_count = state.dealt = 0
    _divide_the_best(state)
    if state.part_count == 0 or state.iteration >= state.next_review:
        # At growing intervals, so that the reviews together take time in proportion to the boxes.
        state.next_review = state.iteration + 1 + state.iteration // 8
        for number in range(state.count):
            if box_at(state, number).is_pruned and _is_worth_dividing(state, number):
                box_at(state, number).is_pruned = False
                _enqueue(state, number)
        _divide_the_best(state)


@kernel
def _is_worth_dividing(state: Record, number: int) -> bool:
    """Beyond the paper, a box beside the record is kept whatever its estimate.

    Else a box that was pruned on too few trials would stand as a wall, and the search would
    converge to a point on that wall which is not even a local maximum.
    """
    if state.iteration < state.prune_from or state.record == -math.inf:
        return True
    box, tolerance = box_at(state, number), alpha.tolerance(state.eps, state.record, state.worst)
    if box.best + box.error > state.record + tolerance:
        return True
    return box.error > tolerance and boxes.is_beside(state, number, doubles_at(state.record_point))


@kernel
def _divide_the_best(state: Record) -> None:
    while state.queued and state.part_count + 2 <= state.most_parts:
        number = heap.pop(state.queue, state.queued)
        state.queued -= 1
        if not _is_worth_dividing(state, number):
            box_at(state, number).is_pruned = True
        elif boxes.divide(state, number, state.count):
            integers_at(state.parts)[state.part_count] = number
            integers_at(state.parts)[state.part_count + 1] = state.count
            state.part_count += 2
            state.count += 1
            if state.cuts_one_box:
                _halve_the_parts(state)


@kernel
def _halve_the_parts(state: Record) -> None:
    """In rounds, until there are enough or floats cannot part one."""
    parts, place, end_of_round = integers_at(state.parts), 0, state.part_count
    while state.part_count < state.most_parts:
        box_at(state, parts[place]).share = 0.5
        if not boxes.divide(state, parts[place], state.count):
            return
        parts[state.part_count] = state.count
        state.part_count += 1
        state.count += 1
        place += 1
        if place == end_of_round:
            place, end_of_round = 0, state.part_count


@kernel
def _worker(state: Record, place: int) -> Record:
    return record_at(state.workers + place * _WORKER_BYTES, WORKER)
