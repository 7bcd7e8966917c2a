"""What all plots share: the style, a grid of panels with one legend, and the files."""

import io
import math
import threading
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter
from matplotlib.transforms import Bbox

Files = dict[str, bytes]
"""A plot's content by file suffix."""

IDEAL: dict[str, Any] = {"color": "0.55", "linewidth": 1}
PLAIN_NUMBERS = FuncFormatter(lambda value, _: f"{value:,.10g}")

# Matplotlib's style is global, and the web page draws from a thread for each visitor.
_ONE_AT_A_TIME = threading.Lock()
_PANEL_INCHES = (5.2, 3.8)
_STYLE = {**sns.axes_style("whitegrid"), "text.parse_math": False, "pdf.fonttype": 42}


def colours_of(names: Sequence[str]) -> dict[str, Any]:
    palette = sns.color_palette("colorblind" if len(names) <= 10 else "husl", len(names))
    return dict(zip(names, palette, strict=True))


def panels(
    frame: pd.DataFrame,
    draw: Callable[[Axes, pd.DataFrame], None],
    legend: dict[str, dict[str, Any]],
    kinds: Sequence[str] = ("png", "pdf"),
) -> Files:
    """A panel for each value in the column `title`."""
    groups = frame.groupby("title", sort=False)
    columns = min(len(groups), 2)
    rows = math.ceil(len(groups) / columns)
    layout = ConstrainedLayoutEngine()
    with _ONE_AT_A_TIME, matplotlib.rc_context(_STYLE):
        size = (_PANEL_INCHES[0] * columns, _PANEL_INCHES[1] * rows)
        figure = Figure(figsize=size, dpi=130, layout=layout)
        for place, (title, panel) in enumerate(groups, start=1):
            axes = figure.add_subplot(rows, columns, place)
            draw(axes, panel)
            axes.set_title(title)
        handles = [Patch(**s) if "hatch" in s else Line2D([], [], **s) for s in legend.values()]
        beside: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1, 0.5)}
        figure.legend(handles, list(legend), frameon=False, handlelength=3, **beside)
        # Laid out once for all the kinds: that takes longer than drawing.
        layout.execute(figure)
        figure.set_layout_engine(None)
        bounds = figure.get_tightbbox().padded(0.1)
        return {kind: _saved(figure, kind, bounds) for kind in kinds}


def _saved(figure: Figure, kind: str, bounds: Bbox) -> bytes:
    content = io.BytesIO()
    # No date in the PDF: the same results give the same files.
    metadata = {"CreationDate": None} if kind == "pdf" else {}
    figure.savefig(content, format=kind, dpi="figure", bbox_inches=bounds, metadata=metadata)
    return content.getvalue()
