"""When a benchmark problem counts as solved: at the first trial near its minimiser.

The sizes scale with D = Δ^(1/N). On GKLS, whose sides are 2 long, they are 2D, D and 2√N·D.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from globopt.errors import UnsuitableError
from globopt.problems.base import Problem
from globopt.settings import Part


@dataclass(frozen=True, eq=False)
class Region:
    """A box or, if `is_round`, an ellipsoid with these half-axes."""

    centre: np.ndarray
    radii: np.ndarray
    is_round: bool = False


class Target(Part):
    @abstractmethod
    def region(self, problem: Problem) -> Region | None: ...

    def _centre_and_reach(self, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
        """The minimiser, and D times each side of the domain."""
        if problem.minimizer is None or problem.accuracy is None:
            raise UnsuitableError(f"target={self.name} needs a known minimiser: use target=none.")
        sides = np.ptp(np.array(problem.bounds, dtype=float), axis=1)
        centre = np.array(problem.minimizer, dtype=float).reshape(sides.shape)
        return centre, sides * problem.accuracy ** (1 / len(sides))


class Box(Target):
    """Within D sides along every axis."""

    name = "box"

    def region(self, problem: Problem) -> Region:
        return Region(*self._centre_and_reach(problem))


class Tight(Target):
    """Within D half-sides along every axis."""

    name = "tight"

    def region(self, problem: Problem) -> Region:
        centre, reach = self._centre_and_reach(problem)
        return Region(centre, reach / 2)


class Ball(Target):
    """Within D diagonals: the rule as Barkalov et al. print it."""

    name = "ball"

    def region(self, problem: Problem) -> Region:
        centre, reach = self._centre_and_reach(problem)
        return Region(centre, np.full_like(reach, np.linalg.norm(reach)), is_round=True)


class NoTarget(Target):
    """The solver's own stop rule ends the run."""

    name = "none"

    def region(self, problem: Problem) -> None:
        return None
