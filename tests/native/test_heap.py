import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from globopt.native import heap
from globopt.native.arrays import Integers, Vector
from globopt.native.compiler import entry
from globopt.native.heap import Heap

PRIORITIES = st.lists(st.floats(allow_nan=False), min_size=1, max_size=200)


@entry
def _push_and_drain(queue: Heap, priorities: Vector, order: Integers) -> None:
    for item in range(queue.size, len(priorities)):
        heap.push(queue, priorities[item], item)
    for place in range(len(order)):
        order[place] = heap.pop(queue)


@entry
def _restore(queue: Heap) -> None:
    heap.restore(queue)


def drained(queue, priorities):
    order = np.zeros(len(priorities), np.int64)
    _push_and_drain(queue, priorities, order)
    assert queue.size == 0
    assert sorted(order) == list(range(len(priorities)))
    return list(priorities[order])


@given(PRIORITIES, st.floats(0, 1))
def test_sorted_pairs_are_a_heap_that_takes_more(priorities, share):
    size, queue = int(share * len(priorities)), Heap()
    priorities = np.array(sorted(priorities[:size], reverse=True) + priorities[size:])
    queue.fill(priorities[:size], np.arange(size))
    queue.reserve(len(priorities))
    assert drained(queue, priorities) == sorted(priorities, reverse=True)


@given(PRIORITIES, st.floats(0, 1))
def test_restored_items_leave_by_falling_priority_and_stay_within_their_room(priorities, share):
    size, queue, priorities = int(share * len(priorities)), Heap(), np.array(priorities)
    queue.reserve(len(priorities))
    room = len(queue.entries)
    queue.entries.reserve(room + 16)
    queue.entries.numpy[room:] = 7
    queue.fill(priorities[:size], np.arange(size))
    _restore(queue)
    assert drained(queue, priorities) == sorted(priorities, reverse=True)
    assert queue.entries.numpy[room:].tolist() == [(7, 7)] * 16
