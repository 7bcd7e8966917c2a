"""A sweep's plots, each with a panel for every problem class."""

import math
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, PercentFormatter

from globopt.analysis.variants import natural_order
from globopt.report.panels import panels
from globopt.report.styles import IDEAL, styles_in_order
from globopt.report.ticks import RoundNumbers

_MEASURES: dict[str, dict[str, Any]] = {
    "S(p), measured": {"marker": "o", "linestyle": "-"},
    "S(p), emulated": {"marker": "D", "linestyle": "-"},
    "S(p), modelled": {"marker": "o", "linestyle": "--", "markerfacecolor": "white"},
    "s(p)": {"marker": "^", "linestyle": ":"},
}
_DASHES = ["-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3))]


def speedup_plot(speedups: pd.DataFrame) -> Figure:
    names = ("S(p), " + speedups.timing).where(speedups.measure == "time", "s(p)")
    speedups = speedups.assign(name=names)
    measures = {name: style for name, style in _MEASURES.items() if name in set(names)}
    variants = _variants(speedups)
    hue = "variant" if len(variants) > 1 else "name"
    colours = {
        name: style["color"]
        for name, style in styles_in_order(variants if hue == "variant" else list(measures)).items()
    }

    def draw(axes: Axes, panel: pd.DataFrame) -> None:
        ticks = [1, *sorted(panel.width.unique())]
        axes.plot(ticks, ticks, **IDEAL)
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
        axes.xaxis.set_major_formatter(RoundNumbers())
        axes.yaxis.set_major_locator(LogLocator(2))
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:.4g}")
        axes.minorticks_off()

    legend = {"ideal": IDEAL}
    legend |= {n: {"color": colours.get(n, "0.2"), **style} for n, style in measures.items()}
    if hue == "variant":
        legend |= {variant: {"color": colours[variant], "linewidth": 4} for variant in variants}
    return panels(speedups, draw, legend)


def solved_plot(shares: pd.DataFrame) -> Figure:
    shares = shares.assign(name="p = " + shares.p.astype(str))
    variants, names = _variants(shares), sorted(shares.name.unique(), key=natural_order)
    hue = "variant" if len(variants) > 1 else "name"
    colours = {
        name: style["color"]
        for name, style in styles_in_order(variants if hue == "variant" else names).items()
    }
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
        axes.xaxis.set_major_formatter(RoundNumbers())
        axes.minorticks_off()
        axes.yaxis.set_major_formatter(PercentFormatter(1))

    legend = {n: {"color": colours.get(n, "0.2"), "linestyle": dashes[n]} for n in names}
    if hue == "variant":
        legend |= {variant: {"color": colours[variant], "linewidth": 4} for variant in variants}
    return panels(shares, draw, legend)


def _variants(frame: pd.DataFrame) -> list[str]:
    return sorted(frame.variant.unique(), key=natural_order)
