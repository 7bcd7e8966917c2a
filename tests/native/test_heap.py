import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from globopt.native import heap


@numba.njit
def _drain(memory, priorities, laid):
    """Lay some pairs and restore the order, push the rest, and pop all."""
    address = np.int64(memory.ctypes.data)
    for item in range(laid):
        heap.put(address, item, priorities[item], item)
    heap.restore(address, laid)
    for item in range(laid, len(priorities)):
        heap.push(address, item, priorities[item], item)
    return [heap.pop(address, size) for size in range(len(priorities), 0, -1)]


@numba.njit
def _push_and_drain(memory, size, priorities):
    address = np.int64(memory.ctypes.data)
    for item in range(size, len(priorities)):
        heap.push(address, item, priorities[item], item)
    return [heap.pop(address, left) for left in range(len(priorities), 0, -1)]


@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=200), st.floats(0, 1))
def test_sorted_pairs_are_a_heap_that_takes_more(priorities, share):
    size = int(share * len(priorities))
    priorities = np.array(sorted(priorities[:size], reverse=True) + priorities[size:])
    memory = heap.of_sorted(priorities[:size], np.arange(size), len(priorities))
    order = _push_and_drain(memory, size, priorities)
    assert list(priorities[order]) == sorted(priorities, reverse=True)


@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=200), st.floats(0, 1))
def test_items_leave_by_falling_priority_and_stay_within_their_memory(priorities, share):
    room = heap.bytes_for(len(priorities))
    memory = np.full(room + 256, 0x7F, np.uint8)
    order = _drain(memory, np.array(priorities), int(share * len(priorities)))
    assert sorted(order) == list(range(len(priorities)))
    assert [priorities[item] for item in order] == sorted(priorities, reverse=True)
    assert (memory[room:] == 0x7F).all()
