"""A solver's answer on a linear program, checked against the exact one."""

import math
import sys
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from globopt.programs.exact.proof import ExactSolution, prove
from globopt.programs.highs_model import Basis, likely_basis
from globopt.programs.linear import LinearProgram
from globopt.programs.residuals import Residuals
from globopt.programs.scaling import units_of
from globopt.solver_api.program_solver import ProgramSolver, Solution
from globopt.solver_api.status import Status

_ROUNDED_DATA = "That is for the data as they were before rounding: read exactly, the program {}."
_READ_EXACTLY = {
    "infeasible": "has no feasible point",
    "unbounded": "has no optimum",
    "optimal": "has a worse optimum",
}
_TOO_LARGE = "The program is too large for an exact proof."


class LinearCheck:
    def __init__(self, program: LinearProgram, solver: ProgramSolver, *, corrects: bool) -> None:
        self._program, self._solver, self._corrects = program, solver, corrects
        self._exact: ExactSolution | None = None

    def __call__(self, answer: Solution) -> Solution:
        exact = self._exact = self._exact or prove(self._program, answer.basis)
        if is_near := all(abs(number) < math.inf for number in (answer.value, *answer.point)):
            residuals = self._residuals(answer.point)
            is_near = residuals.meets_the_constraints()
        if is_near and (confirmed := self._confirmed(answer, residuals, exact)):
            return confirmed
        unproved = replace(
            answer,
            status=Status.ROUNDING,
            value=answer.value if is_near else math.nan,
            bound=-self._program.sign * math.inf,
        )
        if exact.status == "unknown":
            return replace(unproved, remark=_TOO_LARGE)
        if exact.status == "infeasible":
            found = replace(unproved, status=Status.INFEASIBLE, value=math.nan)
        elif max(abs(exact.value), *abs(exact.point)) > sys.float_info.max:
            return unproved
        elif exact.status == "unbounded":
            ray = self._exported(exact.ray)
            found = replace(self._at(exact, unproved), status=Status.UNBOUNDED, ray=ray)
        else:
            found = self._optimal(self._at(exact, unproved), exact)
            if not (
                self._corrects and self._residuals(found.point).reaches(exact.value, found.value)
            ):
                return unproved
            return replace(found, is_corrected=True)
        return replace(found, is_corrected=found.status != answer.status)

    def _confirmed(
        self, answer: Solution, residuals: Residuals, exact: ExactSolution
    ) -> Solution | None:
        """The answer as an optimum, if it is one. Its point meets the constraints."""
        if exact.status == "unknown":
            if not self._has_multipliers(answer, exact):
                return None
            remark = f"{_TOO_LARGE} Its multipliers were checked in float64."
            return replace(answer, status=Status.OPTIMAL, remark=remark)
        if exact.status == "optimal":
            if residuals.reaches(exact.value, answer.value):
                return self._optimal(answer, exact)
            if self._program.sign * (Fraction(answer.value) - exact.value) > 0:
                return None
        # Rounding makes equations that depend on each other contradict, as in 0.1 + 0.2 = 0.3.
        if answer.status != Status.OPTIMAL and exact.status != "infeasible":
            return None
        as_meant = prove(
            replace(self._program, is_decimal=True), answer.basis, residuals.rounding_errors()
        )
        if as_meant.status != "optimal" or not residuals.reaches(as_meant.value, answer.value):
            return None
        remark = _ROUNDED_DATA.format(_READ_EXACTLY[exact.status])
        return replace(self._optimal(answer, as_meant), remark=remark)

    def _has_multipliers(self, answer: Solution, exact: ExactSolution) -> bool:
        in_floats = self._residuals(answer.point.astype(float))

        def shows(basis: Basis | None) -> bool:
            multipliers = basis.multipliers if basis else None
            return multipliers is not None and in_floats.is_optimal_by(multipliers)

        if shows(exact.basis):
            return True
        # The solver's own may be too rough.
        return bool(answer.basis) and shows(likely_basis(self._program, units_of(self._program)))

    def _optimal(self, solution: Solution, exact: ExactSolution) -> Solution:
        sign, bound = self._program.sign, exact.value
        if self._solver.arithmetic.is_float:
            bound = float(bound)
            if sign * (Fraction(bound) - exact.value) > 0:
                bound = math.nextafter(bound, -sign * math.inf)
        bound = sign * min(sign * bound, sign * solution.value)
        return replace(solution, status=Status.OPTIMAL, bound=bound)

    def _at(self, exact: ExactSolution, solution: Solution) -> Solution:
        point, value = self._exported(exact.point), self._exported(np.array([exact.value])).item()
        violation = np.array([self._residuals(point).violation]).item()
        return replace(solution, point=point, value=value, violation=violation)

    def _exported(self, fractions: np.ndarray) -> Any:
        return fractions.astype(float) if self._solver.arithmetic.is_float else fractions

    def _residuals(self, point: np.ndarray) -> Residuals:
        return Residuals(self._program, point, self._solver.tolerance)
