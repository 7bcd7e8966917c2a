"""s(p) at each accuracy: the speedup in iterations to its first hit."""

import math

import numpy as np
import pandas as pd

from globopt.analysis.histories import Histories
from globopt.analysis.history_groups import has_history
from globopt.analysis.pooling import pooled, with_units
from globopt.analysis.speedup import baseline_pairs, ratio_of_means
from globopt.store.history import TARGETS

_PER_DECADE = 5
_LABELS = ["title", "variant", "p", "width"]
_FIGURES = ["accuracy", "speedup", "low", "high", "problems", "of_problems", "is_main"]


def speedups_by_accuracy(frame: pd.DataFrame) -> pd.DataFrame:
    """A row for each parallel run, paired as in `speedups`, and each accuracy that every p covers.

    The means are over the searches in which both reached it. They are of so many `problems`, out
    `of_problems`. The powers of ten and the finest accuracy are `is_main`, and have intervals.
    """
    rows = []
    frame = with_units(frame[has_history(frame) & frame.minimum.notna()])
    if (frame.width > 1).any():
        histories, units = Histories.of(frame), frame.unit.to_numpy()
        hits, labels = histories.hits("iterations"), frame[_LABELS].to_numpy()
        all_pairs = baseline_pairs(frame)
        of_both = np.minimum(*histories.covered[all_pairs[["place", "place_1"]].to_numpy().T])
        all_pairs["covered"] = (
            all_pairs.assign(of_both=of_both).groupby("pool").of_both.transform("min")
        )
        for _, pairs in all_pairs.groupby(["pool", "p"], sort=False):
            run, baseline = both = pairs[["place", "place_1"]].to_numpy().T
            covered, all_problems = pairs.covered.iloc[0], len(set(units[run]))
            are_reached = ~np.isnan(hits[both]).any(axis=0)
            finest = min(covered, are_reached.any(axis=0).sum()) - 1
            for place in range(finest + 1):
                some = are_reached[:, place]
                above, below = pooled(
                    units[run[some]], hits[baseline[some], place], hits[run[some], place]
                )
                is_main = place % _PER_DECADE == 0 or place == finest
                ratio = above.mean() / below.mean(), math.nan, math.nan
                ratio = ratio_of_means(above, below) if is_main else ratio
                counts = len(above), all_problems
                rows.append((*labels[run[0]], TARGETS[place], *ratio, *counts, is_main))
    return pd.DataFrame(rows, columns=[*_LABELS, *_FIGURES])
