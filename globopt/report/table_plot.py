"""An experiment's table as a plot, with the printed figures and ours on the same axes."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from globopt.analysis.reproduction import ReproducedTable
from globopt.experiments.config import PlotConfig, TableConfig
from globopt.report.lines import line_plot
from globopt.report.panels import panels
from globopt.report.styles import COLOURS, HOLLOW, MODELLED, Style, styles_in_order, styles_of
from globopt.report.ticks import log_scale

_HATCHED: dict[str, Any] = {"hatch": "////", "edgecolor": "white", "linewidth": 0}
_LETTERS_ACROSS_AXIS = 48


def table_plot(table: ReproducedTable, plot: PlotConfig, cast: Collection[str] = ()) -> Figure:
    cells, config = table.cells, table.config
    cells = cells.assign(timing=cells.timing.mask(cells.is_left_out))
    cells = cells[(cells.ours.notna() | cells.printed.notna()).groupby(cells.row).transform("any")]
    ours = cells.assign(title="Ours", y=cells.ours, modelled=cells.timing == "modelled")
    printed = cells.assign(
        title="Printed", y=cells.printed, low=np.nan, high=np.nan, modelled=False
    )
    has_printed = cells.printed.notna().any()
    frame = pd.concat([printed, ours], ignore_index=True) if has_printed else ours
    if plot.kind == "panels":
        return _by_column(frame, config, plot)
    label = plot.y
    if config.is_timed:
        timings = " and ".join(cells.timing.dropna().unique())
        titles = {"Ours": f"Ours, {timings}", "Printed": "Printed, from other hardware"}
        frame = frame.assign(title=frame.title.map(titles))
        label = label if has_printed else ", ".join(filter(None, [label, timings]))
    if not has_printed:
        frame = frame.assign(title="")
    if plot.kind == "bars":
        return _by_group(frame, config, label, cast, is_log="y" in plot.log)
    return _over_rows(frame.assign(variant=frame.column), config, plot, label, config.columns)


def _by_column(frame: pd.DataFrame, config: TableConfig, plot: PlotConfig) -> Figure:
    """A panel for each column, and in it a line for each source."""
    frame = frame[frame.column.isin(plot.panels or config.columns)].dropna(subset="y")
    timings = frame.dropna(subset="timing").groupby("column").timing.last()
    titles = frame.column + " (ours " + frame.column.map(timings).fillna("not run") + ")"
    frame = frame.assign(title=titles, variant=frame.title)
    frame = frame.sort_values("column", key=lambda own: own.map(list(config.columns).index))
    label = titles.iloc[0] if titles.nunique() == 1 else plot.y  # a lone panel bears no title
    return _over_rows(frame, config, plot, label, {"Ours": [], "Printed": []})


def _over_rows(
    frame: pd.DataFrame,
    config: TableConfig,
    plot: PlotConfig,
    label: str,
    lines: Mapping[str, Sequence[str]],
) -> Figure:
    """The rows' labels are numbers."""
    frame = frame.assign(x=frame.row.astype(float), panel=pd.factorize(frame.title)[0])
    return line_plot(
        frame.sort_values(["panel", "x"]),
        x_label=config.row_heading,
        y_label=label,
        log=plot.log,
        merit=list(lines),
        highlight=frame.variant.unique(),
        styles=_solver_styles(lines) or styles_in_order(lines),
        ideal=plot.ideal,
        same_axes=plot.kind != "panels",
    )


def _by_group(
    frame: pd.DataFrame, config: TableConfig, label: str, cast: Collection[str], *, is_log: bool
) -> Figure:
    """Each column is a group, with a mark for each row."""
    rows, columns = list(frame.row.unique()), list(frame.column.unique())
    of_solvers = _solver_styles({row: config.rows[row] for row in rows}, cast)
    styles = of_solvers or styles_in_order(rows)
    # A bar needs a zero to stand on, and a colour of its own.
    are_points = is_log or bool(of_solvers) or len(rows) > len(COLOURS)
    width = 0.7 / len(rows)
    points: dict[str, Style] = {
        row: styles[row] | {"linestyle": "", "markersize": 4} for row in rows
    }

    def draw(axes: Axes, panel: pd.DataFrame) -> None:
        log_scale(axes, "y" * is_log)
        for row, own in panel.groupby("row", sort=False):
            x = own.column.map(columns.index) + (rows.index(row) + 0.5) * width - 0.35
            colour = styles[row]["color"]
            axes.vlines(x, own.low, own.high, color=colour if are_points else "0.1", linewidth=0.7)
            for modelled, y in own.y.groupby(own.modelled):
                if are_points:
                    axes.plot(x[y.index], y, **points[row] | (HOLLOW if modelled else {}))
                else:
                    axes.bar(x[y.index], y, width, color=colour, **_HATCHED if modelled else {})
        _name_groups(axes, columns)
        axes.set_ylabel(label)

    legend: dict[str, Style] = {}
    for row in rows:
        is_bare = config.row_heading and not any(map(str.isalpha, row))
        name = f"{config.row_heading} = {row}" if is_bare else row
        legend[name] = points[row] if are_points else {"facecolor": styles[row]["color"]}
    if frame.modelled.any():
        legend["modelled"] = MODELLED if are_points else {"facecolor": "0.4", **_HATCHED}
    return panels(frame, draw, legend, share_y=True)


def _name_groups(axes: Axes, names: list[str]) -> None:
    room = max(1, _LETTERS_ACROSS_AXIS // len(names))
    is_crowded = max(len(word) for name in names for word in [*name.split(), ""]) > room
    is_tight = max(map(len, names)) > room
    slanted: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    labels = ["\n".join(name.split()) for name in names] if is_tight and not is_crowded else names
    axes.set_xticks(range(len(names)), labels, **slanted if is_crowded else {})
    axes.set_xlim(-0.5, len(names) - 0.5)
    axes.grid(visible=False, axis="x")
    for place in range(1, len(names), 2):
        axes.axvspan(place - 0.5, place + 0.5, color="0.96", linewidth=0, zorder=0)


def _solver_styles(
    overrides: Mapping[str, Sequence[str]], cast: Collection[str] = ()
) -> dict[str, Style]:
    """If each label stands for a solver, that solver's look, whatever the work calls it."""
    variants: dict[str, str] = {}
    for label, words in overrides.items():
        if not (solvers := [word for word in words if word.startswith("solver=")]):
            return {}
        variants[label] = solvers[-1] + f" {label}" * (solvers[-1] in variants.values())
    if any(label in cast for label in variants):  # the report's comparison goes by the labels
        return styles_of(variants, cast)
    styles = styles_of(variants.values())
    return {label: styles[variant] for label, variant in variants.items()}
