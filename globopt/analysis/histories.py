"""The histories of many searches in one array, and what each search had found at a given cost."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np
import pandas as pd

from globopt.store.history import TARGETS, stacked

Axis = Literal["trials", "iterations", "seconds"]
"""What a search's cost is counted in."""

_SHORTEST_SECONDS = 1e-9  # a coarse clock may read 0, which has no logarithm


@dataclass(frozen=True, eq=False)
class Histories:
    searches: pd.DataFrame
    """A row for each search. `history_groups.py` names the columns."""
    rows: np.ndarray
    """Their improvements, one search after another."""
    lengths: np.ndarray

    @classmethod
    def of(cls, searches: pd.DataFrame) -> Self:
        return cls(searches, *stacked(searches.history.to_numpy()))

    @cached_property
    def starts(self) -> np.ndarray:
        return np.asarray(np.cumsum(self.lengths) - self.lengths)

    @cached_property
    def weights(self) -> np.ndarray:
        """They add up to 1. Each problem weighs the same, however often it was searched."""
        units = self.searches.unit.to_numpy()
        _, places, sizes = np.unique(units, return_inverse=True, return_counts=True)
        return np.asarray(1 / sizes[places] / len(sizes))

    @cached_property
    def stopped_at_target(self) -> np.ndarray:
        """Such a search says nothing of finer accuracies or later trials. Any other had its say."""
        return np.asarray(self.searches.stop == "target")

    @cached_property
    def misses(self) -> np.ndarray:
        """For each search and each of `TARGETS`, how many of its rows fall short of it."""
        rising = -self.rows["value"]
        thresholds = -(self.searches.minimum.to_numpy(dtype=float)[:, None] + TARGETS)
        misses = np.empty(thresholds.shape, np.int16)
        for search, (start, length) in enumerate(zip(self.starts, self.lengths, strict=True)):
            misses[search] = rising[start : start + length].searchsorted(thresholds[search])
        return misses

    @cached_property
    def covered(self) -> np.ndarray:
        """For each search, how many of `TARGETS` it is known to have reached or missed."""
        reached = (self.misses < self.lengths[:, None]).sum(axis=1)
        return np.where(self.stopped_at_target, reached, len(TARGETS))

    def costs(self, axis: Axis) -> np.ndarray:
        """Of each row. A modelled time is stretched so that the search ends at its `seconds`."""
        if axis != "seconds":
            return self.rows[axis.removesuffix("s")].astype(float)
        searches = self.searches
        stretch = self.for_each_row(searches.seconds / searches.critical_seconds)
        is_modelled = self.for_each_row(searches.timing == "modelled")
        seconds = np.where(
            is_modelled, self.rows["critical_seconds"] * stretch, self.rows["wall_seconds"]
        )
        # A row's time has fewer digits than the search's, and may round to above it.
        return np.asarray(seconds.clip(_SHORTEST_SECONDS, self.for_each_row(self.ends(axis))))

    def ends(self, axis: Axis) -> np.ndarray:
        """The whole cost of each search."""
        return np.asarray(self.searches[axis].to_numpy(dtype=float).clip(_SHORTEST_SECONDS))

    def hits(self, axis: Axis) -> np.ndarray:
        """For each search and each of `TARGETS`, the cost of its first hit, or NaN."""
        is_reached = self.misses < self.lengths[:, None]
        places = np.where(is_reached, self.starts[:, None] + self.misses, -1)
        return np.asarray(np.append(self.costs(axis), math.nan)[places])

    def values_within(self, costs: np.ndarray, limits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each search and rising limit, the best value stored, and the least that it could be.

        The two differ where thinning may have left out a row. Before the first row it is infinite.
        """
        shape = len(self.lengths), len(limits) + 1
        cells = self.for_each_row(np.arange(shape[0]) * shape[1]) + limits.searchsorted(costs)
        counts = (
            np.bincount(cells, minlength=math.prod(shape)).reshape(shape).cumsum(axis=1)[:, :-1]
        )
        following = self.starts[:, None] + counts
        values = np.append(self.rows["value"], math.inf)
        stored = values[np.where(counts > 0, following - 1, -1)]
        is_in_gap = np.append(self.rows["follows_gap"], False)[following]
        is_in_gap &= counts < self.lengths[:, None]
        return stored, np.where(is_in_gap, values[following], stored)

    def for_each_row(self, of_searches: pd.Series | np.ndarray) -> np.ndarray:
        return np.repeat(np.asarray(of_searches), self.lengths)
