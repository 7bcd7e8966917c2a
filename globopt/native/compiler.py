"""The three kinds of compiled function, and their cache on disk.

- `kernel` and its variants: called by other compiled code only, and compiled into each caller.
- `entry` and `entry_without_gil`: called from Python.
- `Routine`: called through its address, so that neither side recompiles for the other.
"""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

import numba
from numba.extending import register_jitable
from platformdirs import user_cache_path

from globopt.fingerprint import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# Division follows IEEE rules and raises nothing: an exception cannot cross a function pointer.
_OPTIONS = {"error_model": "numpy"}
_C_TYPES = {int: numba.int64, float: numba.float64, type(None): numba.void}


def kernel(function: Function) -> Function:
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def shared_kernel(function: Function) -> Function:
    """Inlined only where LLVM sees fit: for one that is large, or called from many places."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def summing_kernel(function: Function) -> Function:
    """Free to reorder sums and to fuse products into them, so that its loops are vectorised."""
    options = {"fastmath": {"reassoc", "contract"}, **_OPTIONS}
    return cast(Function, register_jitable(**options)(function))


def entry(function: Function, *, nogil: bool = False) -> Function:
    """Call it with one set of argument types: processes that cache several may race."""
    with _cache_for(function) as cache:
        compiled = numba.njit(cache=cache, nogil=nogil, no_cfunc_wrapper=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def entry_without_gil(function: Function) -> Function:
    return entry(function, nogil=True)


class Routine:
    """A C function, compiled on first use. Its signature is read from its annotations."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self.__module__ = function.__module__
        self.__doc__ = function.__doc__

    @cached_property
    def address(self) -> int:
        *arguments, result = (_C_TYPES[hint] for hint in get_type_hints(self._function).values())
        with _cache_for(self._function) as cache:
            self._machine_code = numba.cfunc(result(*arguments), cache=cache, **_OPTIONS)(
                self._function
            )
        return int(self._machine_code.address)

    def __reduce__(self) -> str:
        # Pickled by name: an address means nothing in another process.
        return self._function.__name__


@contextmanager
def _cache_for(function: Callable[..., Any]) -> Iterator[bool]:
    """Point Numba at a folder named after every source that `function` could call into.

    Numba itself watches only the function's own file. Yields whether the folder can be written.
    """
    users_choice = os.environ.get("NUMBA_CACHE_DIR")
    root = Path(users_choice, "globopt") if users_choice else user_cache_path("globopt")
    folder = root / fingerprint(function.__module__)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        yield _can_write(folder)
    finally:
        numba.config.CACHE_DIR = previous


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
