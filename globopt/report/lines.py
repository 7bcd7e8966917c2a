"""A line for each solver: a few stand out and are named at their ends, and the rest are grey."""

from collections.abc import Collection, Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.textpath import TextPath
from matplotlib.ticker import PercentFormatter

from globopt.report.end_labels import label_ends
from globopt.report.named_lines import are_named
from globopt.report.panels import panels
from globopt.report.styles import (
    HOLLOW,
    IDEAL,
    MODELLED,
    MUTED,
    Style,
    line_styles,
    short_name,
)
from globopt.report.ticks import log_scale, tick_each

_REFERENCE: Style = {"color": "0.55", "linewidth": 2.6, "alpha": 0.55}
# The path starts off its origin, so the mark stands beside its point.
_UNSOLVED: Style = {"marker": TextPath((3, 3), "†", size=10), "markersize": 18, "linestyle": ""}
_UNSOLVED |= {"markeredgewidth": 0}
_DAGGER_IN_KEY = TextPath((6, -3), "†", size=10)
_MARKERS_ON_A_LINE, _FEW_POINTS = 3, 12


def line_plot(
    curves: pd.DataFrame,
    *,
    x_label: str,
    y_label: str,
    log: Literal["", "x", "y", "xy"] = "",
    steps: bool = False,
    percent: bool = False,
    merit: Sequence[str] = (),
    names_leaders: bool = False,
    highlight: Collection[str] | None = None,
    references: Collection[str] = (),
    cast: Collection[str] = (),
    styles: Mapping[str, Style] | None = None,
    ideal: bool = False,
    same_axes: bool = False,
) -> Figure:
    """Draw `curves`: a panel for each `title`, and in it a line of `x` and `y` for each `variant`.

    A line's rows are in the order of x, and it ends at its last. `low` and `high` add a band, or
    to a line of few points an interval at each. Where `modelled` is true, the marker is hollow.
    Where `unsolved` is above 0, a point has a dagger. `cast` is the report's: see `cast_of`.
    With `steps`, each y holds until the next x. With `percent`, y is a share from 0 to 1.
    `merit` lists the variants, best first, and so decides which stand out. With
    `names_leaders`, so do the two that end highest in each panel. `highlight` names them outright.
    `references` are yardsticks, drawn broad and pale. `styles` is for lines that are no solvers.
    `ideal` adds y = x, and `same_axes` gives all panels the same axes.
    """
    present = dict.fromkeys(curves.variant.unique())
    variants = [v for v in dict.fromkeys([*merit, *present]) if v in present]
    rivals = [each for each in variants if each not in references]
    curves = _drawable(curves, log)
    named = are_named(curves, rivals, references, names_leaders, highlight)
    looks = {
        **(styles or line_styles(set(curves.variant[named]) - set(references), cast)),
        **dict.fromkeys(references, _REFERENCE),
    }
    are_points = not steps and curves.groupby(["title", "variant"]).size().max() <= _FEW_POINTS
    is_alone = len(variants) == 1 and styles is not None  # so its name says nothing
    drawstyle = "steps-post" if steps else "default"

    def draw(axes: Axes, panel: pd.DataFrame) -> None:
        log_scale(axes, log)
        lines = dict(list(panel.dropna(subset=["x", "y"]).groupby("variant", sort=False)))
        shown = [each for each in variants if each in lines and lines[each].named.iloc[0]]
        muted: Style = MUTED | ({"marker": "."} if are_points else {})
        for line in (line for variant, line in lines.items() if variant not in shown):
            axes.plot(line.x.to_numpy(), line.y.to_numpy(), drawstyle=drawstyle, **muted)
        for place, variant in enumerate(shown):
            # The better lies on top.
            layer = 2.1 if variant in references else 2.4 - 0.2 * place / len(shown)
            line, style = lines[variant], looks[variant] | {"zorder": layer}
            if are_points:
                _draw_points(axes, line, style)
            else:
                _draw_curve(axes, line, style, steps, phase=(place + 1) / (len(shown) + 1))
        ends = [
            (short_name(each), (lines[each].x.iloc[-1], lines[each].y.iloc[-1]), looks[each])
            for each in shown
        ]
        label_ends(axes, [] if is_alone else ends)
        x = np.unique((curves if same_axes else panel).x.dropna())
        if ideal:
            x = np.union1d(x, [1]) if len(x) == 1 else x  # one point makes no line
            axes.plot(x, x, **IDEAL, zorder=1.9)
        if are_points:
            axes.update_datalim([(each, 1) for each in x], updatey=False)  # those with no y too
            axes.autoscale_view()
            tick_each(axes, x)
        elif len(x) > 1:
            axes.set_xlim(x[0], x[-1])
        axes.set(xlabel=x_label, ylabel=y_label)
        if percent:
            axes.set_ylim(-0.02, 1.02)
            axes.yaxis.set_major_formatter(PercentFormatter(1))

    legend = {"ideal": IDEAL} if ideal else {}
    legend |= {"modelled": MODELLED} if "modelled" in curves and curves.modelled.any() else {}
    if "unsolved" in curves and curves.unsolved[named].any():
        legend["includes unsolved problems"] = _UNSOLVED | {
            "color": "0.2",
            "marker": _DAGGER_IN_KEY,
        }
    if not named.all():
        legend[f"other {'solvers' if highlight is None else 'lines'}, not named"] = MUTED
    return panels(curves.assign(named=named), draw, legend, share_y=same_axes)


def _drawable(curves: pd.DataFrame, log: str) -> pd.DataFrame:
    """Without the numbers that have no place on their axis."""
    columns = {}
    for name in {"x", "y", "low", "high"}.intersection(curves):
        values = curves[name].to_numpy(dtype=float)
        # An interval that reaches zero stays, and runs off the foot of a logarithmic axis.
        least = 0 if name in log else -np.inf
        columns[name] = np.where(np.isfinite(values) & (values > least), values, np.nan)
    return curves.assign(**columns).reset_index(drop=True)


def _draw_points(axes: Axes, line: pd.DataFrame, style: Style) -> None:
    axes.plot(line.x.to_numpy(), line.y.to_numpy(), **style)
    if "low" in line:
        # One line with gaps. Its caps tell apart the intervals that overlap.
        ends = np.column_stack([line.low, line.high, np.full(len(line), np.nan)])
        thin: Style = {"color": style["color"], "linewidth": 0.6, "marker": "_", "zorder": 2.05}
        axes.plot(line.x.to_numpy().repeat(3), ends.ravel(), **thin)
    if "unsolved" in line and len(unsolved := line[line.unsolved > 0]):
        axes.plot(unsolved.x.to_numpy(), unsolved.y.to_numpy(), **style | _UNSOLVED)
    _mark_modelled(axes, line, style)


def _mark_modelled(axes: Axes, line: pd.DataFrame, style: Style) -> None:
    if "modelled" in line and len(modelled := line[line.modelled]):
        axes.plot(modelled.x.to_numpy(), modelled.y.to_numpy(), **style | HOLLOW)


def _draw_curve(axes: Axes, line: pd.DataFrame, style: Style, steps: bool, phase: float) -> None:
    x, y = line.x.to_numpy(), line.y.to_numpy()
    if "low" in line and line.low.notna().any():
        band = {"color": style["color"], "alpha": 0.13, "linewidth": 0}
        axes.fill_between(x, line.low, line.high, step="post" if steps else None, **band)
    bare: Style = style | {"marker": "", "drawstyle": "steps-post" if steps else "default"}
    axes.plot(x, y, **bare)
    if steps:
        # Evenly along the axis, each line at its own places. The last marks the line's end.
        between = np.geomspace if axes.get_xscale() == "log" else np.linspace
        spots = between(x[0], x[-1], 100 * _MARKERS_ON_A_LINE)[round(99 * phase) :: 100]
        spots = np.append(spots.clip(x[0], x[-1]), x[-1])
        x, y = spots, y[np.searchsorted(x, spots, side="right") - 1]
    else:
        kept = np.linspace(0, len(x) - 1, _MARKERS_ON_A_LINE + 1).round().astype(int)
        x, y = x[kept], y[kept]
    marks: Style = style | {"linestyle": "", "clip_on": False, "in_layout": False}
    axes.plot(x, y, **marks)
    _mark_modelled(axes, line, style)
