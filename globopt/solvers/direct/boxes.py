"""DIRECT's boxes, and the heaps that they are linked into.

There is a heap for each size, and each grows at its own pace. Pairing heaps live in the boxes
themselves, so one array serves them all.
"""

from globopt.native.arrays import Array
from globopt.native.compiler import kernel
from globopt.native.struct import Row

NO_BOX = -1


class Box(Row):
    """Only longest sides are ever cut, so `cuts` and `short_axes` tell its shape."""

    value: float  # at its centre
    cuts: int
    short_axes: int  # a bit for each side that has had one cut more than the rest
    child: int
    sibling: int  # in a heap, or the next in the list of selected boxes


@kernel
def merged(boxes: Array[Box], one: int, other: int) -> int:
    """The root of two heaps made one: the box of least value, and the oldest on a tie."""
    if one == NO_BOX or other == NO_BOX:
        return max(one, other)
    older, newer = min(one, other), max(one, other)
    top = newer if boxes[newer].value < boxes[older].value else older
    below = older + newer - top
    boxes[below].sibling = boxes[top].child
    boxes[top].child = below
    return top


@kernel
def without_root(boxes: Array[Box], root: int) -> int:
    """The new root: the old one's children are merged in pairs, and then the pairs, last first."""
    pairs, first = NO_BOX, boxes[root].child
    boxes[root].child = NO_BOX
    while first != NO_BOX:
        second = boxes[first].sibling
        rest = NO_BOX if second == NO_BOX else boxes[second].sibling
        pair = merged(boxes, first, second)
        boxes[pair].sibling = pairs
        pairs, first = pair, rest
    top = NO_BOX
    while pairs != NO_BOX:
        rest = boxes[pairs].sibling
        top = merged(boxes, top, pairs)
        pairs = rest
    return top
