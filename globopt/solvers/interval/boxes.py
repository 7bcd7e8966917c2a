"""The boxes of the search, in plain memory."""

from globopt.native.compiler import kernel, shared_kernel
from globopt.native.intrinsics import Address, Record, doubles_at, record_at
from globopt.native.memory import DOUBLE, layout

# Its sides follow. It is kept while it is in L or among the results.
BOX = layout(is_kept=DOUBLE, low=DOUBLE, high=DOUBLE, rounding=DOUBLE)

_BOX_BYTES = BOX.itemsize
_LEAST_SHARE = 2.0**-80


@shared_kernel
def longest_side(state: Record, number: int) -> int:
    """Of those that can be split, or −1."""
    sides, domain = doubles_at(sides_of(state, number)), doubles_at(state.domain)
    longest, most = -1, 0.0
    for axis in range(state.dimension):
        low, high = sides[2 * axis], sides[2 * axis + 1]
        least = _LEAST_SHARE * domain[2 * axis + 1] - _LEAST_SHARE * domain[2 * axis]
        if low < middle_of(low, high) < high and high - low > max(most, least):
            longest, most = axis, high - low
    return longest


@kernel
def middle_of(low: float, high: float) -> float:
    return min(max(low / 2 + high / 2, low), high)


@kernel
def box_at(state: Record, number: int) -> Record:
    return record_at(state.boxes + number * state.box_bytes, BOX)


@kernel
def sides_of(state: Record, number: int) -> Address:
    return int(state.boxes + number * state.box_bytes + _BOX_BYTES)
