"""The Python side of memory that compiled code reaches by address."""

import mmap
import sys
from contextlib import suppress
from typing import Any

import numpy as np

from globopt.native.intrinsics import Address

ADDRESS = INTEGER = np.int64
DOUBLE = np.float64
_CACHE_LINE = 128  # the longest in use
_HUGE_PAGE = 2 << 20
# Enough for a short search, which would take longer to clear a huge page than to run.
_FIRST_SIZE = 128 << 10


def layout(**fields: Any) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


def address_of(array: np.ndarray) -> Address:
    return int(array.ctypes.data)


class Struct:
    """One structure. A field that is given an array or a `Struct` points to it and keeps it."""

    def __init__(self, layout: np.dtype[np.void], **fields: Any) -> None:
        # On cache lines of its own, so that threads don't slow each other through a neighbour.
        room = np.zeros(layout.itemsize + 2 * _CACHE_LINE, np.uint8)
        memory = room[-address_of(room) % _CACHE_LINE :][: layout.itemsize]
        self.address = address_of(memory)
        # Every field is a word. Memoryviews reach one several times quicker than NumPy does.
        integers, doubles = memory.data.cast("q"), memory.data.cast("d")
        self._words: dict[str, tuple[Any, int]] = {
            name: (doubles if layout[name] == DOUBLE else integers, place)
            for place, name in enumerate(layout.names or ())
        }
        self._kept: dict[str, object] = {}
        for name, value in fields.items():
            self[name] = value

    def clear(self, *names: str) -> None:
        for name in names:
            words, place = self._words[name]
            words[place] = 0

    def __getitem__(self, name: str) -> Any:
        words, place = self._words[name]
        return words[place]

    def __setitem__(self, name: str, value: Any) -> None:
        if isinstance(value, np.ndarray | Struct):
            self._kept[name] = value
            value = value.address if isinstance(value, Struct) else address_of(value)
        words, place = self._words[name]
        words[place] = value


class GrowingBuffer:
    """Page-aligned memory that takes room only where it has been written."""

    def __init__(self) -> None:
        self._pages = mmap.mmap(-1, _FIRST_SIZE, flags=mmap.MAP_PRIVATE)

    def start_with(self, content: bytes) -> None:
        self._pages[: len(content)] = content

    def view(self, kind: np.dtype[np.void], count: int) -> np.ndarray:
        """The buffer cannot grow while this is alive."""
        return np.frombuffer(self._pages, kind, count)

    def reserve(self, size: int) -> Address:
        """Grow to `size` bytes, keeping the content. Returns where it now is."""
        try:
            if size > len(self._pages):
                self._grow(size + -size % _HUGE_PAGE)
        except OSError as error:
            raise MemoryError(
                f"No memory for {size:,} bytes of trials: lower the budget."
            ) from error
        return address_of(np.frombuffer(self._pages, np.uint8))

    def _grow(self, size: int) -> None:
        if sys.platform == "linux" and len(self._pages) > _FIRST_SIZE:
            self._pages.resize(size)  # remaps the pages, so there are never two copies
            return
        pages = mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)
        if sys.platform == "linux":
            # Faults on small pages would take a tenth of a cheap trial's time.
            with suppress(OSError):  # only advice, which some kernels don't take
                pages.madvise(mmap.MADV_HUGEPAGE)
        pages.write(self._pages)
        self._pages = pages
