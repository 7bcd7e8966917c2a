"""Round, readable ticks on axes of any span."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, LogLocator, MaxNLocator, NullLocator

_MOST_TICKS, _LETTERS_ACROSS_AXIS = 7, 34
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class _RoundTicks(LogLocator):
    """Powers of ten. A narrow axis gets 2 and 5 too, and a narrower one even steps."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = sorted([vmin, vmax])
        if not 0 < low < high < math.inf:
            return []
        powers = range(math.floor(math.log10(low)), min(math.floor(math.log10(high)) + 2, 309))
        stride = math.ceil(math.log10(high) / _MOST_TICKS - math.log10(low) / _MOST_TICKS) or 1
        for leads in ([1], [1, 3], [1, 2, 5]):
            ticks = [float(f"{lead}e{k}") for k in powers if k % stride == 0 for lead in leads]
            ticks = [tick for tick in ticks if low <= tick * (1 + 1e-9) and tick <= high * 1.0001]
            if len(ticks) >= 3:
                return ticks
        even = np.asarray(MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(low, high))
        return list(even[even > 0])


class RoundNumbers(Formatter):
    """Written out, or all as powers of ten if any would be long."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        if all(value == 0 or 1e-3 <= abs(value) < 1e5 for value in values):
            return [f"{value:,.10g}".replace("-", "\N{MINUS SIGN}") for value in values]
        return [_as_power(value) if value else "0" for value in values]


def log_scale(axes: Axes, which: str) -> None:
    """Make the axes that `which` names logarithmic, as in "x" or "xy"."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = axes.xaxis if name == "x" else axes.yaxis
        axis.set_major_locator(_RoundTicks())
        axis.set_major_formatter(RoundNumbers())
        axis.set_minor_locator(NullLocator())


def tick_each(axes: Axes, x: np.ndarray) -> None:
    """A tick at each of a few ascending x, unless their labels would touch."""
    labels = RoundNumbers().format_ticks(list(x))
    places = np.log(x) if axes.get_xscale() == "log" else x
    widths = np.array([len(label) + 1 for label in labels]) / _LETTERS_ACROSS_AXIS
    if len(x) and (np.diff(places) >= (widths[1:] + widths[:-1]) / 2 * np.ptp(places)).all():
        axes.set_xticks(x, labels)


def roundest(low: float, high: float) -> tuple[float, float]:
    """The number from `low` to `high` with the coarsest last digit, and that digit's worth."""
    if low <= 0 <= high:
        return 0.0, math.inf
    top = math.floor(math.log10(max(abs(low), abs(high))))
    for exponent in range(top, max(top - 12, -300), -1):
        for lead in (5, 2, 1):
            step = lead * 10.0**exponent
            number = float(f"{round((low / 2 + high / 2) / step) * lead}e{exponent}")
            if low <= number <= high:
                return number, step
    return low, 0.0


def _as_power(value: float) -> str:
    digits, exponent = f"{value:.9e}".split("e")
    digits = digits.rstrip("0").rstrip(".").replace("-", "\N{MINUS SIGN}")
    power = f"10{str(int(exponent)).translate(_RAISED)}"
    return power if digits == "1" else f"{digits}\N{MULTIPLICATION SIGN}{power}"
