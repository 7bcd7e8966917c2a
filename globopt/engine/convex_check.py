"""A solver's answer on a convex program, checked against the program's functions.

They are known at points only, so all of this rests on their being convex.
"""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from globopt.programs.convex import ConvexProgram, Oracle
from globopt.programs.exact.proof import prove
from globopt.solver_api.program_solver import ProgramSolver, Solution
from globopt.solver_api.status import Status

_LEAST_CUTS, _CUTS_PER_VARIABLE = 300, 30
# A ray is followed from 1e30 to 1e150, whose square is still a float.
_DISTANCES = [10**power for power in range(30, 151, 10)]
_PROBES = [10.0**power for power in range(0, 151, 2)]
# A direction found within a ball has some noise in the components that should be zero.
_NOISES = (0, 1e-12, 1e-6, 1e-2)


class ConvexCheck:
    def __init__(self, program: ConvexProgram, solver: ProgramSolver) -> None:
        self._program, self._solver = program, solver
        self._cuts: dict[tuple[Any, ...], Any] = {}
        """The side of each slope·x ≤ side that a violated constraint implies, the latest last."""
        self._most_cuts = max(_LEAST_CUTS, _CUTS_PER_VARIABLE * len(program.bounds))
        constraints = tuple(partial(self._recording_cuts, each) for each in program.constraints)
        self.watched = replace(program, constraints=constraints)
        """The program to give the solver: its constraints record the cuts that they imply."""

    def __call__(self, answer: Solution) -> Solution:
        unproved = replace(answer, status=Status.ROUNDING, bound=-math.inf)
        if not (answer.value < math.inf and answer.violation <= 0) and self._cuts_contradict():
            is_corrected = answer.status != Status.INFEASIBLE
            return replace(
                unproved, status=Status.INFEASIBLE, value=math.nan, is_corrected=is_corrected
            )
        if not (answer.value < math.inf and self._is_feasible(answer.point)):
            return replace(unproved, value=math.nan)
        if answer.status == Status.UNBOUNDED:
            rays = (self._direction(answer.point, noise) for noise in _NOISES)
            ray = next((ray for ray in rays if self._falls_along(answer.point, ray)), None)
            return unproved if ray is None else replace(answer, ray=ray)
        if answer.status == Status.OPTIMAL and self._is_beaten(answer.point):
            return replace(unproved, remark="A better point lies far away: try a larger radius.")
        return answer if answer.status == Status.OPTIMAL else unproved

    def _recording_cuts(self, constraint: Oracle, x: np.ndarray) -> Any:
        point = x.copy()
        output = constraint(x)
        try:
            value, slope = self._read(output)
            if value > 0:
                self._note_cut(point.astype(float), value, slope)
        except (TypeError, ValueError, OverflowError):
            pass  # the solver says what is wrong with it
        return output

    def _note_cut(self, x: np.ndarray, value: float, slope: np.ndarray) -> None:
        rounding = (len(x) + 2) * 2.0**-52 * (abs(slope) @ abs(x) + value)
        side, key = slope @ x - value + rounding, tuple(slope.tolist())
        if math.isfinite(side):
            self._cuts[key] = min(side, self._cuts.pop(key, side))
        if len(self._cuts) > self._most_cuts:
            del self._cuts[next(iter(self._cuts))]

    def _cuts_contradict(self) -> bool:
        if not self._cuts:
            return False
        rows, sides = np.array(list(self._cuts)), np.array(list(self._cuts.values()))
        unlimited = np.full(len(sides), -math.inf)
        outer = replace(self._program.domain, rows=rows, row_lower=unlimited, row_upper=sides)
        return prove(outer).status == "infeasible"

    def _is_feasible(self, point: np.ndarray) -> bool:
        tolerance = self._solver.tolerance
        outputs = (self._evaluate(each, point) for each in self._program.constraints)
        return all(value <= tolerance * Fraction(abs(slope).max()) for value, slope in outputs)

    def _is_beaten(self, point: np.ndarray) -> bool:
        """Whether a point straight downhill or along an axis is better, beyond any ball too."""
        program, start = self._program, point.astype(float)
        value, slope = self._evaluate(program.objective, point)
        margin = 10 * max(float(self._solver.tolerance), 2.0**-52) * max(1, abs(value))
        axes = np.eye(len(point))
        for direction in (-slope / (abs(slope).max() or 1), *axes, *-axes):
            for distance in _PROBES:
                probe = start + distance * direction
                try:
                    if any(self._evaluate(each, probe)[0] > 0 for each in program.constraints):
                        break
                    gain = value - self._evaluate(program.objective, probe)[0]
                except (ArithmeticError, ValueError):
                    break
                if gain > margin:
                    return True
                if not gain >= 0:
                    break
        return False

    def _direction(self, point: np.ndarray, noise: float) -> np.ndarray:
        domain, ray = self._program.domain, point / (abs(point).max() or 1)
        is_open = abs(np.where(ray > 0, domain.upper, domain.lower)) == math.inf
        return np.asarray(ray * (is_open & (abs(ray) > noise)))

    def _falls_along(self, point: np.ndarray, ray: np.ndarray) -> bool:
        """Whether all stays feasible, and the objective's fall does not fade."""
        try:
            far = [
                point + ray * (float(t) if self._solver.arithmetic.is_float else t)
                for t in _DISTANCES
            ]
            values = [self._evaluate(self._program.objective, x)[0] for x in far]
            falls = [before - after for before, after in pairwise(values)]
            is_falling = all(fall > falls[0] / 2 > 0 for fall in falls)
            return is_falling and all(map(self._is_feasible, far))
        except (ArithmeticError, ValueError):
            return False

    def _evaluate(self, function: Oracle, point: np.ndarray) -> tuple[float, np.ndarray]:
        with self._solver.arithmetic.in_force():
            domain, array = self._program.domain, self._solver.arithmetic.array
            x = np.clip(array(point), array(domain.lower), array(domain.upper))
            return self._read(function(x))

    @staticmethod
    def _read(output: Any) -> tuple[float, np.ndarray]:
        value, slope = (np.asarray(part, dtype=float).ravel() for part in output)
        return value.item(), slope
