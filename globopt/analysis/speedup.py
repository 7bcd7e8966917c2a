"""S(p), the speedup in time, and s(p), the speedup in iterations."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd

from globopt.analysis.means import with_unsolved_at_budget
from globopt.analysis.pooling import pooled, with_units
from globopt.time_model import (
    VIRTUAL_CLOCK,
    clock_of,
    has_spoilt_time,
    is_left_out,
    least_real,
    with_model,
)

RESAMPLES = 4999
SHARED, OTHER_CLOCK = "shared cores", "other build or machine"
"""Each stands in place of the kind of a time that is not given."""
_DRAWS_AT_ONCE = 10**6
_FURTHEST_LOG = 100  # two problems can stretch a figure beyond the floats
_MEASURES = {"time": "seconds", "iterations": "iterations"}
_OF_A_PAIR = ("unit", "solved", "spoilt", "timing", "model_seconds", "is_left_out")
_COLUMNS = [
    *("title", "variant", "p", "width", "measure", "timing"),
    *("speedup", "low", "high", "problems", "unsolved", "is_left_out"),
]


def speedups(frame: pd.DataFrame) -> pd.DataFrame:
    """A row for each measure of each parallel run whose baseline is there, with its other seeds.

    A speedup is a ratio of class means, over the problems that both runs have. One in time takes
    only those that one machine and one build timed in both. `unsolved` counts those that any search
    left unsolved. It `is_left_out` if it is modelled, and the model fails.
    """
    rows, frame = [], with_units(with_model(frame))
    frame = with_unsolved_at_budget(frame)
    frame = frame.assign(spoilt=has_spoilt_time(frame), is_left_out=is_left_out(frame))
    own = {name: frame[name].to_numpy() for name in (*_MEASURES.values(), *_OF_A_PAIR)}
    labels = frame[_COLUMNS[:4]].to_numpy()
    groups = baseline_pairs(frame).groupby(["pool", "p"], sort=False)
    for _, pairs in groups[["place", "place_1", "is_timed_alike"]]:
        places, alike = pairs[["place", "place_1"]].to_numpy(), pairs.is_timed_alike.to_numpy()
        for measure, column in _MEASURES.items():
            is_time = measure == "time"
            run, baseline = both = (places[alike] if is_time and alike.any() else places).T
            units, are_solved = own["unit"][run], own["solved"][both].all(axis=0)
            timing = least_real(own["timing"][run]) if is_time else "counted"
            if is_time and not alike.any():
                timing = OTHER_CLOCK
            elif is_time and own["spoilt"][both].any():
                timing = SHARED
            values = own["model_seconds" if timing == "modelled" else column]
            has_failed = timing == "modelled" and bool(own["is_left_out"][run].any())
            ratio = ratio_of_means(*pooled(units, values[baseline], values[run]))
            if has_failed or timing in (SHARED, OTHER_CLOCK):
                ratio = (math.nan,) * 3
            counts = len(set(units)), len(set(units[~are_solved]))
            rows.append((*labels[run[0]], measure, timing, *ratio, *counts, has_failed))
    return pd.DataFrame(rows, columns=_COLUMNS)


def baseline_pairs(frame: pd.DataFrame) -> pd.DataFrame:
    """Each parallel result's `place` in the frame, its baseline's `place_1`, and `is_timed_alike`.

    The baseline has the same revisions. It is from the same machine if there is one from there.
    """
    names = ["series", "baseline", "count_series", "count_baseline", "pool", "p", "instance"]
    places = frame[names].assign(place=range(len(frame)), clock=clock_of(frame))
    pairs = places[frame.width > 1].merge(
        places[frame.width == 1].drop(columns=["baseline", "count_baseline", "pool", "p"]),
        left_on=["count_baseline", "instance"],
        right_on=["count_series", "instance"],
        suffixes=("", "_1"),
    )
    is_in_series = (pairs.baseline == pairs.series_1) | (pairs.clock == VIRTUAL_CLOCK)
    pairs = pairs.assign(is_timed_alike=is_in_series & (pairs.clock == pairs.clock_1))
    best = pairs.sort_values("is_timed_alike", ascending=False, kind="stable")
    return best.drop_duplicates("place").sort_index()


def ratio_of_means(above: np.ndarray, below: np.ndarray) -> tuple[float, float, float]:
    """The ratio and its 95% interval, from resampling the pairs. One pair has none."""
    return with_its_interval(resampled_ratios(above, below), len(above))


def with_its_interval(ratios: np.ndarray, size: int) -> tuple[float, float, float]:
    """From what `resampled_ratios` gives for so many pairs."""
    if size < 2:
        return float(ratios[0]), math.nan, math.nan
    # Rounded, so that pairs which are all alike give no interval, whatever the order of the sums.
    low, high = (float(f"{x:.12g}") for x in np.quantile(ratios[1:], [0.025, 0.975]))
    return float(ratios[0]), low, high


def resampled_ratios(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    """The ratio of the means, and then that of each resample. Pairs as many are drawn alike."""
    ratio, size = above.mean() / below.mean(), len(above)
    pairs, step = np.column_stack([above, below]), max(1, _DRAWS_AT_ONCE // size)
    # Exactly the ratio, since a claim may set it against its equal.
    if size == 1 or (pairs == pairs[0]).all():
        return np.full(1 + RESAMPLES, ratio)
    sums = np.vstack(
        [_resamples(size, k, min(step, RESAMPLES - k)) @ pairs for k in range(0, RESAMPLES, step)]
    )
    return np.concatenate([[ratio], _stretched(ratio, sums[:, 0] / sums[:, 1], size)])


def _stretched(ratio: float, drawn: np.ndarray, size: int) -> np.ndarray:
    """Few problems understate their own spread. Allow for that as Student's t does."""
    stretch = np.sqrt(size / np.random.default_rng(size).chisquare(size - 1, RESAMPLES))
    if (drawn > 0).all():
        steps = (stretch * np.log(drawn / ratio)).clip(-_FURTHEST_LOG, _FURTHEST_LOG)
        return np.asarray(ratio * np.exp(steps))
    least = 0.0 if (drawn >= 0).all() else -math.inf
    return np.asarray(np.maximum(ratio + stretch * (drawn - ratio), least))


@lru_cache(maxsize=4)
def _resamples(size: int, first: int, count: int) -> np.ndarray:
    """How often each draws each pair. Keeping them makes this 20 times quicker than SciPy's."""
    random = np.random.default_rng(first)  # the same results give the same report
    return random.multinomial(size, np.full(size, 1 / size), count).astype(float)
