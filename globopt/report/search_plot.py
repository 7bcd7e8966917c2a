"""A function of one or two variables, and the points that a search tried."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from globopt.report.lines import line_plot
from globopt.report.panels import panels
from globopt.report.styles import COLOURS
from globopt.report.ticks import RoundNumbers, roundest

_TRIAL: dict[str, Any] = {"color": "0.1", "marker": "o", "linestyle": "", "markeredgewidth": 0}
_BEST: dict[str, Any] = {"color": COLOURS[1], "marker": "*", "markersize": 10, "linestyle": ""}
_BEST |= {"markeredgecolor": "white", "markeredgewidth": 0.5}
_BOX: dict[str, Any] = {"color": COLOURS[3], "marker": "s", "markersize": 10, "linestyle": ""}
_BOX |= {"markerfacecolor": "none", "markeredgewidth": 1.1}
_LEVELS, _TICKS, _MOST_BOXES = 20, 6, 500
_LEVEL_COLOURS = ListedColormap(colormaps["viridis"](np.linspace(0.1, 0.9, 256)))  # none too pale


def search_plot(
    trace: dict[str, Any],
    result: dict[str, Any] | None = None,
) -> Figure:
    """A `result` adds the names of its `variables`, its `x` and `fun`, and any `boxes`."""
    found = result or {}
    points, variables = np.array(trace["points"]), found.get("variables", ("y₁", "y₂"))
    best = [*found["x"], found["fun"]][:2] if found.get("fun") is not None else None
    boxes = np.array(found.get("boxes", []))[:_MOST_BOXES]
    trial: Any = _TRIAL | {"markersize": 2.2 if len(points) < 1000 else 1.3}

    def draw(axes: Axes, panel: pd.DataFrame) -> None:
        if "grid" in trace:
            _level_lines(axes, trace)
            axes.plot(*points.T, **trial, rasterized=True)
            axes.set(xlabel=variables[0], ylabel=variables[1], box_aspect=1)
        else:
            curve, (low, high) = np.array(trace["curve"], dtype=float), trace["bounds"][0]
            axes.plot(np.linspace(low, high, len(curve)), curve, color=COLOURS[0])
            along_the_foot: Any = {"transform": axes.get_xaxis_transform(), "rasterized": True}
            axes.plot(points, np.full(len(points), 0.02), **trial, **along_the_foot)
            axes.set(xlabel=variables[0], ylabel="Value", ymargin=0.1)
        if len(boxes):
            _boxes(axes, boxes)
        if best:
            axes.plot(*best, **_BEST, clip_on=False, zorder=4)

    trials = trace.get("trials", len(points))
    count = f"{len(points):,} of " * (len(points) < trials) + f"{trials:,} trials"
    legend = {count: _TRIAL | {"markersize": 2.2}} | ({"best": _BEST} if best else {})
    legend |= {"box of optima": _BOX} if len(boxes) else {}
    return panels(
        pd.DataFrame({"title": [""]}), draw, legend, height=2.75 if "grid" in trace else 2.2
    )


def convergence_plot(runs: dict[str, dict[str, Any]]) -> Figure:
    """Each run has its `records`, as (trial, value), and its number of trials, `nfev`."""
    corners = [
        ("", name, *corner)
        for name, run in runs.items()
        if run["records"]
        for corner in [*run["records"], (run["nfev"], run["records"][-1][1])]
    ]
    curves = pd.DataFrame(corners, columns=["title", "variant", "x", "y"])
    named = curves.variant.unique()
    return line_plot(
        curves, x_label="Trials", y_label="Best value", log="x", steps=True, highlight=named
    )


def _boxes(axes: Axes, boxes: np.ndarray) -> None:
    """Each at its true size, and marked too, since most are far smaller than a pixel."""
    shading: dict[str, Any] = {"color": _BOX["color"], "alpha": 0.3, "zorder": 3}
    middles = boxes.mean(axis=2).T
    if len(middles) == 1:
        for (low, high), *_ in boxes:
            axes.axvspan(low, high, **shading)
        axes.plot(
            middles[0], np.full(len(boxes), 0.02), **_BOX, transform=axes.get_xaxis_transform()
        )
        return
    for (left, right), (bottom, top) in boxes:
        axes.add_patch(Rectangle((left, bottom), right - left, top - bottom, **shading))
    axes.plot(*middles, **_BOX, clip_on=False, zorder=3)


def _level_lines(axes: Axes, trace: dict[str, Any]) -> None:
    values = np.array(trace["grid"], dtype=float)
    x, y = (np.linspace(low, high, len(values)) for low, high in trace["bounds"])
    levels = _levels(values[np.isfinite(values)])
    if len(levels) > 1:
        colours = ScalarMappable(BoundaryNorm(list(levels), 256), _LEVEL_COLOURS)
        axes.contour(
            x, y, values, list(levels), linewidths=0.5, cmap=colours.cmap, norm=colours.norm
        )
        bar = axes.figure.colorbar(colours, cax=axes.inset_axes((1.04, 0, 0.05, 1)), label="Value")
        # The roundest of each few, so that the ticks are both round and spread.
        fews = np.array_split(list(levels), min(len(levels), _TICKS))
        bar.set_ticks([max(few, key=levels.__getitem__) for few in fews])
        bar.formatter = RoundNumbers()
        bar.minorticks_off()
    axes.grid(visible=False)
    axes.spines[:].set_visible(True)


def _levels(values: np.ndarray) -> dict[float, float]:
    """Round values, each with its roundness.

    They follow the quantiles, so that steep walls leave some lines for the floor.
    """
    if not len(values):
        return {}
    edges = np.unique(np.quantile(values, np.linspace(0, 1, _LEVELS + 1) ** 1.5, method="lower"))
    # From the middle of each gap, so that no two lines come close.
    middles = ((0.85 * a + 0.15 * b, 0.15 * a + 0.85 * b) for a, b in pairwise(edges.tolist()))
    return dict(sorted(roundest(*middle) for middle in middles))
