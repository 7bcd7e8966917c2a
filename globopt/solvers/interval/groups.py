"""Boxes that touch, each group as the least box that holds it."""

import numpy as np

from globopt.native.compiler import entry


def grouped(boxes: np.ndarray) -> np.ndarray:
    """Of the shape (count, variables, 2). The groups come in order, and no two touch."""
    count = -1
    while len(boxes) != count:  # a hull that has grown may reach one that was passed
        count = len(boxes)
        boxes = np.ascontiguousarray(boxes[np.lexsort(boxes[:, ::-1, 0].T)])
        boxes = boxes[_merge_in_one_sweep(boxes)]
    return boxes


@entry
def _merge_in_one_sweep(boxes: np.ndarray) -> np.ndarray:
    """Along the first axis, each box takes in the earlier ones that it touches. Says which stay."""
    stays, within_reach, count = np.ones(len(boxes), np.bool_), np.zeros(len(boxes), np.int64), 0
    for new in range(len(boxes)):
        kept, front = 0, boxes[new, 0, 0]
        for old in within_reach[:count]:
            touches = True
            for axis in range(boxes.shape[1]):
                touches &= boxes[old, axis, 0] <= boxes[new, axis, 1]
                touches &= boxes[new, axis, 0] <= boxes[old, axis, 1]
            if touches:
                stays[old] = False
                for axis in range(boxes.shape[1]):
                    boxes[new, axis, 0] = min(boxes[new, axis, 0], boxes[old, axis, 0])
                    boxes[new, axis, 1] = max(boxes[new, axis, 1], boxes[old, axis, 1])
            elif boxes[old, 0, 1] >= front:
                within_reach[kept] = old
                kept += 1
        within_reach[kept], count = new, kept + 1
    return stays
