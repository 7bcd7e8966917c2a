"""A search's history: the trials that bettered all before them, thinned and packed for storing."""

import base64
import binascii
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from globopt.store.records import DamagedFileError

TARGETS = np.array([10.0 ** (fifths / 5) for fifths in range(10, -41, -1)])
"""COCO's 51 accuracies, from 100 down to 1e-8. One is reached when value <= minimum + accuracy."""
ROUND_BUDGETS = np.array([digit * 10**power for power in range(10) for digit in (1, 2, 5)])
"""The best value within each of these, and within each times the dimension, survives thinning."""
KEPT_WHOLE = 64
"""A history of up to so many improvements is not thinned."""

IMPROVEMENT = np.dtype(
    [
        ("trial", "<u4"),  # counted from 1
        # The next five are as they stood at the end of its iteration.
        ("iteration", "<u4"),
        ("trials_made", "<u4"),
        ("nonfinite", "<u4"),
        ("wall_seconds", "<f4"),
        ("critical_seconds", "<f4"),
        ("value", "<f8"),
        ("follows_gap", "?"),  # whether improvements may be left out between it and the one before
    ]
)
_MOST_BYTES = 1000 * IMPROVEMENT.itemsize


@dataclass(frozen=True, eq=False)
class History:
    rows: np.ndarray
    """Of `IMPROVEMENT`, with trials that rise and finite values that fall."""

    @classmethod
    def of(cls, trial: ArrayLike, value: ArrayLike, **others: ArrayLike) -> Self:
        """Unless `others` say otherwise, each trial is an iteration, and no time is known."""
        rows = np.zeros(np.size(trial), IMPROVEMENT)
        defaults = {"iteration": trial, "trials_made": trial}
        defaults |= {"wall_seconds": np.nan, "critical_seconds": np.nan}
        for name, column in ({"trial": trial, "value": value} | defaults | others).items():
            rows[name] = column
        return cls(rows)

    @classmethod
    def unpacked(cls, text: str) -> Self:
        return cls(np.frombuffer(_bytes_of(text), IMPROVEMENT))

    def packed(self) -> str:
        """Thin it first: a reader refuses more than 1,000 rows."""
        return base64.b64encode(zlib.compress(self.rows.tobytes())).decode("ascii")

    def thinned(self, minimum: float | None, dimension: int) -> Self:
        """By the rule in `docs/histories.md`."""
        rows = self.rows
        if len(rows) <= KEPT_WHOLE:
            return self
        trials, iterations = rows["trial"], rows["iteration"]
        budgets = np.concatenate([ROUND_BUDGETS, ROUND_BUDGETS * dimension])
        chosen = [np.array([0, len(rows) - 1]), np.searchsorted(trials, budgets, side="right") - 1]
        if minimum is not None:
            chosen.append(np.searchsorted(-rows["value"], -(minimum + TARGETS)))
        kept = np.intersect1d(np.concatenate(chosen), np.arange(len(rows)))
        if (room := KEPT_WHOLE - len(kept)) > 0:
            even = np.geomspace(trials[0], trials[-1], room + 2)[1:-1]
            kept = np.union1d(kept, np.searchsorted(trials, even, side="right") - 1)
        # A search that stops at a target finishes its iteration, and so has that one's best.
        kept = np.union1d(kept, np.searchsorted(iterations, iterations[kept], side="right") - 1)
        left = rows[kept]
        left["follows_gap"] |= np.diff(kept, prepend=-1) > 1
        return type(self)(left)

    def first_hit(self, threshold: float) -> int | None:
        """The place of the first row whose value is at most this. See `knows_first_hit`."""
        place = int(np.searchsorted(-self.rows["value"], -threshold))
        return place if place < len(self.rows) else None

    def knows_first_hit(self, threshold: float, minimum: float) -> bool:
        """False if an improvement that was left out may have reached it first."""
        place = self.first_hit(threshold)
        if place is None or not self.rows["follows_gap"][place]:
            return True
        # Nothing that was left out reaches a standard target before the row that is kept for it.
        before = self.rows["value"][place - 1] if place else np.inf
        return bool(((threshold <= minimum + TARGETS) & (minimum + TARGETS < before)).any())

    def until_iteration_of(self, place: int) -> Self:
        """What a search would have left that stopped on seeing this row."""
        iterations = self.rows["iteration"]
        return type(self)(self.rows[iterations <= iterations[place]])


def stacked(texts: Iterable[Any]) -> tuple[np.ndarray, np.ndarray]:
    """The rows of many packed histories in one array, and how many each has. None has none."""
    parts = [_bytes_of(text) if isinstance(text, str) else b"" for text in texts]
    lengths = np.array([len(part) for part in parts], dtype=np.int64) // IMPROVEMENT.itemsize
    return np.frombuffer(b"".join(parts), IMPROVEMENT), lengths


def _bytes_of(text: str) -> bytes:
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(binascii.a2b_base64(text), _MOST_BYTES + 1)
    except (ValueError, zlib.error) as error:
        raise DamagedFileError("A stored history is damaged.") from error
    if not unpacker.eof or len(content) % IMPROVEMENT.itemsize:
        raise DamagedFileError("A stored history is damaged.")
    return content
