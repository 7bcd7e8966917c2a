"""DIRECT's boxes, and the heaps that they are linked into.

There is a heap for each size, and each grows at its own pace. Pairing heaps live in the boxes
themselves, so one block of memory serves them all.
"""

from globopt.native.compiler import kernel
from globopt.native.intrinsics import Pointer, Record, doubles_at, record_at
from globopt.native.memory import DOUBLE, INTEGER, layout

# A box is this header, then its centre. Only longest sides are ever cut, so its shape is told by
# the number of cuts, and by which sides have had one more than the rest.
BOX = layout(value=DOUBLE, cuts=INTEGER, short_axes=INTEGER, child=INTEGER, sibling=INTEGER)
NO_BOX = -1

_HEADER_BYTES = BOX.itemsize


@kernel
def box_at(state: Record, number: int) -> Record:
    return record_at(state.boxes + number * state.box_bytes, BOX)


@kernel
def centre_of(state: Record, number: int) -> Pointer:
    return doubles_at(state.boxes + number * state.box_bytes + _HEADER_BYTES)


@kernel
def merged(state: Record, one: int, other: int) -> int:
    """The root of two heaps made one: the box of least value, and the oldest on a tie."""
    if one == NO_BOX or other == NO_BOX:
        return max(one, other)
    older, newer = min(one, other), max(one, other)
    top = newer if box_at(state, newer).value < box_at(state, older).value else older
    below = older + newer - top
    box_at(state, below).sibling = box_at(state, top).child
    box_at(state, top).child = below
    return top


@kernel
def without_root(state: Record, root: int) -> int:
    """The new root: the old one's children are merged in pairs, and then the pairs, last first."""
    pairs, first = NO_BOX, box_at(state, root).child
    box_at(state, root).child = NO_BOX
    while first != NO_BOX:
        second = box_at(state, first).sibling
        rest = NO_BOX if second == NO_BOX else box_at(state, second).sibling
        pair = merged(state, first, second)
        box_at(state, pair).sibling = pairs
        pairs, first = pair, rest
    top = NO_BOX
    while pairs != NO_BOX:
        rest = box_at(state, pairs).sibling
        top = merged(state, top, pairs)
        pairs = rest
    return top
