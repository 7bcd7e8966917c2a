"""The best value within a cost, as the median and the quartiles over a group's searches.

It is the error, down to 1e-8, where the minima are known. A search that stopped at its target
would have gone on to some error between 0 and its last, so each median is found for both.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from globopt.analysis.histories import Axis, Histories
from globopt.analysis.history_groups import Group, along
from globopt.store.history import ROUND_BUDGETS, TARGETS

LEAST_ERROR = TARGETS[-1]
_STEP = TARGETS[0] / TARGETS[1]
"""Between two accuracies. Thinning may overstate an error by up to this factor."""
_POINTS = 100
_LABELS = ["title", "variant", "timing", "measure"]
_FIGURES = ["x", "y", "low", "high", "is_bound"]


def convergence(groups: Sequence[Group], axis: Axis = "trials") -> pd.DataFrame:
    """Each variant's median `y` within the cost `x`, between the quartiles `low` and `high`.

    `measure` is "error" or "value". Where searches that stopped at their target could have lowered
    the median, it `is_bound`. The curve ends once they could have by more than one accuracy's step.
    """
    curves = []
    for group in along(groups, axis):
        for variant, histories in group.variants.items():
            start, end = group.span_of(variant, axis)
            longest = min(end, histories.ends(axis).max())
            x = np.geomspace(start, longest, _POINTS)
            x = np.union1d(x if axis == "seconds" else x.round(), [end])
            stored, _ = histories.values_within(histories.costs(axis), x)
            is_open = (histories.ends(axis)[:, None] < x) & histories.stopped_at_target[:, None]
            figures, least = _figures(histories, stored, stored, is_open, group.has_minima)
            is_unknown = figures["y"] > least * (_STEP if group.has_minima else 1)
            # Its first such point stays, to show the fall to the target, if a search got so far.
            is_cut = np.maximum.accumulate(np.append(False, is_unknown[:-1]))
            is_kept = ~is_cut & ~(is_unknown & (x > longest))
            columns = {name: each[is_kept] for name, each in ({"x": x} | figures).items()}
            curves.append(pd.DataFrame(_labels(group, variant, axis) | columns))
    return pd.concat(curves or [pd.DataFrame(columns=[*_LABELS, *_FIGURES])], ignore_index=True)


def fixed_budgets(groups: Sequence[Group], axis: Axis = "trials") -> pd.DataFrame:
    """The same figures at each power of ten, until every search of the group has ended.

    In trials, `x` is so many times the dimension, and infinite for the whole budget.
    A median also `is_bound` where it rests on rows that thinning has left out, or on searches
    whose budget of trials was spent before so many iterations or seconds.
    """
    tables = []
    for group in along(groups, axis):
        powers = _powers_of_ten(group, axis)
        for variant, histories in group.variants.items():
            if axis == "trials":
                x, *found = _within_trials(
                    histories, powers, group.budget_of(variant), group.budget
                )
            else:
                x, found = powers, [*histories.values_within(histories.costs(axis), powers)]
                was_stopped = histories.searches.stop.isin(["target", "budget"]).to_numpy()
                found.append((histories.ends(axis)[:, None] < powers) & was_stopped[:, None])
            figures, _ = _figures(histories, found[0], found[1], found[2], group.has_minima)
            tables.append(pd.DataFrame(_labels(group, variant, axis) | {"x": x} | figures))
    return pd.concat(tables or [pd.DataFrame(columns=[*_LABELS, *_FIGURES])], ignore_index=True)


def _powers_of_ten(group: Group, axis: Axis) -> np.ndarray:
    ends = [
        each.ends(axis).clip(max=math.inf if axis == "seconds" else group.budget)
        / (each.searches.dimension.to_numpy() if axis == "trials" else 1)
        for each in group.variants.values()
    ]
    last = math.ceil(math.log10(max(map(np.max, ends))))
    if axis == "seconds":
        first = math.ceil(math.log10(min(group.span_of(v, axis)[0] for v in group.variants)))
        return 10.0 ** np.arange(max(first, last - 5), last + 1)
    if axis == "iterations":
        last = min(last, math.floor(math.log10(group.budget)))
    return 10.0 ** np.arange(1, max(1, last) + 1)


def _within_trials(
    histories: Histories, powers: np.ndarray, own_budget: int, budget: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Thinning keeps the best value within these. The budget stands for the powers beyond it."""
    dimensions, trials = histories.searches.dimension.to_numpy(), histories.costs("trials")
    x = powers[powers * dimensions.max() <= own_budget]
    stored, _ = histories.values_within(trials / histories.for_each_row(dimensions), x)
    least, limits = stored, dimensions[:, None] * x
    # A thinned history that was cut to a budget no longer shows what it lacks just before that.
    is_known = budget in ROUND_BUDGETS or not histories.searches.may_be_cut.any()
    if len(x) < len(powers) and own_budget == budget and is_known:
        whole, least_whole = histories.values_within(trials, np.array([budget]))
        least = np.hstack([stored, whole if budget in ROUND_BUDGETS else least_whole])
        stored, x = np.hstack([stored, whole]), np.append(x, math.inf)
        limits = np.hstack([limits, np.full_like(whole, budget)])
    is_past = histories.ends("trials")[:, None] < limits
    return x, stored, least, is_past & histories.stopped_at_target[:, None]


def _figures(
    histories: Histories, stored: np.ndarray, least: np.ndarray, is_open: np.ndarray, errors: bool
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Those of the stored values, and the least that the median could be.

    A search `is_open` at a cost if it was stopped before it, and might have gone on to anything.
    """
    least = np.where(is_open, -math.inf, least)
    if errors:
        minima = histories.searches.minimum.to_numpy(dtype=float)[:, None]
        stored, least = (np.maximum(each - minima, LEAST_ERROR) for each in (stored, least))
    low, median, high = _quantiles(stored, histories.weights, [0.25, 0.5, 0.75])
    (least_median,) = _quantiles(least, histories.weights, [0.5])
    return {"y": median, "low": low, "high": high, "is_bound": least_median < median}, least_median


def _quantiles(values: np.ndarray, weights: np.ndarray, shares: list[float]) -> list[np.ndarray]:
    """For each column, the least value that such a share of the weight has reached."""
    columns = np.ascontiguousarray(values.T)
    order, each = np.argsort(columns), np.arange(len(columns))
    reached = np.cumsum(weights[order], axis=1)
    # Not NumPy's weighted quantile, where rounding decides whether 50 weights of 0.01 make half.
    return [columns[each, order[each, (reached < share - 1e-9).sum(axis=1)]] for share in shares]


def _labels(group: Group, variant: str, axis: Axis) -> dict[str, str]:
    labels = group.title, variant, group.timing_of(variant, axis)
    return dict(zip(_LABELS, [*labels, "error" if group.has_minima else "value"], strict=True))
