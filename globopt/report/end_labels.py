"""Names at the ends of lines, in a column to the right of the panel, clear of each other."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import offset_copy
from scipy.optimize import isotonic_regression

_FONT_POINTS, _LINE_POINTS, _GAP_POINTS = 7, 7.5, 1.5
_LEADER_POINTS, _KEY_POINTS, _TEXT_POINTS, _OVERHANG_POINTS = 9, 17, 13, 3
_LETTERS_IN_A_LINE = 19


class EndLabel(Text):
    """A thin leader ties it to the line's end. A sample of the line, `key` points long, follows."""

    def __init__(
        self, axes: Axes, name: str, end: tuple[float, float], style: dict[str, Any], key: float
    ) -> None:
        darker: Any = tuple(
            0.8 * share for share in to_rgb(style["color"])
        )  # as text, to be legible
        beside = offset_copy(axes.transAxes, axes.figure, _TEXT_POINTS + key, units="points")  # type: ignore[arg-type]
        super().__init__(1, 0.5, _wrapped(name), color=darker, fontsize=_FONT_POINTS)
        self.set(va="center", linespacing=1, transform=beside, clip_on=False)
        self.end, self.style, self.key = end, style, key
        self.points = _LINE_POINTS * (self.get_text().count("\n") + 1) + _GAP_POINTS


def label_ends(
    axes: Axes, lines: Sequence[tuple[str, tuple[float, float], dict[str, Any]]]
) -> None:
    """Each line is a name, the point where it ends and a style."""
    # Lines that share a colour or a marker, as a solver's do, need their dashes shown.
    are_distinct = all(
        len({style.get(part) for _, _, style in lines}) == len(lines)
        for part in ("color", "marker")
    )
    for name, end, style in lines:
        if name:
            axes.add_artist(EndLabel(axes, name, end, style, 0 if are_distinct else _KEY_POINTS))


def inches_for_labels(axes: Axes) -> float:
    return sum(label.points for label in _labels(axes)) / 72


def spread_labels(axes: Axes) -> None:
    """Once the panel has its size, move the labels as little as keeps them apart."""
    if not (labels := _labels(axes)):
        return
    width, height = np.array(axes.bbox.size) * 72 / axes.figure.dpi
    axes.get_ylim()  # settles the limits
    to_panel = axes.transData + axes.transAxes.inverted()
    reaches, ends = to_panel.transform([label.end for label in labels]).clip(0, 1).T
    order = np.lexsort([-np.arange(len(labels)), ends])  # of equals, the first goes on top
    sizes = np.array([labels[k].points for k in order]) / height
    for k, place in zip(order, apart(ends[order], sizes, _OVERHANG_POINTS / height), strict=True):
        label = labels[k]
        label.set_y(place)
        bend, tip, key_end = 1 + (_LEADER_POINTS + np.array([-2, 0, label.key])) / width
        leader = {"color": label.style["color"], "linewidth": 0.4, "alpha": 0.6, "zorder": 1.8}
        x, y = [reaches[k], 1 + 2 / width, bend, tip], [ends[k], ends[k], place, place]
        _add_line(axes, x, y, leader)
        # A marker here could pass for data, so it stands only where the leader is not enough.
        if label.key or reaches[k] <= 0.9:
            _add_line(axes, [tip, key_end], [place, place], label.style | {"markevery": [1]})


def _add_line(axes: Axes, x: list[float], y: list[float], style: dict[str, Any]) -> None:
    line = Line2D(x, y, transform=axes.transAxes, **style)
    axes.add_artist(line).set(clip_on=False, in_layout=False)


def apart(wanted: np.ndarray, sizes: np.ndarray, overhang: float = 0) -> np.ndarray:
    """The middles nearest to the ascending `wanted` ones at which labels fit between 0 and 1."""
    stacked = np.cumsum(sizes) - sizes / 2
    # Less the labels below it, each place need only be no lower than the one before.
    slack = isotonic_regression(wanted - stacked).x
    return np.asarray(stacked + np.minimum(slack, 1 + overhang - sizes.sum()).clip(-overhang))


def _labels(axes: Axes) -> list[EndLabel]:
    return [text for text in axes.texts if isinstance(text, EndLabel)]


def _wrapped(name: str) -> str:
    """Broken at spaces and after underscores, or else after an equals sign."""
    lines = [""]
    some = f"[^ _]{{1,{_LETTERS_IN_A_LINE}}}"
    for piece in re.findall(rf"{some}(?:[ _]|$)|{some}=|{some}|_", " ".join(name.split())):
        if lines[-1] and len(lines[-1] + piece.rstrip()) > _LETTERS_IN_A_LINE:
            lines.append("")
        lines[-1] += piece
    return "\n".join(line.rstrip() for line in lines)
