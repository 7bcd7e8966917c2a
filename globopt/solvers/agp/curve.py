"""The Peano curve y(x), in the orientation of the authors' software."""

from globopt.native.arrays import Vector
from globopt.native.compiler import kernel
from globopt.solvers.agp.position import START, WORD_BITS, WORD_MASK, Position, distance

# N·m at most. The 14 bits of a position that are left place points within a cell.
MAX_CELL_BITS = 110
MAX_DIMENSION = MAX_CELL_BITS // 2


@kernel
def write_point(position: Position, depth: int, point: Vector) -> None:
    """Write y(x): the centre, in the unit cube, of the cell that the position falls in.

    A word holds a bit for each axis, axis 0 highest, and an axis is named by its bit.
    """
    dimension = len(point)
    if dimension == 1:
        point[0] = distance(START, position)
        return
    high, low = position
    first_axis = 1 << (dimension - 1)
    reflection, leading_axis = 0, first_axis
    side = 1.0
    point[:] = 0.0
    for _ in range(depth):
        digit = high >> (WORD_BITS - dimension)
        high = (high << dimension | low >> (WORD_BITS - dimension)) & WORD_MASK
        low = (low << dimension) & WORD_MASK

        corner, entry, turn = _subcube(digit, first_axis)
        corner = _swapped(corner, first_axis, leading_axis) ^ reflection
        reflection ^= _swapped(entry, first_axis, leading_axis)
        leading_axis = _swapped(turn, first_axis, leading_axis)

        side /= 2
        for axis in range(dimension):
            point[axis] += side * (corner >> (dimension - 1 - axis) & 1)
    for axis in range(dimension):
        point[axis] += side / 2


@kernel
def _subcube(digit: int, first_axis: int) -> tuple[int, int, int]:
    """For the curve's `digit`-th subcube: where it lies, its entry, and the axis it runs along."""
    corner = digit ^ digit >> 1
    is_odd = digit & 1
    rounded_up = digit + is_odd
    turn = rounded_up & -rounded_up & (2 * first_axis - 1)  # zero in the first and last subcube
    entry = corner ^ (turn & (is_odd - 1)) ^ (digit != 0)
    return corner, entry, turn | (turn == 0)


@kernel
def _swapped(bits: int, one_axis: int, other_axis: int) -> int:
    differ = ((bits & one_axis) != 0) ^ ((bits & other_axis) != 0)
    return bits ^ (one_axis ^ other_axis) * differ
