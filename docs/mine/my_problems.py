"""A problem set."""

from functools import partial

import numpy as np

from globopt.problems import Problem


def _ripple(centre: np.ndarray, x: np.ndarray) -> float:
    return float(np.sum((x - centre) ** 2 + 1 - np.cos(6 * (x - centre))))


def ripples(dimension: int = 2) -> list[Problem]:
    centres = np.random.default_rng(0).uniform(-2, 2, (20, dimension))
    bounds = [(-3.0, 3.0)] * dimension
    return [Problem(partial(_ripple, at), bounds, minimizer=at, minimum=0.0) for at in centres]
