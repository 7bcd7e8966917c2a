"""A sweep's plots, each with a panel for every problem class."""

import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis.variants import natural_order
from globopt.report.lines import line_plot
from globopt.report.profile_plots import share_plot
from globopt.report.styles import styles_in_order

_MOST_PANELS_BY_P = 8


def speedup_plot(speedups: pd.DataFrame) -> Figure:
    """S(p) and s(p) share a panel, unless there are several variants to tell apart."""
    curves = speedups.assign(
        x=speedups.width, y=speedups.speedup, modelled=speedups.timing == "modelled"
    )
    is_time = curves.measure == "time"
    timings = curves.groupby(["title", "measure"]).timing.transform(
        lambda own: " and ".join(own.unique())
    )
    names, styles = ("S(p), " + timings).where(is_time, "s(p)"), None
    if curves.variant.nunique() > 1:
        curves = curves.assign(title=curves.title + ": " + names)
    else:
        curves, looks = curves.assign(variant=names), styles_in_order(["S(p)", "s(p)"])
        styles = {name: looks[name[:4]] for name in names}
    # Sorted within each line, so that the panels keep their order.
    curves = curves.assign(panel=pd.factorize(curves.title)[0]).sort_values(["panel", "x"])
    return line_plot(
        curves,
        x_label="Trials at once",
        y_label="Speedup",
        log="xy",
        merit=list(curves.groupby("variant").y.max().sort_values(ascending=False).index),
        styles=styles,
        ideal=True,
        share_y=True,
    )


def solved_plot(shares: pd.DataFrame) -> Figure:
    """A line for each variant, or if there is one alone, for each p."""
    shares = shares.assign(cost=shares.trials, name="p = " + shares.p.astype(str))
    if shares.variant.nunique() == 1:
        names = sorted(shares.name.unique(), key=natural_order)
        shares = shares.assign(variant=shares.name)
        return share_plot(shares, "Trials", names, names, styles_in_order(names))
    if shares.p.nunique() > 1:
        if shares.groupby(["title", "p"]).ngroups > _MOST_PANELS_BY_P:
            own = shares.groupby(["title", "variant"]).p
            shares = shares[(shares.p == own.transform("min")) | (shares.p == own.transform("max"))]
        shares = shares.assign(panel=pd.factorize(shares.title)[0])
        shares = shares.sort_values(["panel", "p"], kind="stable")
        shares = shares.assign(title=shares.title + ", " + shares.name)
    ends = shares.drop_duplicates(["title", "variant"], keep="last")
    means = ends.groupby("variant")[["share", "trials"]].mean()
    merit = means.sort_values(["share", "trials"], ascending=[False, True]).index
    return share_plot(shares, "Trials", list(merit))
