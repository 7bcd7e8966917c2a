"""A position x in [0, 1] along the curve: a fixed-point number in two words of 62 bits.

One float64 cannot tell the cells apart once N·m passes 52, which is at N = 6 for the usual m = 10.
"""

from typing import TypeAlias

from globopt.native.compiler import kernel

Position: TypeAlias = tuple[int, int]
"""The high word and the low word."""

WORD_BITS = 62
WORD_MASK = (1 << WORD_BITS) - 1
START, END = (0, 0), (1 << WORD_BITS, 0)

_WORD_SCALE = 2.0**WORD_BITS


@kernel
def moved(position: Position, length: float) -> Position:
    scaled = length * _WORD_SCALE
    whole = int(scaled)
    low = position[1] + int((scaled - whole) * _WORD_SCALE)
    return position[0] + whole + (low >> WORD_BITS), low & WORD_MASK


@kernel
def distance(start: Position, end: Position) -> float:
    low = end[1] - start[1]
    high = end[0] - start[0] + (low >> WORD_BITS)
    return (high + (low & WORD_MASK) / _WORD_SCALE) / _WORD_SCALE


@kernel
def off_centre(start: Position, end: Position, shift: float, as_float: bool) -> Position:
    """The point `shift` past the middle of an interval, rounded to a float64 if `as_float`.

    The search is chaotic: one trial in a neighbouring cell changes all the later ones. The authors'
    software keeps x in a float64, so its trials can be followed only by rounding as it does.
    """
    if not as_float:
        return moved(start, distance(start, end) / 2 + shift)
    left, right = distance(START, start), distance(START, end)
    middle = (left + right) / 2
    return moved(START, middle + shift if left < middle + shift < right else middle)
