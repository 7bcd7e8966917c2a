"""The share of problems that each solver has solved, against what that cost."""

import math
from collections.abc import Collection, Sequence

import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis import ranking
from globopt.report.lines import line_plot


def data_profile_plot(
    results: pd.DataFrame,
    merit: Sequence[str] = (),
    highlight: Collection[str] | None = None,
    cast: Collection[str] = (),
) -> Figure:
    """Each line ends where its budget does, on the problem with the fewest variables."""
    budgets = (results.budget / (results.dimension + 1)).rename("budget")
    ends = budgets.groupby([results.group, results.variant]).max()
    profiles = ranking.data_profiles(results).join(ends, on=["title", "variant"])
    return share_plot(profiles, "Trials / (N + 1)", merit, highlight, cast)


def performance_profile_plot(
    results: pd.DataFrame,
    merit: Sequence[str] = (),
    highlight: Collection[str] | None = None,
    cast: Collection[str] = (),
) -> Figure:
    """A factor has no budget, so the lines end just past the greatest that any solver needed."""
    profiles = ranking.performance_profiles(results)
    ends = (
        profiles.groupby("title").cost.transform("max").clip(lower=2) ** 1.03
    )  # shows the last step
    return share_plot(
        profiles.assign(budget=ends), "Trials / those of the quickest", merit, highlight, cast
    )


def share_plot(
    shares: pd.DataFrame,
    label: str,
    merit: Sequence[str] = (),
    highlight: Collection[str] | None = None,
    cast: Collection[str] = (),
) -> Figure:
    """From the corners of step curves: `title`, `variant`, `cost`, `share` and `budget`."""
    curves = []
    for title, panel in shares.groupby("title", sort=False):
        start, stop = panel.cost.min(), math.inf
        if (panel.groupby("variant").share.max() == 1).all():  # the rest of a budget shows nothing
            stop = 10.0 ** math.floor(math.log10(panel.cost.max()) + 1)
        for variant, own in panel.groupby("variant", sort=False):
            end = min(stop, own.budget.max())
            within = own[own.cost <= end]
            x, y = [min(start, end), *within.cost, end], [0, *within.share]
            curve = {"title": title, "variant": variant, "x": x, "y": [*y, y[-1]]}
            curves.append(pd.DataFrame(curve))
    return line_plot(
        pd.concat(curves),
        x_label=label,
        y_label="Problems solved",
        log="x",
        steps=True,
        percent=True,
        merit=merit,
        names_leaders=True,
        highlight=highlight,
        cast=cast,
    )
