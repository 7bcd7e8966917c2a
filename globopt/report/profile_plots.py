"""Data and performance profiles: the share of problems that each solver has solved, by cost."""

from collections.abc import Collection, Sequence

import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis import ranking
from globopt.report.lines import line_plot


def data_profile_plot(
    results: pd.DataFrame, merit: Sequence[str] = (), highlight: Collection[str] | None = None
) -> Figure:
    """Each line ends where its budget does, on the problem with the fewest variables."""
    budgets = results.budget / (results.dimension + 1)
    ends = budgets.groupby([results.group, results.variant]).max()
    curves = _from_zero(ranking.data_profiles(results), ends)
    return _plot(curves, "Trials / (N + 1)", merit, highlight)


def performance_profile_plot(
    results: pd.DataFrame, merit: Sequence[str] = (), highlight: Collection[str] | None = None
) -> Figure:
    """A factor has no budget, so the lines end at the greatest at which any problem was solved."""
    curves = ranking.performance_profiles(results).rename(columns={"cost": "x", "share": "y"})
    ends = curves.drop_duplicates(["title", "variant"], keep="last")
    curves = pd.concat([curves, ends.assign(x=ends.x.clip(lower=2))])
    return _plot(curves, "Trials / those of the quickest", merit, highlight)


def _from_zero(profiles: pd.DataFrame, ends: pd.Series) -> pd.DataFrame:
    curves = []
    for (title, variant), own in profiles.groupby(["title", "variant"], sort=False):
        end = ends[title, variant]
        within = own[own.cost <= end]
        x, y = [min(own.cost.iloc[0], end), *within.cost, end], [0, *within.share]
        curves.append(pd.DataFrame({"title": title, "variant": variant, "x": x, "y": [*y, y[-1]]}))
    return pd.concat(curves)


def _plot(
    curves: pd.DataFrame, label: str, merit: Sequence[str], highlight: Collection[str] | None
) -> Figure:
    return line_plot(
        curves,
        x_label=label,
        y_label="Problems solved",
        log="x",
        steps=True,
        percent=True,
        merit=merit,
        best="highest",
        highlight=highlight,
    )
