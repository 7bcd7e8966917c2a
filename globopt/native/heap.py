"""A max-heap of (priority, item) pairs. A node has four children, which share one cache line."""

import math
from typing import Self

import numpy as np

from globopt.native.arrays import Array, prefetch
from globopt.native.compiler import kernel
from globopt.native.struct import Row, Struct

_CHILDREN = 4
# The root stands last in its line, so that every family starts one.
_SKIPPED = _CHILDREN - 1


class _Entry(Row):
    priority: float
    item: int


class Heap(Struct):
    """Kernels push and pop. Python makes the room beforehand, and empties it by `size = 0`."""

    entries: Array[_Entry]
    size: int

    @classmethod
    def with_room_for(cls, size: int) -> Self:
        heap = cls()
        heap.reserve(size)
        return heap

    def reserve(self, size: int) -> None:
        self.entries.reserve(_SKIPPED + size + _CHILDREN)

    def fill(self, priorities: np.ndarray, items: np.ndarray) -> None:
        """Replace its content with these pairs, which are sorted from the highest down."""
        self.reserve(len(items))
        filled = self.entries.numpy[_SKIPPED : _SKIPPED + len(items)]
        filled["priority"], filled["item"], self.size = priorities, items, len(items)


@kernel
def push(heap: Heap, priority: float, item: int) -> None:
    entries, place = heap.entries[_SKIPPED:], heap.size
    heap.size += 1
    while place > 0:
        parent = (place - 1) >> 2
        if entries[parent].priority >= priority:
            break
        _put(entries[place], entries[parent].priority, entries[parent].item)
        place = parent
    _put(entries[place], priority, item)


@kernel
def pop(heap: Heap) -> int:
    """Take the item of highest priority."""
    entries = heap.entries[_SKIPPED:]
    top = entries[0].item
    heap.size -= 1
    _sink(entries, heap.size, 0, entries[heap.size].priority, entries[heap.size].item)
    return top


@kernel
def entry_at(heap: Heap, place: int) -> _Entry:
    """Place 0 is the top. After changing priorities, call `restore`."""
    return heap.entries[_SKIPPED + place]


@kernel
def restore(heap: Heap) -> None:
    entries = heap.entries[_SKIPPED:]
    for place in range((heap.size - 2) >> 2, -1, -1):
        _sink(entries, heap.size, place, entries[place].priority, entries[place].item)


@kernel
def _sink(entries: Array[_Entry], size: int, place: int, priority: float, item: int) -> None:
    for vacant in range(size, size + _CHILDREN - 1):  # fills the last family, to spare a test
        entries[vacant].priority = -math.inf
    while _CHILDREN * place + 1 < size:
        first = _CHILDREN * place + 1
        for family in range(first, first + _CHILDREN):  # one of these is the next step down
            prefetch(entries, _CHILDREN * family + 1)
        # A knockout in arithmetic: the processor could not predict branches here.
        a, b = entries[first].priority, entries[first + 1].priority
        c, d = entries[first + 2].priority, entries[first + 3].priority
        left, right = first + (b > a), first + 2 + (d > c)
        child = left + (right - left) * (max(c, d) > max(a, b))
        if entries[child].priority <= priority:
            break
        _put(entries[place], entries[child].priority, entries[child].item)
        place = child
    _put(entries[place], priority, item)


@kernel
def _put(entry: _Entry, priority: float, item: int) -> None:
    """Word by word: a copy of the whole row would stall on the words that were just written."""
    entry.priority, entry.item = priority, item
