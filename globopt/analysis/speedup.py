"""S(p), the speedup in time, and s(p), the speedup in iterations."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd

from globopt.analysis.means import with_unsolved_at_budget

RESAMPLES = 4999
SHARED = "shared cores"
"""In place of the kind of a time that is not given."""
_DRAWS_AT_ONCE = 10**6
_MEASURES = {"time": "seconds", "iterations": "iterations"}
_OF_A_PAIR = ("solved", "spoilt", "timing")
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
    frame = with_unsolved_at_budget(frame).assign(spoilt=has_spoilt_time(frame))
    own = {name: frame[name].to_numpy() for name in (*_MEASURES.values(), *_OF_A_PAIR)}
    places = frame[["series", "baseline", "run", "instance"]].assign(place=range(len(frame)))
    pairs = places[frame.width > 1].merge(
        places[frame.width == 1].drop(columns=["baseline", "run"]),
        left_on=["baseline", "instance"],
        right_on=["series", "instance"],
        suffixes=("", "_1"),
    )
    labels = frame[_COLUMNS[:4]].to_numpy()
    for _, pair in pairs.groupby("run", sort=False)[["place", "place_1"]]:
        run, baseline = both = pair.to_numpy().T
        unsolved = int((~own["solved"][both].all(axis=0)).sum())
        for measure, column in _MEASURES.items():
            timing = own["timing"][run[0]] if measure == "time" else "counted"
            ratio = ratio_of_means(own[column][baseline], own[column][run])
            if measure == "time" and own["spoilt"][both].any():
                timing, ratio = SHARED, (math.nan,) * 3
            rows.append((*labels[run[0]], measure, timing, *ratio, len(run), unsolved))
    return pd.DataFrame(rows, columns=_COLUMNS)


def has_spoilt_time(frame: pd.DataFrame) -> pd.Series:
    """Whether each result shared its cores. A virtual clock does not mind."""
    return frame.shared_cores & (frame.backend != "virtual")


def ratio_of_means(above: np.ndarray, below: np.ndarray) -> tuple[float, float, float]:
    """The ratio and its 95% percentile interval, from resampling the pairs. One pair has none."""
    ratio, size = float(above.mean() / below.mean()), len(above)
    if size < 2:
        return ratio, math.nan, math.nan
    pairs, step = np.column_stack([above, below]), max(1, _DRAWS_AT_ONCE // size)
    sums = np.vstack(
        [_resamples(size, k, min(step, RESAMPLES - k)) @ pairs for k in range(0, RESAMPLES, step)]
    )
    # Rounded, so that pairs which are all alike give no interval, whatever the order of the sums.
    low, high = (float(f"{x:.12g}") for x in np.quantile(sums[:, 0] / sums[:, 1], [0.025, 0.975]))
    return ratio, low, high


@lru_cache(maxsize=4)
def _resamples(size: int, first: int, count: int) -> np.ndarray:
    """How often each draws each pair. Keeping them makes this 20 times quicker than SciPy's."""
    random = np.random.default_rng(first)  # the same results give the same report
    return random.multinomial(size, np.full(size, 1 / size), count).astype(float)
