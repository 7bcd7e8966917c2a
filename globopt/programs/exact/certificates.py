"""What proves each status. All else in this package only looks for a certificate."""

import math
from typing import Any, NamedTuple

from gmpy2 import mpq

from globopt.programs.exact.rational import RationalProgram, Vector


class Optimum(NamedTuple):
    point: Vector
    multipliers: Vector

    def holds_for(self, program: RationalProgram) -> bool:
        bound = _dual_bound(program, program.costs, self.multipliers)
        return _is_feasible(program, self.point) and bound == dot(program.costs, self.point)


class FarkasCertificate(NamedTuple):
    """A weighted sum of the constraints that reduces to 0 > 0."""

    multipliers: Vector

    def holds_for(self, program: RationalProgram) -> bool:
        has_crossed_sides = any(a > b for a, b in zip(program.lower, program.upper, strict=True))
        return has_crossed_sides or _dual_bound(program, [mpq(0)] * program.n, self.multipliers) > 0


class Ray(NamedTuple):
    point: Vector
    direction: Vector

    def holds_for(self, program: RationalProgram) -> bool:
        rates = zip(program.activities(self.direction), program.lower, program.upper, strict=True)
        return (
            _is_feasible(program, self.point)
            and dot(program.costs, self.direction) < 0
            and all(abs(up if rate > 0 else low) == math.inf for rate, low, up in rates if rate)
        )


Certificate = Optimum | FarkasCertificate | Ray


def dot(first: Vector, second: Vector) -> Any:
    return sum((a * b for a, b in zip(first, second, strict=True)), mpq(0))


def _is_feasible(program: RationalProgram, point: Vector) -> bool:
    activities = zip(program.lower, program.activities(point), program.upper, strict=True)
    return all(lower <= activity <= upper for lower, activity, upper in activities)


def _dual_bound(program: RationalProgram, costs: Vector, multipliers: Vector) -> Any:
    """A lower bound on costs·x at every feasible point, whatever the multipliers are."""
    reduced_costs = program.reduced_costs(costs, multipliers)
    sides = [
        lower if cost > 0 else upper if cost < 0 else 0
        for cost, lower, upper in zip(reduced_costs, program.lower, program.upper, strict=True)
    ]
    return -math.inf if math.inf in map(abs, sides) else dot(reduced_costs, sides)
