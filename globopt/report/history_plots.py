"""The plots of histories, each with a panel for every group."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis.best_2009 import BEST_2009
from globopt.analysis.histories import Axis
from globopt.analysis.variants import natural_order
from globopt.report.lines import line_plot
from globopt.report.styles import Style, styles_in_order, styles_of
from globopt.store.history import TARGETS


def convergence_plot(
    curves: pd.DataFrame,
    axis: Axis = "trials",
    *,
    merit: Sequence[str] = (),
    highlight: Collection[str] | None = None,
) -> Figure:
    """Draw what `convergence` gives for this axis. Errors have a log scale, and values do not."""
    are_errors = bool((curves.measure == "error").all())
    y_label = f"Median best {'error' if are_errors else 'value'}"
    look = {"log": "xy" if are_errors else "x", "best": "lowest", "highlight": highlight}
    return _plot(curves, axis, merit, y_label=y_label, **look)


def ecdf_plot(
    curves: pd.DataFrame,
    axis: Axis = "trials",
    *,
    merit: Sequence[str] = (),
    highlight: Collection[str] | None = None,
) -> Figure:
    """Draw what `ecdf` gives for this axis. It says how many accuracies each panel rests on."""
    curves = _without_flat_tops(curves)
    counts = curves.accuracies.astype(str) + f" of {len(TARGETS)}"
    y_label = "Accuracies reached"
    if counts.nunique() == 1:
        y_label = f"Reached, of {curves.accuracies.iloc[0]} accuracies"
    else:
        curves = curves.assign(title=curves.title + ": " + counts + " accuracies")
    look = {"log": "x", "percent": True, "best": "highest", "highlight": highlight}
    return _plot(curves, axis, merit, y_label=y_label, references=[BEST_2009], **look)


def _without_flat_tops(curves: pd.DataFrame) -> pd.DataFrame:
    """Once all the lines of a panel are at 100%, they end at the next power of ten."""
    lines = curves.x.where(curves.y == 1, math.inf).groupby([curves.title, curves.variant])
    last = lines.transform("min").groupby(curves.title).transform("max")
    return curves.assign(x=curves.x.clip(upper=10 ** np.floor(np.log10(last) + 1)))


def _plot(curves: pd.DataFrame, axis: Axis, merit: Sequence[str], **look: Any) -> Figure:
    styles = _styles(each for each in curves.variant.unique() if each != BEST_2009)
    x_label = axis.capitalize()
    if axis == "seconds" and len(curves):
        timed, x_label = _with_times_labelled(curves)
        variants = dict(zip(timed.variant, curves.variant, strict=True))

        def renamed(some: Iterable[str]) -> list[str]:
            return [n for old in some for n in [k for k in variants if variants[k] == old] or [old]]

        styles = {name: styles[variant] for name, variant in variants.items()}
        curves, merit = timed, renamed(merit)
        look["highlight"] = look["highlight"] and renamed(look["highlight"])
    return line_plot(curves, x_label=x_label, steps=True, merit=merit, styles=styles, **look)


def _with_times_labelled(curves: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """And the axis's label. That names the kinds of time, or the titles do if the panels differ.

    In a panel with real times and modelled ones, the modelled lines say so.
    """
    kinds = curves.groupby("title").timing.transform(lambda own: " or ".join(sorted(set(own))))
    is_marked = (curves.timing == "modelled") & (kinds != "modelled")
    curves = curves.assign(variant=curves.variant.mask(is_marked, curves.variant + ", modelled"))
    if kinds.nunique() == 1:
        return curves, f"Seconds, {kinds.iloc[0]}"
    return curves.assign(title=curves.title + ", " + kinds), "Seconds"


def _styles(variants: Iterable[str]) -> dict[str, Style]:
    """A solver keeps its own look, and p sets the dashes. With one solver, p sets the colour."""
    parts = {variant: variant.partition(" p=") for variant in variants}
    solvers = styles_of(solver for solver, _, _ in parts.values())
    all_p = sorted({p for _, _, p in parts.values() if p}, key=natural_order)
    if len(solvers) == 1 and len(all_p) == len(parts):
        colours = styles_in_order(all_p)
        return {variant: colours[p] for variant, (_, _, p) in parts.items()}
    dashes = {
        p: {"linestyle": (0, (4 / place, 1.2)) if place else "-"} for place, p in enumerate(all_p)
    }
    return {name: solvers[solver] | dashes.get(p, {}) for name, (solver, _, p) in parts.items()}
