"""The share of the pairs of a search and an accuracy that are reached within a cost, and its area.

Only the accuracies that the whole group covers count. `docs/reports.md` gives the definitions.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from globopt.analysis.best_2009 import BEST_2009, hits_of_2009
from globopt.analysis.histories import Axis
from globopt.analysis.history_groups import Group, along

_MOST_CORNERS = 500
_LABELS = ["title", "variant", "timing", "accuracies"]


def ecdf(groups: Sequence[Group], axis: Axis = "trials") -> pd.DataFrame:
    """The corners of each variant's step curve: the share `y` that is reached within the cost `x`.

    Of a curve with very many corners, some are given, spread evenly over the logarithm of `x`.
    """
    curves = []
    for group in (each for each in along(groups, axis) if each.covered):
        for variant, costs, weights in _hits(group, axis):
            is_own = variant in group.variants
            start, end = group.span_of(variant, axis) if is_own else (1.0, float(group.budget))
            order = np.argsort(costs)
            costs, shares = costs[order], np.concatenate([[0.0], np.cumsum(weights[order])])
            x = np.unique(np.concatenate([[start, end], costs[costs <= end]]))
            if len(x) > _MOST_CORNERS:
                even = np.geomspace(start, end, _MOST_CORNERS - 1)
                x = np.union1d(x[x.searchsorted(even).clip(max=len(x) - 1)], x[-2:])
            y = shares[costs.searchsorted(x, side="right")].round(9)
            curves.append(pd.DataFrame({**_labels(group, variant, axis), "x": x, "y": y}))
    return pd.concat(curves or [pd.DataFrame(columns=[*_LABELS, "x", "y"])], ignore_index=True)


def areas(groups: Sequence[Group], axis: Axis = "trials") -> pd.DataFrame:
    """Each curve's mean height over the logarithm of the cost, from `start` to `end`: its `area`.

    `reached` is its height at the end. A group's variants share the range, and the best is first.
    """
    rows = []
    for group in (each for each in along(groups, axis) if each.covered):
        start, end = _common_span(group, axis)
        own = []
        for variant, costs, weights in _hits(group, axis):
            costs, weights = costs[costs <= end], weights[costs <= end]
            widths = np.log(end / costs) / math.log(end / start) if end > start else 1.0
            figures = {"area": (weights * widths).sum(), "reached": weights.sum().round(9)}
            own.append({**_labels(group, variant, axis), **figures, "start": start, "end": end})
        rows += sorted(own, key=lambda row: (row["variant"] == BEST_2009, -round(row["area"], 12)))
    return pd.DataFrame(rows, columns=[*_LABELS, "area", "reached", "start", "end"])


def _hits(group: Group, axis: Axis) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """For each line, the cost of each first hit, and what it adds to the share."""
    lines = {name: (each.hits(axis), each.weights) for name, each in group.variants.items()}
    if axis == "trials" and (of_2009 := hits_of_2009(group)) is not None:
        lines[BEST_2009] = of_2009, next(iter(group.variants.values())).weights
    for name, (hits, of_searches) in lines.items():
        costs = hits[:, : group.covered]
        weights = np.broadcast_to(of_searches[:, None] / group.covered, costs.shape)
        is_reached = ~np.isnan(costs)
        yield name, costs[is_reached], weights[is_reached]


def _common_span(group: Group, axis: Axis) -> tuple[float, float]:
    if axis != "seconds":
        return 1.0, float(min(map(group.budget_of, group.variants)))
    starts, ends = zip(*(group.span_of(each, axis) for each in group.variants), strict=True)
    return min(starts), max(ends)


def _labels(group: Group, variant: str, axis: Axis) -> dict[str, str | int]:
    labels: list[str | int] = [group.title, variant, group.timing_of(variant, axis), group.covered]
    return dict(zip(_LABELS, labels, strict=True))
