"""A function of one or two variables, and the points that a search tried."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import NullFormatter

from globopt.report.panels import panels
from globopt.report.styles import styles_in_order
from globopt.report.ticks import RoundNumbers

_TRIAL: dict[str, Any] = {"color": "0.1", "marker": "o", "linestyle": "", "markeredgewidth": 0}
_BEST: dict[str, Any] = {"color": "crimson", "marker": "*", "markersize": 13, "linestyle": ""}
_BOX: dict[str, Any] = {"color": "darkorange", "marker": "s", "markersize": 12, "linestyle": ""}
_BOX |= {"markerfacecolor": "none", "markeredgewidth": 1.5}
_LEVELS, _MOST_BOXES = 20, 500


def search_plot(
    trace: dict[str, Any],
    result: dict[str, Any] | None = None,
) -> Figure:
    """A `result` adds the names of its `variables`, its `x` and `fun`, and any `boxes`."""
    found = result or {}
    points, variables = np.array(trace["points"]), found.get("variables", ("y₁", "y₂"))
    best = [*found["x"], found["fun"]][:2] if found.get("fun") is not None else None
    boxes = np.array(found.get("boxes", []))[:_MOST_BOXES]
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
        if len(boxes):
            _boxes(axes, boxes)
        if best:
            axes.plot(*best, **_BEST, clip_on=False, zorder=4)

    trials = trace.get("trials", len(points))
    title = f"{len(points):,} of " * (len(points) < trials) + f"{trials:,} trials"
    legend = {"trial": _TRIAL | {"markersize": 3}} | ({"best": _BEST} if best else {})
    legend |= {"box of optima": _BOX} if len(boxes) else {}
    return panels(pd.DataFrame({"title": [title]}), draw, legend)


def convergence_plot(runs: dict[str, dict[str, Any]]) -> Figure:
    """Each run has its `records`, as (trial, value), and its number of trials, `nfev`."""
    colours = {name: style["color"] for name, style in styles_in_order(list(runs)).items()}

    def draw(axes: Axes, panel: pd.DataFrame) -> None:
        for name, run in runs.items():
            if run["records"]:
                trials, values = zip(
                    *run["records"], (run["nfev"], run["records"][-1][1]), strict=True
                )
                axes.plot(trials, values, drawstyle="steps-post", color=colours[name])
        axes.set(xscale="log", xlabel="Trials", ylabel="Best value")
        axes.xaxis.set_major_formatter(RoundNumbers())
        axes.xaxis.set_minor_formatter(NullFormatter())

    legend = {name: {"color": colour} for name, colour in colours.items()}
    return panels(pd.DataFrame({"title": ["Convergence"]}), draw, legend)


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
