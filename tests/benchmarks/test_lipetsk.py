import numpy as np
import pytest
from mpmath import iv

import globopt
from globopt.problems.lipetsk import Lipetsk
from tests.support.searches import benchmark_run

POINTS = 10**6
IN_NUMPY = {
    "x^2 + 2xy + 3y^2 + 2x": lambda x, y: x**2 + 2 * x * y + 3 * y**2 + 2 * x,
    "sin(x+y) - cos(x-y)": lambda x, y: np.sin(x + y) - np.cos(x - y),
}


@pytest.mark.parametrize("text", IN_NUMPY)
def test_monte_carlo_against_numpy(time_ratio, target, text):
    ratio = time_ratio(
        lambda: globopt.minimize(text, "-5:5", "monte_carlo", points=POINTS),
        lambda: IN_NUMPY[text](*np.random.default_rng(0).uniform(-5, 5, (2, POINTS))).argmin(),
        rounds=15,
    )
    target(f"NumPy's time over monte_carlo's, {text}", ratio, at_least=1)


def test_boxes_against_mpmath(time_ratio, target):
    """Our whole search, against mpmath on what one box needs: f on it and at its middle, and the
    first and second derivatives, with the four sines and cosines that they share."""
    boxes = 200

    def by_mpmath():
        x, y, middle = iv.mpf([0.1, 0.2]), iv.mpf([0.3, 0.5]), iv.mpf(0.15)
        for _ in range(boxes):
            a, b, c, d = iv.sin(x + y), iv.cos(x + y), iv.sin(x - y), iv.cos(x - y)
            at_middle = iv.sin(middle + middle) - iv.cos(middle - middle)
            _ = a - d, d - a, at_middle + (b + c) * (x - middle) + (b - c) * (y - middle)

    def search():
        options = {"midpoint": False, "monotonicity": False, "convexity": False, "budget": 50_001}
        return benchmark_run(Lipetsk(only=4).instance(1), method="interval", **options)

    examined = search().proof.figures["boxes_examined"]
    ratio = time_ratio(search, by_mpmath) * examined / boxes
    target("mpmath.iv's time a box over that of interval", ratio, at_least=30)
