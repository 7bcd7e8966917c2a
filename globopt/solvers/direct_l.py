"""DIRECT-l, the locally biased DIRECT of Gablonsky and Kelley."""

import numpy as np

from globopt.solvers.direct import Direct


class DirectL(Direct):
    """A box's size is half its longest side, and one box of each size is divided."""

    name = "direct_l"
    revision = 1
    divides_ties = False

    def size(self, sides: np.ndarray) -> float:
        return float(sides.max() / 2)
