"""The one file in which a process stores its results of a run, as they come."""

import time
from pathlib import Path
from typing import Self

from globopt.files import write_atomically
from globopt.store.records import Failure, Result, Shard, encode

# A file is saved after every problem, unless that would take over a tenth of the time.
_SOLVING_PER_SAVING = 10


class Writer:
    """Keeps one file up to date. A context manager, which saves the rest on the way out."""

    def __init__(self, path: Path, shard: Shard) -> None:
        self._path, self._shard = path, shard
        self._is_saved = True
        self._next_save = 0.0

    def add(self, record: Result | Failure) -> None:
        if isinstance(record, Result):
            self._shard.results.append(record)
        else:
            self._shard.failures.append(record)
        self._is_saved = False
        if time.monotonic() >= self._next_save:
            self._save()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if not self._is_saved:
            self._save()

    def _save(self) -> None:
        started = time.monotonic()
        write_atomically(self._path, encode(self._shard))
        self._is_saved = True
        self._next_save = started + _SOLVING_PER_SAVING * (time.monotonic() - started)
