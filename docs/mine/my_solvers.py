"""A solver of each kind."""

from collections.abc import Callable

import numpy as np

Bounds = list[tuple[float, float]]


def compass(
    fun: Callable[[np.ndarray], float],
    bounds: Bounds,
    budget: int,
    seed: int,
    smallest_step: float = 1e-4,
) -> None:
    """Steps along the axes from one random start after another. globopt ends the loop."""
    random, (lower, upper) = np.random.default_rng(seed), np.transpose(bounds)
    moves = np.vstack([np.diag(upper - lower), np.diag(lower - upper)])
    while True:
        x, step = random.uniform(lower, upper), 0.25
        least = fun(x)
        while step >= smallest_step:
            neighbours = np.clip(x + step * moves, lower, upper)
            values = [fun(point) for point in neighbours]
            if min(values) < least:
                x, least = neighbours[np.argmin(values)], min(values)
            else:
                step /= 2


class Cloud:
    """Random points, of which a share fall near the best so far."""

    def __init__(self, bounds: Bounds, seed: int, share: float = 0.5) -> None:
        self.random, self.share = np.random.default_rng(seed), share
        self.lower, self.upper = np.transpose(bounds)
        self.best, self.least = (self.lower + self.upper) / 2, np.inf

    def ask(self, count: int) -> np.ndarray:
        anywhere = self.random.uniform(self.lower, self.upper, (count, len(self.best)))
        is_near = self.random.random((count, 1)) < self.share
        return np.where(is_near, self.best + 0.05 * (anywhere - self.best), anywhere)

    def tell(self, points: np.ndarray, values: np.ndarray) -> None:
        if values.min() < self.least:
            self.best, self.least = points[values.argmin()], values.min()
