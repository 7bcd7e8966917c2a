"""S(p), the speedup in time, and s(p), the speedup in iterations."""

import math

import numpy as np
import pandas as pd
from scipy.stats import bootstrap

from globopt.analysis.means import with_unsolved_at_budget

RESAMPLES = 4999
SHARED = "shared cores"
"""In place of the kind of a time that is not given."""
_MEASURES = {"time": "seconds", "iterations": "iterations"}
_COLUMNS = [
    *("title", "variant", "p", "width", "measure", "timing"),
    *("speedup", "low", "high", "problems", "unsolved"),
]


def speedups(frame: pd.DataFrame) -> pd.DataFrame:
    """A row for each measure of each parallel run whose baseline is there.

    A speedup is a ratio of class means, over the problems that both runs have. `unsolved` counts
    those that either run left unsolved.
    """
    rows = []
    frame = with_unsolved_at_budget(frame)
    baselines = dict(list(frame[frame.width == 1].groupby("series")))
    for (baseline, _), run in frame[frame.width > 1].groupby(["baseline", "run"], sort=False):
        pairs = run.merge(baselines.get(baseline, run[:0]), on="instance", suffixes=("", "_1"))
        if not pairs.empty:
            first, unsolved = pairs.iloc[0], int((~(pairs.solved & pairs.solved_1)).sum())
            for measure, column in _MEASURES.items():
                timing = first.timing if measure == "time" else "counted"
                ratio = ratio_of_means(pairs[f"{column}_1"].to_numpy(), pairs[column].to_numpy())
                if measure == "time" and times_are_spoilt(pairs):
                    timing, ratio = SHARED, (math.nan,) * 3
                rows.append((*first[_COLUMNS[:4]], measure, timing, *ratio, len(pairs), unsolved))
    return pd.DataFrame(rows, columns=_COLUMNS)


def times_are_spoilt(pairs: pd.DataFrame) -> bool:
    """Whether either of two merged runs shared its cores. A virtual clock does not mind."""
    ends = ("", "_1")
    return any(
        (pairs[f"shared_cores{e}"] & (pairs[f"backend{e}"] != "virtual")).any() for e in ends
    )


def ratio_of_means(above: np.ndarray, below: np.ndarray) -> tuple[float, float, float]:
    """The ratio and its 95% percentile interval, from resampling the pairs. One pair has none."""
    ratio = float(_ratio(above, below))
    if len(above) < 2:
        return ratio, math.nan, math.nan
    interval = bootstrap(
        (above, below),
        _ratio,
        paired=True,
        method="percentile",
        n_resamples=RESAMPLES,
        batch=1000,
        rng=0,  # the same results give the same report
    ).confidence_interval
    return ratio, float(interval.low), float(interval.high)


def _ratio(above: np.ndarray, below: np.ndarray, axis: int = -1) -> np.ndarray:
    return np.asarray(above.mean(axis) / below.mean(axis))
