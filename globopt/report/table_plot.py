"""An experiment's table as a plot, with the printed figures in a panel beside ours."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from globopt.analysis.reproduction import ReproducedTable
from globopt.experiments.config import PlotConfig
from globopt.report.panels import panels
from globopt.report.styles import IDEAL, styles_in_order

_MODELLED: dict[str, Any] = {"marker": "o", "markerfacecolor": "white", "linestyle": ""}
_HATCH = "////"


def table_plot(table: ReproducedTable, plot: PlotConfig) -> Figure:
    cells, config = table.cells, table.config
    cells = cells.assign(timing=cells.timing.mask(cells.is_left_out))
    cells = cells[(cells.ours.notna() | cells.printed.notna()).groupby(cells.row).transform("any")]
    ours = cells.assign(title="Ours", value=cells.ours)
    if config.is_timed:
        ours["title"] += ": " + " and ".join(cells.timing.dropna().unique())
    printed = cells.assign(title="Printed", value=cells.printed, low=np.nan, high=np.nan, timing="")
    frame = pd.concat([printed, ours]) if cells.printed.notna().any() else ours
    names = list(cells.row.unique() if plot.kind == "bars" else config.columns)
    if plot.kind == "panels":  # a panel for each column, and a line for each source
        frame = frame[frame.column.isin(plot.panels or names)].dropna(subset="value")
        timings = cells.dropna(subset="timing").groupby("column").timing.last()
        titles = frame.column + " (ours " + frame.column.map(timings).fillna("not run") + ")"
        frame = frame.assign(title=titles, column=frame.title.str.partition(":")[0])
        names = sorted(frame.column.unique())
    colours = {name: style["color"] for name, style in styles_in_order(names).items()}

    def draw(axes: Axes, panel: pd.DataFrame) -> None:
        if plot.kind == "bars":
            _bars(axes, panel, colours)
        else:
            _lines(axes, panel, colours, plot)
            axes.set_xlabel(config.row_heading)
        axes.set_ylabel(plot.y)
        if plot.kind != "panels" and not config.is_timed:  # counts compare, so on one scale
            heights = frame[["value", "low", "high"]].stack().dropna()
            axes.update_datalim([(1, heights.min()), (1, heights.max())], updatex=False)
            axes.autoscale_view()
        if "y" in plot.log and panel.value.max() > 5 * panel.value.min():  # or it has few ticks
            axes.set_yscale("log")
            is_narrow = np.ptp(np.log10(axes.get_ylim())) < 2.2
            axes.yaxis.set_major_locator(LogLocator(subs=[1, 2, 5] if is_narrow else [1]))
            axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
            axes.yaxis.set_minor_formatter(NullFormatter())

    legend = {name: {"color": colour, "linewidth": 4} for name, colour in colours.items()}
    if plot.ideal:
        legend["ideal"] = IDEAL
    if (cells.timing == "modelled").any():
        hatched = {"facecolor": "0.4", "hatch": _HATCH}
        legend["modelled"] = hatched if plot.kind == "bars" else {"color": "0.2", **_MODELLED}
    return panels(frame, draw, legend)


def _lines(axes: Axes, panel: pd.DataFrame, colours: dict[str, Any], plot: PlotConfig) -> None:
    """The rows' labels are numbers, and each column is a line."""
    panel = panel.assign(x=panel.row.astype(float))
    for name, line in panel.groupby("column", sort=False):
        axes.plot(line.x, line.value, color=colours[name], marker="o")
        axes.vlines(line.x, line.low, line.high, color=colours[name], linewidth=1)
        modelled = line[line.timing == "modelled"]
        axes.plot(modelled.x, modelled.value, color=colours[name], **_MODELLED)
    if plot.ideal:
        axes.plot(panel.x.unique(), panel.x.unique(), **IDEAL, zorder=1)
    if "x" in plot.log:
        axes.set_xscale("log")
        axes.xaxis.minorticks_off()
    ticks = np.sort(np.log(panel.x.unique()) if "x" in plot.log else panel.x.unique())
    is_crowded = len(ticks) > 1 and np.diff(ticks).min() < 0.14 * np.ptp(ticks)
    axes.set_xticks(panel.x.unique(), panel.row.unique(), rotation=60 * is_crowded)


def _bars(axes: Axes, panel: pd.DataFrame, colours: dict[str, Any]) -> None:
    """Each column is a group, with a bar for each row."""
    groups, width = np.arange(panel.column.nunique()), 0.8 / len(colours)
    for place, (name, bars) in enumerate(panel.groupby("row", sort=False)):
        x = groups + (place + 0.5) * width - 0.4
        hatches = [_HATCH * (timing == "modelled") for timing in bars.timing]
        axes.bar(x, bars.value, width, color=colours[name], hatch=hatches)
        axes.vlines(x, bars.low, bars.high, color="0.2", linewidth=1)
    labels = panel.column.unique()
    is_crowded = len(labels) * max(map(len, labels)) > 48
    axes.set_xticks(groups, labels, rotation=45 * is_crowded)
    axes.set_xlim(-0.5, len(groups) - 0.5)
    axes.grid(visible=False, axis="x")
