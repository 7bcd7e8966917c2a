"""Which boxes an iteration divides: the potentially optimal ones.

Boxes are grouped by size. Group j has the size dⱼ and the least value fⱼ, and the largest is first.
"""

# ruff: noqa: N806 - the paper's symbols

import math

from globopt.native.arrays import Array, Integers, Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct
from globopt.solvers.direct.boxes import NO_BOX, Box, without_root

_EPSILON = 1e-4  # Jones's ε: the least gain that a box must promise
_TIE = 1e-13


class Selection(Struct):
    divides_ties: bool
    gain_is_relative: bool
    # Of the finite values, and both zero until there is one
    has_value: bool
    f_min: float
    f_max: float
    # For each group
    d: Vector
    f: Vector
    heaps: Integers  # its root box


@kernel
def note_value(selection: Selection, value: float) -> None:
    if not selection.has_value:
        selection.has_value = True
        selection.f_min = selection.f_max = value
    selection.f_min, selection.f_max = min(selection.f_min, value), max(selection.f_max, value)


@kernel
def select(selection: Selection, boxes: Array[Box]) -> int:
    """Take them from their heaps, and return them as a list linked by `sibling`, largest first."""
    heaps, f = selection.heaps, selection.f
    for j in range(len(heaps)):
        # A centre without a value ranks as the worst that has one.
        f[j] = math.inf if heaps[j] == NO_BOX else min(boxes[heaps[j]].value, selection.f_max)
    # Relative to the range of the values where that is small, or tiny values would all tie.
    tolerance = _TIE * min(1.0, selection.f_max - selection.f_min)

    first = last = NO_BOX
    for j in range(len(heaps)):
        if heaps[j] == NO_BOX or not _is_potentially_optimal(selection, j):
            continue
        ceiling = boxes[heaps[j]].value + tolerance
        while heaps[j] != NO_BOX and boxes[heaps[j]].value <= ceiling:
            number = heaps[j]
            heaps[j] = without_root(boxes, number)
            boxes[number].sibling = NO_BOX
            if last == NO_BOX:
                first = number
            else:
                boxes[last].sibling = number
            last = number
            if not selection.divides_ties:
                break
    return first


@kernel
def _is_potentially_optimal(selection: Selection, j: int) -> bool:
    """Whether some K > 0 gives fⱼ − Kdⱼ ≤ fᵢ − Kdᵢ for every i, and fⱼ − Kdⱼ ≤ f_min − ε|f_min|."""
    d, f, f_min = selection.d, selection.f, selection.f_min
    K = math.inf  # the greatest that the larger boxes allow
    for i in range(j):
        if f[i] <= f[j]:
            return False
        K = min(K, (f[i] - f[j]) / (d[i] - d[j]))
    for i in range(j + 1, len(d)):
        if f[j] - f[i] > K * (d[j] - d[i]):
            return False
    gain = _EPSILON * abs(f_min) if selection.gain_is_relative else _EPSILON
    return f[j] - K * d[j] <= f_min - gain
