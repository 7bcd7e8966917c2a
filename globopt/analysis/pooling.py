"""The problem is the unit of every figure: solving it again, with any seed, adds no problem.

A class of one problem has nothing else to vary, so there each of its repeats is a unit.
"""

import numpy as np
import pandas as pd


def with_units(frame: pd.DataFrame) -> pd.DataFrame:
    """Add `problem_number`, `unit`, and `units`, which is how many the class has."""
    if "unit" in frame:
        return frame
    distinct = frame.distinct_problems
    numbers = (frame.instance - 1) % distinct + 1
    return frame.assign(
        problem_number=numbers,
        unit=numbers.where(distinct > 1, frame.instance),
        units=distinct.where(distinct > 1, frame.class_size),
    )


def pooled(units: np.ndarray, *columns: np.ndarray) -> list[np.ndarray]:
    """Each column's mean for each unit, in the order of the units."""
    _, places, sizes = np.unique(units, return_inverse=True, return_counts=True)
    return [np.bincount(places, column) / sizes for column in columns]


def shares_within(searches: pd.DataFrame, costs: pd.Series, limits: np.ndarray) -> np.ndarray:
    """The share of the units solved within each limit. An unsolved search costs NaN."""
    weights = 1 / searches.groupby("unit").unit.transform("size").to_numpy()
    order = np.argsort(costs.to_numpy(dtype=float))
    solved = np.concatenate([[0.0], np.cumsum(weights[order])])
    within = solved[np.searchsorted(costs.to_numpy(dtype=float)[order], limits, side="right")]
    return np.asarray(within.round(9) / searches.unit.nunique())
