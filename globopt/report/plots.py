"""The plots, each with a panel for every problem class."""

import io
import math
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from globopt.analysis.variants import natural_order

Files = dict[str, bytes]
"""A plot's content by file suffix."""

_PANEL_INCHES = (5.2, 3.8)
_STYLE = {**sns.axes_style("whitegrid"), "text.parse_math": False, "pdf.fonttype": 42}
_IDEAL: dict[str, Any] = {"color": "0.55", "linewidth": 1}
_MEASURES: dict[str, dict[str, Any]] = {
    "S(p), measured": {"marker": "o", "linestyle": "-"},
    "S(p), emulated": {"marker": "D", "linestyle": "-"},
    "S(p), modelled": {"marker": "o", "linestyle": "--", "markerfacecolor": "white"},
    "s(p)": {"marker": "^", "linestyle": ":"},
}
_DASHES = ["-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3))]
_PLAIN_NUMBERS = FuncFormatter(lambda value, _: f"{value:,.10g}")


def speedup_plot(speedups: pd.DataFrame) -> Files:
    names = ("S(p), " + speedups.timing).where(speedups.measure == "time", "s(p)")
    speedups = speedups.assign(name=names)
    measures = {name: style for name, style in _MEASURES.items() if name in set(names)}
    variants = _variants(speedups)
    hue = "variant" if len(variants) > 1 else "name"
    colours = _colours(variants if hue == "variant" else list(measures))

    def draw(axes: Axes, panel: pd.DataFrame) -> None:
        ticks = [1, *sorted(panel.width.unique())]
        axes.plot(ticks, ticks, **_IDEAL)
        curves = panel.groupby(["variant", "name"], sort=False)
        for place, ((_, name), curve) in enumerate(curves):
            # Side by side, so that the intervals of one p don't hide each other.
            p = curve.width * 2 ** (0.2 * (place + 0.5) / len(curves) - 0.1)
            colour = colours[curve[hue].iloc[0]]
            axes.vlines(p, curve.low, curve.high, color=colour, linewidth=1)
            line = {"markeredgecolor": colour, **measures[name]}
            sns.lineplot(x=p, y=curve.speedup, color=colour, estimator=None, ax=axes, **line)
        axes.set(xscale="log", yscale="log", xlabel="Trials at once", ylabel="Speedup")
        axes.set_xticks(ticks[:: math.ceil(len(ticks) / 10)])
        axes.yaxis.set_major_locator(LogLocator(2))
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:.4g}")
        axes.minorticks_off()

    legend = {"ideal": _IDEAL}
    legend |= {n: {"color": colours.get(n, "0.2"), **style} for n, style in measures.items()}
    if hue == "variant":
        legend |= {variant: {"color": colours[variant], "linewidth": 4} for variant in variants}
    return _panels(speedups, draw, legend)


def solved_plot(shares: pd.DataFrame) -> Files:
    shares = shares.assign(name="p = " + shares.p.astype(str))
    variants, names = _variants(shares), sorted(shares.name.unique(), key=natural_order)
    hue = "variant" if len(variants) > 1 else "name"
    colours = _colours(variants if hue == "variant" else names)
    dashes = {n: _DASHES[k % len(_DASHES) if hue == "variant" else 0] for k, n in enumerate(names)}

    def draw(axes: Axes, panel: pd.DataFrame) -> None:
        for (_, name), curve in panel.groupby(["variant", "name"], sort=False):
            line = {"color": colours[curve[hue].iloc[0]], "linestyle": dashes[name]}
            steps = {"drawstyle": "steps-post", "estimator": None, "sort": False}
            sns.lineplot(curve, x="trials", y="share", ax=axes, **steps, **line)
        # Whole decades, so that the axis always has two labels.
        low, high = math.log10(panel.trials.min()), math.log10(panel.trials.max())
        axes.set(xscale="log", xlim=(10 ** (math.ceil(low) - 1), 10 ** (math.floor(high) + 1)))
        axes.set(ylim=(-0.02, 1.02), xlabel="Trials", ylabel="Problems solved")
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.yaxis.set_major_formatter(PercentFormatter(1))

    legend = {n: {"color": colours.get(n, "0.2"), "linestyle": dashes[n]} for n in names}
    if hue == "variant":
        legend |= {variant: {"color": colours[variant], "linewidth": 4} for variant in variants}
    return _panels(shares, draw, legend)


def trials_plot(trace: dict[str, Any]) -> Files:
    """The level lines of a function of two variables, and the points tried."""

    def draw(axes: Axes, panel: pd.DataFrame) -> None:
        values = np.array(trace["grid"], dtype=float)
        x, y = (np.linspace(low, high, len(values)) for low, high in trace["bounds"])
        lines = axes.contour(x, y, values, levels=24, linewidths=0.7, cmap="viridis")
        axes.figure.colorbar(lines, label="Value")
        sns.scatterplot(x=panel.x, y=panel.y, color="0.1", s=9, linewidth=0, zorder=3, ax=axes)
        axes.set(xlabel="y₁", ylabel="y₂", box_aspect=1)
        axes.grid(visible=False)

    points = pd.DataFrame(trace["points"], columns=["x", "y"])
    dot = {"color": "0.1", "marker": "o", "markersize": 3, "linestyle": ""}
    return _panels(points.assign(title=f"{len(points):,} trials"), draw, {"trial": dot})


def _variants(frame: pd.DataFrame) -> list[str]:
    return sorted(frame.variant.unique(), key=natural_order)


def _colours(names: list[str]) -> dict[str, Any]:
    palette = sns.color_palette("colorblind" if len(names) <= 10 else "husl", len(names))
    return dict(zip(names, palette, strict=True))


def _panels(
    frame: pd.DataFrame,
    draw: Callable[[Axes, pd.DataFrame], None],
    legend: dict[str, dict[str, Any]],
) -> Files:
    classes = frame.groupby("title", sort=False)
    columns = min(len(classes), 2)
    rows = math.ceil(len(classes) / columns)
    with matplotlib.rc_context(_STYLE):
        size = (_PANEL_INCHES[0] * columns, _PANEL_INCHES[1] * rows)
        figure = Figure(figsize=size, layout="constrained")
        for place, (title, panel) in enumerate(classes, start=1):
            axes = figure.add_subplot(rows, columns, place)
            draw(axes, panel)
            axes.set_title(title)
            axes.xaxis.set_major_formatter(_PLAIN_NUMBERS)
        handles = [Line2D([], [], **style) for style in legend.values()]
        beside: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1, 0.5)}
        figure.legend(handles, list(legend), frameon=False, handlelength=3, **beside)
        # No date in the PDF: the same results give the same files.
        return {
            "png": _saved(figure, "png", {}),
            "pdf": _saved(figure, "pdf", {"CreationDate": None}),
        }


def _saved(figure: Figure, suffix: str, metadata: dict[str, None]) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=suffix, dpi=130, bbox_inches="tight", metadata=metadata)
    return content.getvalue()
