"""When a benchmark problem counts as solved: once a trial is near its minimiser or its minimum.

Regions scale with D = Δ^(1/N). On GKLS, whose sides are 2 long, they are 2D, D and 2√N·D.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from globopt.errors import UnsuitableError
from globopt.native.compiler import kernel
from globopt.problems.base import Problem
from globopt.settings import Part


@dataclass(frozen=True, eq=False)
class Region:
    """A box or, if `is_round`, an ellipsoid with these half-axes."""

    centre: np.ndarray
    radii: np.ndarray
    is_round: bool = False
    judges_best: bool = False
    """Whether it must hold the best trial so far, which only the root of a tree knows."""

    def holds(self, point: np.ndarray) -> bool:
        return is_within(point, self.centre, self.radii, self.is_round)


@kernel
def is_within(x: Any, centre: Any, radii: Any, is_round: bool) -> bool:
    squares = 0.0
    for axis in range(len(x)):
        gap = abs(x[axis] - centre[axis])
        if gap > radii[axis]:
            return False
        if gap > 0:  # a fixed variable has no radius
            share = gap / radii[axis]
            squares += share * share
    return not is_round or squares <= 1


@dataclass(frozen=True)
class Threshold:
    """All points whose value is at most this."""

    value: float


Goal = Region | Threshold


class Target(Part):
    on: Literal["any", "best"] = "any"
    """Which trial is judged: any, or the best so far. For a value that comes to the same."""

    @abstractmethod
    def region(self, problem: Problem) -> Goal | None: ...

    def _around(self, centre: np.ndarray, radii: np.ndarray, *, is_round: bool = False) -> Region:
        return Region(centre, radii, is_round, judges_best=self.on == "best")

    def _centre_and_reach(self, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
        """The minimiser, and D times each side of the domain."""
        if problem.minimizer is None or problem.accuracy is None:
            other = "none" if problem.minimum is None else "value"
            raise UnsuitableError(
                f"target={self.name} needs a known minimiser: use target={other}."
            )
        sides = np.ptp(np.array(problem.bounds, dtype=float), axis=1)
        centre = np.array(problem.minimizer, dtype=float).reshape(sides.shape)
        return centre, sides * problem.accuracy ** (1 / len(sides))


class Box(Target):
    """Within D sides along every axis."""

    name = "box"
    revision = 1

    def region(self, problem: Problem) -> Region:
        return self._around(*self._centre_and_reach(problem))


class Tight(Target):
    """Within D half-sides along every axis."""

    name = "tight"
    revision = 1

    def region(self, problem: Problem) -> Region:
        centre, reach = self._centre_and_reach(problem)
        return self._around(centre, reach / 2)


class Ball(Target):
    """Within D diagonals: the rule as Barkalov et al. print it."""

    name = "ball"
    revision = 1

    def region(self, problem: Problem) -> Region:
        centre, reach = self._centre_and_reach(problem)
        return self._around(centre, np.full_like(reach, np.linalg.norm(reach)), is_round=True)


class Value(Target):
    """Within `absolute` plus `relative` of the minimum: for a problem with several minimisers."""

    name = "value"
    revision = 1
    absolute: Annotated[float, Field(ge=0)] = 1e-4
    relative: Annotated[float, Field(ge=0)] = 0.0

    def region(self, problem: Problem) -> Threshold:
        if problem.minimum is None:
            raise UnsuitableError("target=value needs a known minimum: use target=none.")
        return Threshold(self.threshold(float(problem.minimum)))

    def threshold(self, minimum: float) -> float:
        return minimum + self.absolute + self.relative * abs(minimum)


class NoTarget(Target):
    """The solver's own stop rule ends the run."""

    name = "none"
    revision = 1

    def region(self, problem: Problem) -> None:
        return None
