"""The plots of histories, each with a panel for every group."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from globopt.analysis.best_2009 import BEST_2009
from globopt.analysis.histories import Axis
from globopt.report.lines import line_plot
from globopt.report.styles import MODELLED_SUFFIX
from globopt.store.history import TARGETS


def convergence_plot(
    curves: pd.DataFrame,
    axis: Axis = "trials",
    *,
    merit: Sequence[str] = (),
    highlight: Collection[str] | None = None,
    cast: Collection[str] = (),
) -> Figure:
    """Draw what `convergence` gives for this axis. Errors have a log scale, and values do not."""
    are_errors = bool((curves.measure == "error").all())
    y_label = f"Median best {'error' if are_errors else 'value'}"
    # No leaders: where a curve ends at a target, its last value says nothing of its merit.
    look = {"log": "xy" if are_errors else "x", "highlight": highlight}
    return _plot(curves, axis, merit, y_label=y_label, cast=cast, **look)


def ecdf_plot(
    curves: pd.DataFrame,
    axis: Axis = "trials",
    *,
    merit: Sequence[str] = (),
    highlight: Collection[str] | None = None,
    cast: Collection[str] = (),
) -> Figure:
    """Draw what `ecdf` gives for this axis. It says how many accuracies each panel rests on."""
    curves = _without_flat_tops(curves)
    counts = curves.accuracies.astype(str) + f" of {len(TARGETS)}"
    y_label = "Accuracies reached"
    if counts.nunique() == 1:
        y_label = f"Reached, of {curves.accuracies.iloc[0]} accuracies"
    else:
        curves = curves.assign(title=curves.title + ": " + counts + " accuracies")
    look = {"log": "x", "percent": True, "names_leaders": True, "highlight": highlight}
    return _plot(curves, axis, merit, y_label=y_label, cast=cast, references=[BEST_2009], **look)


def _without_flat_tops(curves: pd.DataFrame) -> pd.DataFrame:
    """Once all the lines of a panel are at 100%, they end at the next power of ten."""
    lines = curves.x.where(curves.y == 1, math.inf).groupby([curves.title, curves.variant])
    last = lines.transform("min").groupby(curves.title).transform("max")
    return curves.assign(x=curves.x.clip(upper=10 ** np.floor(np.log10(last) + 1)))


def _plot(curves: pd.DataFrame, axis: Axis, merit: Sequence[str], **look: Any) -> Figure:
    x_label = axis.capitalize()
    if axis == "seconds" and len(curves):
        curves, x_label = _with_times_labelled(curves)
        merit = [name for variant in merit for name in (variant, variant + MODELLED_SUFFIX)]
    return line_plot(curves, x_label=x_label, steps=True, merit=merit, **look)


def _with_times_labelled(curves: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """And the axis's label. That names the kinds of time, or the titles do if the panels differ.

    In a panel with real times and modelled ones, the modelled lines say so.
    """
    kinds = curves.groupby("title").timing.transform(lambda own: " or ".join(sorted(set(own))))
    is_marked = (curves.timing == "modelled") & (kinds != "modelled")
    curves = curves.assign(variant=curves.variant.mask(is_marked, curves.variant + MODELLED_SUFFIX))
    if kinds.nunique() == 1:
        return curves, f"Seconds, {kinds.iloc[0]}"
    return curves.assign(title=curves.title + ", " + kinds), "Seconds"
