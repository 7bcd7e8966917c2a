"""What all plots share: the page, a grid of panels, and the files."""

import io
import math
import textwrap
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import matplotlib
import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from globopt.report.end_labels import inches_for_labels, spread_labels

Files = dict[str, bytes]
"""A plot's content by file suffix."""

# One panel fills a journal's column, and two fill its page, with no scaling.
_PANEL_WIDTH, _PANEL_HEIGHT = 3.5, 2.2
_INCHES_AROUND_AXES, _LEGEND_ROW_INCHES = 0.65, 0.16
_LETTERS_ACROSS_PANEL = 56
# Matplotlib's style is global, and the web page draws from a thread for each visitor.
_ONE_AT_A_TIME = threading.RLock()
_WHEN_SAVED: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "text.parse_math": False}
_STYLE: dict[Any, Any] = {
    **_WHEN_SAVED,
    **{"font.size": 8, "axes.titlesize": 8, "axes.titlelocation": "left", "axes.titlepad": 5},
    **{"xtick.labelsize": 7, "ytick.labelsize": 7, "legend.fontsize": 7},
    **{"xtick.major.size": 2.5, "ytick.major.size": 2.5},
    **{"xtick.major.width": 0.6, "ytick.major.width": 0.6, "axes.linewidth": 0.6},
    **{"axes.spines.top": False, "axes.spines.right": False, "axes.axisbelow": True},
    **{"axes.grid": True, "grid.color": "0.92", "grid.linewidth": 0.5},
    **{"lines.linewidth": 1.2, "lines.markersize": 3.5, "lines.markeredgewidth": 0.7},
    # Given, since finding the title's height measures every tick once more.
    "axes.titley": 1.0,
}


class _Plot(Figure):
    """A figure that needs neither pyplot nor the caller's settings to come out right."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with _ONE_AT_A_TIME, matplotlib.rc_context(_WHEN_SAVED):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """A notebook knows how to show a figure only once pyplot has been used."""
        return files_of(self, ["png"])["png"]


def panels(
    frame: pd.DataFrame,
    draw: Callable[[Axes, pd.DataFrame], None],
    legend: Mapping[str, dict[str, Any]] | None = None,
    *,
    height: float = _PANEL_HEIGHT,
    share_y: bool = False,
) -> Figure:
    """A panel for each value in the column `title`, and a legend below them.

    A lone panel bears no title. That is the figure's `get_label()`, for a caption.
    """
    groups = frame.groupby("title", sort=False)
    if not len(groups):
        raise ValueError("There is nothing to plot: the frame has no rows.")
    columns = min(len(groups), 2)
    rows = math.ceil(len(groups) / columns)
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _STYLE]):
        layout = ConstrainedLayoutEngine()
        figure = _Plot(dpi=200, layout=layout)
        grid = figure.add_gridspec(rows, columns)
        drawn: list[Axes] = []
        for place, (title, panel) in enumerate(groups):
            shared = drawn[0] if share_y and drawn else None
            drawn.append(axes := figure.add_subplot(grid[place], sharey=shared))
            draw(axes, panel)
            if len(groups) > 1:
                axes.set_title(textwrap.fill(f"({_letter(place)}) {title}", 44))
            else:
                figure.set_label(str(title))
        height = max(height, max(map(inches_for_labels, drawn)) + _INCHES_AROUND_AXES)
        for axes in drawn:
            axes.set_ylabel(textwrap.fill(axes.get_ylabel(), int(12 * height)))
            axes.set_xlabel(textwrap.fill(axes.get_xlabel(), 36))
        below = _add_legend(figure, legend, columns) if legend else 0
        figure.set_size_inches(_PANEL_WIDTH * columns, height * rows + below)
        # Laid out once, and not for each file: that takes longer than drawing.
        layout.execute(figure)
        figure.set_layout_engine(None)
        for axes in drawn:
            spread_labels(axes)
    return figure


def files_of(figure: Figure, kinds: Sequence[str] = ("png", "pdf")) -> Files:
    """The same figure gives the same bytes, whatever the date and the user's settings."""
    files = {}
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", {"svg.hashsalt": "globopt"}]):
        for kind in kinds:
            content = io.BytesIO()
            metadata = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind)
            figure.savefig(content, format=kind, metadata=metadata)
            files[kind] = content.getvalue()
    return files


def _letter(place: int) -> str:
    return chr(ord("a") + place % 26) * (place // 26 + 1)


def _add_legend(figure: Figure, legend: Mapping[str, dict[str, Any]], columns: int) -> float:
    """Gives its height in inches."""
    room = _LETTERS_ACROSS_PANEL * columns
    labels = [textwrap.fill(label, room - 8) for label in legend]
    rows = math.ceil(len(labels) / max(1, room // (max(map(len, labels)) + 8)))
    rows = 1 if sum(len(label) + 8 for label in labels) <= room else rows
    handles = [Patch(**s) if "facecolor" in s else Line2D([], [], **s) for s in legend.values()]
    across = math.ceil(len(labels) / rows)
    figure.legend(
        handles, labels, loc="outside lower center", ncols=across, frameon=False, borderpad=0
    )
    return _LEGEND_ROW_INCHES * (rows + "".join(labels).count("\n"))
