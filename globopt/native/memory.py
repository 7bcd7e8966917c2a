"""Memory that compiled code reaches by address: aligned words, and pages that grow."""

import ctypes
import mmap
import sys
from contextlib import suppress

import numpy as np

_CACHE_LINE = 128  # the longest in use
_HUGE_PAGE = 2 << 20
# Enough for a short search, which would take longer to clear a huge page than to run.
_FIRST_SIZE = 128 << 10


def address_of(array: np.ndarray) -> int:
    if array.size and array.flags.writeable:  # several times quicker than NumPy's own way
        return ctypes.addressof(ctypes.c_char.from_buffer(array))
    return int(array.ctypes.data)


def aligned_bytes(size: int) -> tuple[memoryview, int]:
    """Zeros on cache lines of their own, so that threads don't slow each other, and the address."""
    room = bytearray(size + 2 * _CACHE_LINE)
    address = ctypes.addressof(ctypes.c_char.from_buffer(room))
    skipped = -address % _CACHE_LINE
    return memoryview(room)[skipped : skipped + size], address + skipped


def new_pages(size: int) -> mmap.mmap:
    """At least `size` bytes, page-aligned, which take room only where they are written."""
    try:
        pages = mmap.mmap(-1, _rounded_up(size), flags=mmap.MAP_PRIVATE)
    except (OSError, OverflowError) as error:
        raise MemoryError(f"No memory for {size:,} bytes of trials: lower the budget.") from error
    if sys.platform == "linux" and size > _FIRST_SIZE:
        # Faults on small pages would take a tenth of a cheap trial's time.
        with suppress(OSError):  # only advice, which some kernels don't take
            pages.madvise(mmap.MADV_HUGEPAGE)
    return pages


def grows_in_place(pages: mmap.mmap, size: int) -> bool:
    """Try to make them hold `size` bytes without a second copy. They may move."""
    if size > len(pages) > _FIRST_SIZE and sys.platform == "linux":
        with suppress(BufferError, OSError, OverflowError):  # the first, if a view is still alive
            pages.resize(_rounded_up(size))
    return size <= len(pages)


def _rounded_up(size: int) -> int:
    return _FIRST_SIZE if size <= _FIRST_SIZE else size + -size % _HUGE_PAGE
