"""A solver's answer on a linear program, held against the exact one."""

import math
import sys
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from globopt.programs.accuracy import Accuracy
from globopt.programs.exact.proof import Proof, prove
from globopt.programs.highs_model import Basis, likely_basis
from globopt.programs.linear import LinearProgram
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
        self._proof: Proof | None = None

    def __call__(self, claim: Solution) -> Solution:
        proof = self._proof = self._proof or prove(self._program, claim.basis)
        if is_near := all(abs(number) < math.inf for number in (claim.value, *claim.point)):
            accuracy = self._accuracy(claim.point)
            is_near = accuracy.meets_the_constraints()
        if is_near and (confirmed := self._confirmed(claim, accuracy, proof)):
            return confirmed
        unproved = replace(
            claim,
            status=Status.ROUNDING,
            value=claim.value if is_near else math.nan,
            bound=-self._program.sign * math.inf,
        )
        if proof.status == "unknown":
            return replace(unproved, remark=_TOO_LARGE)
        if proof.status == "infeasible":
            found = replace(unproved, status=Status.INFEASIBLE, value=math.nan)
        elif max(abs(proof.value), *abs(proof.point)) > sys.float_info.max:
            return unproved
        elif proof.status == "unbounded":
            ray = self._exported(proof.ray)
            found = replace(self._at(proof, unproved), status=Status.UNBOUNDED, ray=ray)
        else:
            found = self._optimal(self._at(proof, unproved), proof)
            if not (
                self._corrects and self._accuracy(found.point).reaches(proof.value, found.value)
            ):
                return unproved
            return replace(found, is_corrected=True)
        return replace(found, is_corrected=found.status != claim.status)

    def _confirmed(self, claim: Solution, accuracy: Accuracy, proof: Proof) -> Solution | None:
        """The claim as an optimum, if it is one. Its point meets the constraints."""
        if proof.status == "unknown":
            if not self._has_multipliers(claim, proof):
                return None
            remark = f"{_TOO_LARGE} Its multipliers were checked in float64."
            return replace(claim, status=Status.OPTIMAL, remark=remark)
        if proof.status == "optimal":
            if accuracy.reaches(proof.value, claim.value):
                return self._optimal(claim, proof)
            if self._program.sign * (Fraction(claim.value) - proof.value) > 0:
                return None
        # Rounding makes equations that depend on each other contradict, as in 0.1 + 0.2 = 0.3.
        if claim.status != Status.OPTIMAL and proof.status != "infeasible":
            return None
        as_meant = prove(replace(self._program, is_decimal=True), claim.basis, accuracy.doubts())
        if as_meant.status != "optimal" or not accuracy.reaches(as_meant.value, claim.value):
            return None
        remark = _ROUNDED_DATA.format(_READ_EXACTLY[proof.status])
        return replace(self._optimal(claim, as_meant), remark=remark)

    def _has_multipliers(self, claim: Solution, proof: Proof) -> bool:
        in_floats = self._accuracy(claim.point.astype(float))

        def shows(basis: Basis | None) -> bool:
            multipliers = basis.multipliers if basis else None
            return multipliers is not None and in_floats.is_optimal_by(multipliers)

        if shows(proof.basis):
            return True
        # The solver's own may be too rough.
        return bool(claim.basis) and shows(likely_basis(self._program, units_of(self._program)))

    def _optimal(self, solution: Solution, proof: Proof) -> Solution:
        sign, bound = self._program.sign, proof.value
        if self._solver.arithmetic.is_float:
            bound = float(bound)
            if sign * (Fraction(bound) - proof.value) > 0:
                bound = math.nextafter(bound, -sign * math.inf)
        bound = sign * min(sign * bound, sign * solution.value)
        return replace(solution, status=Status.OPTIMAL, bound=bound)

    def _at(self, proof: Proof, solution: Solution) -> Solution:
        point, value = self._exported(proof.point), self._exported(np.array([proof.value])).item()
        violation = np.array([self._accuracy(point).violation]).item()
        return replace(solution, point=point, value=value, violation=violation)

    def _exported(self, fractions: np.ndarray) -> Any:
        return fractions.astype(float) if self._solver.arithmetic.is_float else fractions

    def _accuracy(self, point: np.ndarray) -> Accuracy:
        return Accuracy(self._program, point, self._solver.tolerance)
