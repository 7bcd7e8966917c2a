"""How densely to sample round a value: w(u) = (u + 0.05)^−1.5 + 0.5 u^−0.9.

The quantile u is the volume of all the cells whose values are no higher, so a weight depends on
the order of the values alone. The first term is bounded. The second is not, but a power below 1
still lets volume times weight fall as a cell shrinks.
"""

import math

import numpy as np

from globopt.native.arrays import Vector
from globopt.native.compiler import kernel
from globopt.native.struct import Struct

_LEANING_OFFSET, _LEANING_POWER = 0.05, 1.5
_ZOOM_FACTOR, _ZOOM_POWER = 0.5, 0.9


class Weights(Struct):
    """A table of log w, which Python renews now and then."""

    has_leaning: bool
    has_zoom: bool
    values: Vector  # in rising order
    logarithms: Vector

    def tabulate(self, values: np.ndarray, volumes: np.ndarray) -> None:
        """From all the cells, in rising order of value."""
        u = np.cumsum(volumes)[np.searchsorted(values, values, side="right") - 1]
        leaning = (u + _LEANING_OFFSET) ** -_LEANING_POWER if self.has_leaning else np.ones(len(u))
        zoom = _ZOOM_FACTOR / u**_ZOOM_POWER if self.has_zoom else 0.0
        self.values, self.logarithms = values, np.log(leaning + zoom)


@kernel
def log_weight(weights: Weights, value: float) -> float:
    """That of the next value up in the table. A value that is not yet told counts as the last."""
    values = weights.values
    low, high = 0, len(values) - 1
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < value or math.isnan(value):
            low = middle + 1
        else:
            high = middle
    return weights.logarithms[low]
