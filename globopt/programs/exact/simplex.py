"""The simplex method in rational numbers. From a good basis it has no pivot to make.

A vertex is given by n nonbasic activities, each at one of its bounds or, if it has none, at zero.
While any basic one violates its bounds (phase 1), the objective is the sum of the violations.
"""

import math
from contextlib import suppress
from typing import Any

import numpy as np
from gmpy2 import mpq

from globopt.programs.exact.certificates import Certificate, FarkasCertificate, Optimum, Ray
from globopt.programs.exact.dixon import SingularError
from globopt.programs.exact.equations import SparseSystem
from globopt.programs.exact.operation_limit import OperationLimit
from globopt.programs.exact.rational import RationalProgram, Vector
from globopt.programs.highs_model import Basis

# After this many degenerate pivots in a row, Bland's rule takes over, which cannot cycle.
_MOST_DEGENERATE_PIVOTS = 30
_ZERO = mpq(0)


class Simplex:
    def __init__(self, program: RationalProgram, units: np.ndarray, limit: OperationLimit) -> None:
        """`units` has the scale of each activity."""
        self._program, self._limit = program, limit
        self._units = [mpq(unit) for unit in units.tolist()]

    def solve(self, start: Basis | None) -> Certificate:
        program, n = self._program, self._program.n
        crossed_bounds = FarkasCertificate([_ZERO] * len(program.rows.numerators))
        if crossed_bounds.holds_for(program):
            return crossed_bounds
        self._begin(start)
        if start and start.excesses is not None:
            # These weights also cover rows exactly at their bounds, which would take many pivots.
            signs = [0] * n + start.excesses.tolist()
            weights = [sign / unit for sign, unit in zip(signs, self._units, strict=True)]
            proposed = FarkasCertificate(self._reduced_costs(weights)[n:])
            if proposed.holds_for(program):
                return proposed
        return self._pivot_to_the_end(favoured=self._entering_for_ray(start))

    def _pivot_to_the_end(self, favoured: int) -> Certificate:
        n, degenerate_pivots = self._program.n, 0
        activities = self._activities(self._nonbasic)
        while True:
            weights = self._weights_of_violations(activities)
            is_feasible = not any(weights)
            objective = self._program.costs + weights[n:] if is_feasible else weights
            reduced_costs = self._reduced_costs(objective)
            gains = {
                k: abs(reduced_costs[k]) * self._units[k]
                for k in self._nonbasic
                if self._can_improve(k, reduced_costs)
            }
            if not gains:
                point, multipliers = activities[:n], reduced_costs[n:]
                if is_feasible:
                    return Optimum(point, multipliers)
                return FarkasCertificate(multipliers)
            steepest = favoured if favoured in gains else max(gains, key=gains.__getitem__)
            entering = min(gains) if degenerate_pivots > _MOST_DEGENERATE_PIVOTS else steepest
            sign = mpq(-1 if reduced_costs[entering] > 0 else 1)
            rates = self._activities(dict.fromkeys(self._nonbasic, _ZERO) | {entering: sign})
            if not (stops := self._ratio_test(activities, rates)):
                return Ray(activities[:n], rates[:n])
            step, leaving, bound = min(stops)
            degenerate_pivots = 0 if step else degenerate_pivots + 1
            activities = [old + step * rate for old, rate in zip(activities, rates, strict=True)]
            staying = {k: at for k, at in self._nonbasic.items() if k != entering}
            self._set_nonbasic(staying | {leaving: bound})

    def _begin(self, start: Basis | None) -> None:
        n = self._program.n
        if start and (~start.is_basic).sum() == n:
            nonbasic = np.flatnonzero(~start.is_basic).tolist()
            bounds = {k: self._bound(k, is_upper=start.is_at_upper[k]) for k in nonbasic}
            with suppress(SingularError):
                return self._set_nonbasic(bounds)
        return self._set_nonbasic({k: self._bound(k, is_upper=False) for k in range(n)})

    def _entering_for_ray(self, start: Basis | None) -> int:
        """The nonbasic activity that changes most along a proposed ray."""
        if start is None or start.ray is None or not np.isfinite(start.ray).all():
            return -1
        rates = self._program.activities([mpq(rate) for rate in start.ray.tolist()])
        return max(self._nonbasic, key=lambda k: abs(rates[k]) / self._units[k])

    def _bound(self, k: int, *, is_upper: bool) -> Any:
        bounds = [self._program.lower[k], self._program.upper[k]][:: -1 if is_upper else 1]
        return next((bound for bound in bounds if abs(bound) != math.inf), _ZERO)

    def _set_nonbasic(self, nonbasic: dict[int, Any]) -> None:
        n, rows = self._program.n, self._program.rows.numerators
        self._nonbasic, self._tight = nonbasic, [k - n for k in nonbasic if k >= n]
        self._basic = [k for k in range(n) if k not in nonbasic]
        places = {column: place for place, column in enumerate(self._basic)}
        system = [{places[j]: a for j, a in rows[i].items() if j in places} for i in self._tight]
        self._system = SparseSystem(system, self._limit)

    def _activities(self, nonbasic: dict[int, Any]) -> Vector:
        """All the activities, given the nonbasic ones."""
        n, rows = self._program.n, self._program.rows
        x = [nonbasic.get(k, _ZERO) for k in range(n)]
        so_far = rows @ x
        sides = [(nonbasic[n + i] - so_far[i]) * rows.denominators[i] for i in self._tight]
        for k, value in zip(self._basic, self._system.solve(sides), strict=True):
            x[k] = value
        return self._program.activities(x)

    def _reduced_costs(self, weights: Vector) -> Vector:
        """The slope of weights·activities along each nonbasic activity."""
        program = self._program
        costs, multipliers = weights[: program.n], [-weight for weight in weights[program.n :]]
        left = program.reduced_costs(costs, multipliers)
        found = self._system.solve([left[k] for k in self._basic], is_transposed=True)
        for i, multiplier in zip(self._tight, found, strict=True):
            multipliers[i] = multiplier * program.rows.denominators[i]
        return program.reduced_costs(costs, multipliers)

    def _weights_of_violations(self, activities: Vector) -> Vector:
        table = zip(activities, self._program.lower, self._program.upper, self._units, strict=True)
        return [
            ((activity > upper) - (activity < lower)) / unit
            for activity, lower, upper, unit in table
        ]

    def _can_improve(self, k: int, reduced_costs: Vector) -> bool:
        towards = self._program.lower if reduced_costs[k] > 0 else self._program.upper
        return bool(reduced_costs[k] and self._nonbasic[k] != towards[k])

    def _ratio_test(self, activities: Vector, rates: Vector) -> list[tuple[Any, int, Any]]:
        """For each activity that reaches a bound: the step length, its number, and the bound."""
        stops = []
        for k, (activity, rate) in enumerate(zip(activities, rates, strict=True)):
            lower, upper = self._program.lower[k], self._program.upper[k]
            if rate > 0 and activity <= upper:
                bound = lower if activity < lower else upper
            elif rate < 0 and activity >= lower:
                bound = upper if activity > upper else lower
            else:
                continue
            if abs(bound) != math.inf:
                stops.append(((bound - activity) / rate, k, bound))
        return stops
