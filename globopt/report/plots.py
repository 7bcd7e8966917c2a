"""A sweep's plots, each with a panel for every problem class."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis.variants import settings_of
from globopt.report.lines import line_plot
from globopt.report.profile_plots import share_plot
from globopt.report.styles import paler, styles_of

_MOST_PANELS_BY_P = 8


def with_solver_names(curves: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Name the variants as a ranking does, so that each has one look throughout a report.

    That is by the solver, and by those of its options which vary among its own `runs`.
    """
    names = {}
    distinct = runs.drop_duplicates(["title", "variant"])
    for (title, solver), own in distinct.groupby(["title", "solver"]):
        alike = set.intersection(*(set(settings_of(each).items()) for each in own.settings))
        implied = [f" {key}={value} " for key, value in alike if key.split(".")[0] == "solver"]
        for variant in own.variant:
            rest = f" {variant} "
            for words in sorted(implied, key=len, reverse=True):
                rest = rest.replace(words, " ")
            names[title, variant] = f"{solver}{rest}".strip()
    return curves.assign(
        variant=[names[key] for key in zip(curves.title, curves.variant, strict=True)]
    )


def speedup_plot(
    speedups: pd.DataFrame, highlight: Collection[str] | None = None, cast: Collection[str] = ()
) -> Figure:
    """S(p) and s(p) share a panel, unless there are several variants to tell apart."""
    curves = speedups.assign(
        x=speedups.width, y=speedups.speedup, modelled=speedups.timing == "modelled"
    )
    is_time = curves.measure == "time"
    timings = curves.groupby(["title", "measure"]).timing.transform(
        lambda own: " and ".join(own.unique())
    )
    names, styles = ("S(p), " + timings).where(is_time, "s(p)"), None
    if _has_rivals(curves):
        curves = curves.assign(title=curves.title + ": " + names)
    else:
        (own,) = styles_of(curves.variant, cast).values()
        looks = {"S(p)": own | {"linestyle": "-"}, "s(p)": paler(own, 0.4) | {"linestyle": "--"}}
        curves, styles = curves.assign(variant=names), {name: looks[name[:4]] for name in names}
    # Sorted within each line, so that the panels keep their order.
    curves = curves.assign(panel=pd.factorize(curves.title)[0]).sort_values(["panel", "x"])
    return line_plot(
        curves,
        x_label="Trials at once",
        y_label="Speedup",
        log="xy",
        merit=list(curves.groupby("variant").y.max().sort_values(ascending=False).index),
        highlight=highlight,
        cast=cast,
        styles=styles,
        ideal=True,
        same_axes=True,
    )


def speedup_by_accuracy_plot(
    ratios: pd.DataFrame, highlight: Collection[str] | None = None, cast: Collection[str] = ()
) -> Figure:
    """A line for each p. If there are several variants, each has a panel."""
    main = ratios[ratios.is_main]
    titles = main.title + ": " + main.variant if _has_rivals(main) else main.title
    curves = main.assign(
        title=titles,
        variant=_with_p(main),
        x=np.log10(1 / main.accuracy),
        y=main.speedup,
    )
    return line_plot(
        curves,
        x_label="Accuracy, \N{MINUS SIGN}log₁₀ of the error",
        y_label="s(p)",
        log="y",
        names_leaders=True,  # so that each panel names its lines
        highlight=highlight,
        cast=cast,
    )


def solved_plot(
    shares: pd.DataFrame, highlight: Collection[str] | None = None, cast: Collection[str] = ()
) -> Figure:
    """A line for each variant, or if there is one alone, for each of its p."""
    shares = shares.assign(cost=shares.trials, name="p = " + shares.p.astype(str))
    if not _has_rivals(shares):
        if shares.p.nunique() > 1:
            shares = shares.assign(variant=_with_p(shares))
        return share_plot(
            shares, "Trials", list(shares.sort_values("p").variant.unique()), highlight, cast
        )
    if shares.p.nunique() > 1:
        if shares.groupby(["title", "p"]).ngroups > _MOST_PANELS_BY_P:
            own = shares.groupby(["title", "variant"]).p
            shares = shares[(shares.p == own.transform("min")) | (shares.p == own.transform("max"))]
        shares = shares.assign(panel=pd.factorize(shares.title)[0])
        shares = shares.sort_values(["panel", "p"], kind="stable")
        shares = shares.assign(title=shares.title + ", " + shares.name)
    # As in a ranking: by the share solved, then by the trials that those problems took.
    steps = shares.groupby(["title", "variant"]).share.diff().fillna(0)
    lines = shares.assign(share=steps, cost=steps * shares.cost).groupby(["variant", "title"])
    means = lines[["share", "cost"]].sum().groupby("variant").mean().round(9)
    merit = means.sort_values(["share", "cost"], ascending=[False, True]).index
    return share_plot(shares, "Trials", list(merit), highlight, cast)


def _has_rivals(curves: pd.DataFrame) -> bool:
    return bool(curves.variant.nunique() > 1)


def _with_p(curves: pd.DataFrame) -> pd.Series:
    return curves.variant + " p=" + curves.p.astype(str)
