"""A function of one or two variables, and the points that a search tried."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm

from globopt.report.panels import Files, panels

_TRIAL: dict[str, Any] = {"color": "0.1", "marker": "o", "linestyle": "", "markeredgewidth": 0}
_BEST: dict[str, Any] = {"color": "crimson", "marker": "*", "markersize": 13, "linestyle": ""}
_LEVELS = 20


def search_plot(
    trace: dict[str, Any],
    variables: Sequence[str] = ("y₁", "y₂"),
    best: tuple[Sequence[float], float | None] | None = None,
    kinds: Sequence[str] = ("png", "pdf"),
) -> Files:
    points = np.array(trace["points"])
    trial: Any = _TRIAL | {"markersize": 3 if len(points) < 1000 else 1.8}

    def draw(axes: Axes, panel: pd.DataFrame) -> None:
        if "grid" in trace:
            _level_lines(axes, trace)
            axes.plot(*points.T, **trial, rasterized=True)
            axes.set(xlabel=variables[0], ylabel=variables[1], box_aspect=1)
        else:
            curve, (low, high) = np.array(trace["curve"], dtype=float), trace["bounds"][0]
            axes.plot(np.linspace(low, high, len(curve)), curve)
            along_the_foot: Any = {"transform": axes.get_xaxis_transform(), "rasterized": True}
            axes.plot(points, np.full(len(points), 0.02), **trial, **along_the_foot)
            axes.set(xlabel=variables[0], ylabel="Value")
        if best and best[1] is not None:
            axes.plot(*[*best[0], best[1]][:2], **_BEST, clip_on=False, zorder=4)

    trials = trace.get("trials", len(points))
    title = f"{len(points):,} of " * (len(points) < trials) + f"{trials:,} trials"
    legend = {"trial": _TRIAL | {"markersize": 3}} | ({"best": _BEST} if best else {})
    return panels(pd.DataFrame({"title": [title]}), draw, legend, kinds)


def _level_lines(axes: Axes, trace: dict[str, Any]) -> None:
    """At quantiles, so that steep walls leave some lines for the floor."""
    values = np.array(trace["grid"], dtype=float)
    x, y = (np.linspace(low, high, len(values)) for low, high in trace["bounds"])
    finite = values[np.isfinite(values)]
    shares = (np.arange(_LEVELS) + 0.5) / _LEVELS
    levels = np.unique(np.quantile(finite, shares**1.5)) if len(finite) else finite
    if len(levels) > 1:
        evenly = BoundaryNorm(levels, 256)
        lines = axes.contour(x, y, values, levels, linewidths=0.8, cmap="viridis", norm=evenly)
        axes.figure.colorbar(lines, label="Value", format="%.4g")
    axes.grid(visible=False)
