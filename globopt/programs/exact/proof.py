"""A linear program's true status. HiGHS proposes a basis, and is trusted with nothing."""

from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np

from globopt.programs.exact.certificates import FarkasCertificate, Optimum, dot
from globopt.programs.exact.dixon import SingularError
from globopt.programs.exact.operation_limit import OperationLimit, TooCostlyError
from globopt.programs.exact.rational import RationalProgram, Vector, rational
from globopt.programs.exact.simplex import Simplex
from globopt.programs.highs_model import Basis, likely_basis
from globopt.programs.linear import LinearProgram
from globopt.programs.scaling import units_of

# Up to this many coefficients, the pivots from scratch cost no more than loading HiGHS.
_FEW_ENTRIES = 64


class ExactSolution(NamedTuple):
    """Its numbers are fractions, in the program's own sense."""

    status: Literal["optimal", "infeasible", "unbounded", "unknown"]
    point: Any = None
    value: Any = None
    ray: Any = None
    basis: Basis | None = None
    """The basis that the exact simplex method started from."""


def prove(
    program: LinearProgram, basis: Basis | None = None, margins: np.ndarray | None = None
) -> ExactSolution:
    """`margins` move each variable's and then each row's sides outwards."""
    units, limit = units_of(program), OperationLimit()
    if basis is None and program.rows.size > _FEW_ENTRIES:
        basis = likely_basis(program, units)
    try:
        rationals = RationalProgram(program, limit)
        for k, margin in enumerate(() if margins is None else map(rational, margins)):
            rationals.lower[k] -= 0 if isinstance(rationals.lower[k], float) else margin
            rationals.upper[k] += 0 if isinstance(rationals.upper[k], float) else margin
        found = Simplex(rationals, np.append(units.variables, units.rows), limit).solve(basis)
        if not found.holds_for(rationals):
            return ExactSolution("unknown", basis=basis)
    except (TooCostlyError, SingularError):
        return ExactSolution("unknown", basis=basis)
    if isinstance(found, FarkasCertificate):
        return ExactSolution("infeasible", basis=basis)
    point = _fractions(found.point)
    [value] = _fractions([program.sign * (dot(rationals.costs, found.point) + rationals.offset)])
    if isinstance(found, Optimum):
        return ExactSolution("optimal", point, value, basis=basis)
    ray = _fractions(found.direction)
    return ExactSolution("unbounded", point, value, ray / abs(ray).max(), basis)


def _fractions(vector: Vector) -> np.ndarray:
    return np.array([Fraction(int(each.numerator), int(each.denominator)) for each in vector])
