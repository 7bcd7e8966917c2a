"""Where compiled code is kept on disk."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock
from platformdirs import user_cache_path

from globopt.fingerprint import fingerprint


def cache_root() -> Path:
    users_choice = os.environ.get("NUMBA_CACHE_DIR")
    return Path(users_choice, "globopt") if users_choice else user_cache_path("globopt")


@contextmanager
def cache_for(function: Callable[..., Any]) -> Iterator[bool]:
    """Point Numba at a folder named after every source that `function` could call into.

    Numba itself watches only the function's own file. Yields whether the cache can be used.
    """
    if not Path(function.__code__.co_filename).is_file():  # typed at a prompt
        yield False
        return
    folder = cache_root() / fingerprint(function.__module__)
    with global_compiler_lock:  # the setting is shared by all threads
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
