"""Where the basins of one GKLS problem lie, how wide they are and how deep."""

from dataclasses import dataclass

import numpy as np

from globopt.problems.gkls_generator.stream import Stream

PRECISION = 1e-10
_PI = 3.14159265  # as in the original; the true value gives other problems
VERTEX, GLOBAL = 0, 1


@dataclass(frozen=True, eq=False)
class Landscape:
    """Row 0 is the paraboloid's vertex T, row 1 the global minimiser, the rest local ones."""

    minimizers: np.ndarray
    radii: np.ndarray
    values: np.ndarray
    curvature: float
    """δ, the second derivative at each minimiser of kind D2."""


def generate(
    number: int, dimension: int, minima: int, distance: float, radius: float, minimum: float
) -> Landscape:
    stream = Stream(number - 1 + 100 * (minima - 1) + 10**6 * dimension)
    vertex = 2 * stream.next_block()[:dimension] - 1
    block = stream.next_block()
    points = [vertex, _global_minimizer(vertex, distance, block)]
    curvature = 10 * block[dimension - 1]
    while len(points) < minima:
        block = stream.next_block()
        candidate = 2 * block[:dimension] - 1
        if np.linalg.norm(candidate - points[GLOBAL]) >= 2 * radius - PRECISION:
            points.append(candidate)

    minimizers = np.array(points)
    gaps = np.linalg.norm(minimizers[:, None] - minimizers, axis=2)
    radii = _radii(gaps, radius)
    rims = (radii[2:] - gaps[VERTEX, 2:]) ** 2  # the paraboloid's least value on each rim
    shares = block[dimension : dimension + minima - 2]
    depths = np.minimum((1 + shares) * radii[2:], shares * (rims - minimum))
    return Landscape(minimizers, radii, np.array([0, minimum, *(rims - depths)]), curvature)


def _global_minimizer(vertex: np.ndarray, distance: float, block: np.ndarray) -> np.ndarray:
    angles = 2 * _PI * block[: len(vertex) - 1]
    angles[0] /= 2
    offset = distance * np.append(np.cos(angles), 1) * np.append(1, np.cumprod(np.sin(angles)))
    inside = np.abs(vertex + offset) < 1 - PRECISION
    return np.asarray(np.where(inside, vertex + offset, vertex - offset))


def _radii(gaps: np.ndarray, global_radius: float) -> np.ndarray:
    """As wide as the basins can be without touching."""
    gaps = gaps + np.diag(np.full(len(gaps), np.inf))
    radii: np.ndarray = gaps.min(axis=1) / 2
    radii[GLOBAL] = global_radius
    radii[2:] = np.minimum(radii[2:], gaps[GLOBAL, 2:] - global_radius - PRECISION)
    others = [VERTEX, *range(2, len(gaps))]
    for basin in others:
        room = (gaps[basin] - radii).min()
        if room > radii[basin] + PRECISION:
            radii[basin] = room
    radii[others] *= 0.99
    return radii
