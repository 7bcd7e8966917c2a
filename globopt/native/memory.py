"""Memory that compiled code reaches by address: aligned words, and pages that grow."""

import ctypes
import mmap
import sys
from contextlib import suppress
from typing import Any, cast

import numpy as np

_CACHE_LINE = 128  # the longest in use
_HUGE_PAGE = 2 << 20
# Enough for a short search, which would take longer to clear a huge page than to run.
_MOST_SMALL_BYTES = 128 << 10

Buffer = memoryview | mmap.mmap


def address_of(array: np.ndarray) -> int:
    if array.size and array.flags.writeable:  # several times quicker than NumPy's own way
        return ctypes.addressof(ctypes.c_char.from_buffer(cast(Any, array)))
    return int(array.ctypes.data)


def aligned_bytes(size: int) -> tuple[memoryview, int]:
    """Zeros on cache lines of their own, so that threads don't slow each other, and the address."""
    room = bytearray(size + 2 * _CACHE_LINE)
    address = ctypes.addressof(ctypes.c_char.from_buffer(room))
    skipped = -address % _CACHE_LINE
    return memoryview(room)[skipped : skipped + size], address + skipped


def new_buffer(size: int) -> Buffer:
    """At least `size` aligned bytes. A large one takes room only where it is written."""
    if size <= _MOST_SMALL_BYTES:
        return aligned_bytes(size)[0]
    try:
        pages = mmap.mmap(-1, size + -size % _HUGE_PAGE, flags=mmap.MAP_PRIVATE)
    except (OSError, OverflowError) as error:
        raise MemoryError(f"No memory for {size:,} bytes of trials: lower the budget.") from error
    if sys.platform == "linux":
        # Faults on small pages would take a tenth of a cheap trial's time.
        with suppress(OSError):  # only advice, which some kernels don't take
            pages.madvise(mmap.MADV_HUGEPAGE)
    return pages


def grows_in_place(buffer: Buffer, size: int) -> bool:
    """Try to make it hold `size` bytes without a second copy. It may move."""
    if isinstance(buffer, mmap.mmap) and size > len(buffer) and sys.platform == "linux":
        with suppress(BufferError, OSError, OverflowError):  # the first, if a view is still alive
            buffer.resize(size + -size % _HUGE_PAGE)
    return size <= len(buffer)
