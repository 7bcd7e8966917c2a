"""Boxes that touch, each group as the least box that holds it."""

import numpy as np

from globopt.native.arrays import Array, Integers
from globopt.native.compiler import entry, shared_kernel
from globopt.solvers.interval import arithmetic as iv
from globopt.solvers.interval.boxes import Sides, as_ends, load, store


def grouped(boxes: np.ndarray) -> np.ndarray:
    """Of the shape (count, variables, 2). The groups come in order, and no two touch."""
    count = -1
    while len(boxes) != count:  # a hull that has grown may reach one that was passed
        count = len(boxes)
        boxes = np.ascontiguousarray(boxes[np.lexsort(boxes[:, ::-1, 0].T)])
        is_merged, active = np.zeros((2, count), np.int64)
        merge_along_first_axis(as_ends(boxes), is_merged, active)
        boxes = boxes[is_merged == 0]
    return boxes


@entry
def merge_along_first_axis(boxes: Array[Sides], is_merged: Integers, active: Integers) -> None:
    """Each box takes in the earlier ones that it touches.

    `active` is room for the numbers of those that reach as far as the next box's start.
    """
    count = 0
    for new in range(len(boxes)):
        box = boxes[new]
        kept, start = 0, box[0].low
        for place in range(count):
            old = active[place]
            if _touch(boxes[old], box):
                is_merged[old] = True
                for axis in range(len(box)):
                    store(box[axis], iv.hull(load(box[axis]), load(boxes[old, axis])))
            elif boxes[old, 0].high >= start:
                active[kept] = old
                kept += 1
        active[kept], count = new, kept + 1


@shared_kernel
def _touch(one: Sides, other: Sides) -> bool:
    touch = True
    for axis in range(len(one)):
        touch &= not iv.are_disjoint(load(one[axis]), load(other[axis]))
    return touch
