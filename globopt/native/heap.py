"""A max-heap of (priority, item) pairs in plain memory.

A node has four children, which share one cache line. The caller keeps the size.
"""

import math

import numpy as np

from globopt.native.compiler import kernel
from globopt.native.intrinsics import Address, Record, prefetch, record_at
from globopt.native.memory import DOUBLE, INTEGER, layout

_NODE = layout(priority=DOUBLE, item=INTEGER)
_NODE_BYTES = _NODE.itemsize
_CHILDREN = 4
# The root stands last in its line, so that every family starts one.
_SKIPPED = _CHILDREN - 1


# The memory of a heap that holds item 0 alone.
ITEM_ZERO = bytes((_SKIPPED + 1) * _NODE_BYTES)


def bytes_for(size: int) -> int:
    return (_SKIPPED + size + _CHILDREN) * _NODE_BYTES


def of_sorted(priorities: np.ndarray, items: np.ndarray, room: int) -> np.ndarray:
    """The memory of a heap of these pairs, highest first, that can hold `room` in all."""
    nodes = np.zeros(bytes_for(room) // _NODE_BYTES, _NODE)
    filled = nodes[_SKIPPED : _SKIPPED + len(items)]
    filled["priority"], filled["item"] = priorities, items
    return nodes


@kernel
def push(heap: Address, size: int, priority: float, item: int) -> None:
    """Add to a heap that holds `size` pairs."""
    place = size
    while place > 0:
        parent = (place - 1) >> 2
        above = _node(heap, parent)
        if above.priority >= priority:
            break
        put(heap, place, above.priority, above.item)
        place = parent
    put(heap, place, priority, item)


@kernel
def item_at(heap: Address, place: int) -> int:
    """Place 0 is the top."""
    return int(_node(heap, place).item)


@kernel
def pop(heap: Address, size: int) -> int:
    """Take the item of highest priority from a heap that holds `size` pairs."""
    top = item_at(heap, 0)
    last = _node(heap, size - 1)
    _sink(heap, size - 1, 0, last.priority, last.item)
    return top


@kernel
def put(heap: Address, place: int, priority: float, item: int) -> None:
    """Write a pair with no regard for order. Call `restore` when all are written."""
    node = _node(heap, place)
    node.priority = priority
    node.item = item


@kernel
def restore(heap: Address, size: int) -> None:
    for place in range((size - 2) >> 2, -1, -1):
        node = _node(heap, place)
        _sink(heap, size, place, node.priority, node.item)


@kernel
def _node(heap: Address, place: int) -> Record:
    return record_at(heap + (_SKIPPED + place) * _NODE_BYTES, _NODE)


@kernel
def _sink(heap: Address, size: int, place: int, priority: float, item: int) -> None:
    for vacant in range(size, size + _CHILDREN - 1):  # fills the last family, to spare a test
        _node(heap, vacant).priority = -math.inf
    while _CHILDREN * place + 1 < size:
        first = _CHILDREN * place + 1
        for family in range(first, first + _CHILDREN):  # one of these is the next step down
            prefetch(heap + (_SKIPPED + _CHILDREN * family + 1) * _NODE_BYTES)
        # A knockout in arithmetic: the processor could not predict branches here.
        a, b = _node(heap, first).priority, _node(heap, first + 1).priority
        c, d = _node(heap, first + 2).priority, _node(heap, first + 3).priority
        left, right = first + (b > a), first + 2 + (d > c)
        child = left + (right - left) * (max(c, d) > max(a, b))
        below = _node(heap, child)
        if below.priority <= priority:
            break
        put(heap, place, below.priority, below.item)
        place = child
    put(heap, place, priority, item)
