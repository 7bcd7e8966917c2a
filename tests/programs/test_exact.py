from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from globopt.problems import linear_program
from globopt.problems.linear import Dense, KleeMinty
from globopt.programs.exact.certificates import FarkasCertificate, Optimum, Ray
from globopt.programs.exact.dixon import SingularError
from globopt.programs.exact.equations import SparseSystem
from globopt.programs.exact.operation_limit import OperationLimit
from globopt.programs.exact.proof import prove
from globopt.programs.exact.rational import RationalProgram
from globopt.programs.highs_model import Basis
from globopt.programs.scaling import units_of
from tests.support.exact_programs import exact_answer, seeded_program


def equations_of(matrix):
    return SparseSystem(
        [{j: a for j, a in enumerate(row) if a} for row in matrix.tolist()], OperationLimit()
    )


@given(st.integers(0, 10**6), st.integers(1, 12), st.integers(0, 200))
def test_equations_are_solved_exactly(seed, n, bits):
    random = np.random.default_rng(seed)
    small = random.integers(-9, 10, (n, n)) * (random.random((n, n)) < random.random())
    matrix = random.permutation(small + 200 * np.eye(n, dtype=int)).astype(object)
    matrix = (matrix << bits) + np.sign(matrix)
    sides = [mpq(int(a) << bits, int(b)) for a, b in random.integers(1, 99, (n, 2))]
    equations = equations_of(matrix)
    assert list(matrix @ equations.solve(sides)) == sides
    assert list(matrix.T @ equations.solve(sides, is_transposed=True)) == sides


@pytest.mark.parametrize("matrix", [[[1, 2], [2, 4]], [[1, 0], [2, 0]]])
def test_singular_equations(matrix):
    with pytest.raises(SingularError):
        equations_of(np.array(matrix))


def test_a_determinant_that_the_first_prime_divides():
    matrix = np.array([[1_048_574, 1], [1, 1]])
    assert equations_of(matrix).solve([mpq(1), mpq(0)]) == [mpq(1, 1_048_573), mpq(-1, 1_048_573)]


@given(st.integers(0, 10**6))
def test_the_proof_is_the_same_from_any_basis(seed):
    data, random = seeded_program(seed), np.random.default_rng(seed)
    program = linear_program(*data)
    m, n = program.rows.shape
    proof = prove(program, Basis(random.permutation(m + n) < m, random.random(m + n) < 0.5))
    status, optimum = exact_answer(*data)
    assert (proof.status, proof.value if status == "optimal" else None) == (status, optimum)


@pytest.mark.parametrize("family", [Dense(dimension=40), KleeMinty(dimension=28)], ids=str)
def test_known_optima_are_met_exactly(family):
    problem = family.instance(1)
    proof = prove(problem.function)
    assert (proof.value, list(proof.point)) == (problem.minimum, list(problem.minimizer))


def test_beales_program_does_not_cycle():
    rows = [["1/4", -8, -1, 9], ["1/2", -12, "-1/2", 3], [0, 0, 1, 0]]
    assert prove(linear_program(["-3/4", 20, "-1/2", 6], rows, [0, 0, 1])).value == Fraction(-5, 4)


@pytest.mark.parametrize(
    ("costs", "side", "certificate", "holds"),
    [
        ([-1, 2], 1, Optimum([1, 0], [-1]), True),
        ([-1, 2], 1, Optimum([0, 0], [-1]), False),
        ([-1, 2], 1, Optimum([0, 0], [0]), False),
        ([-1, 2], 1, Optimum([3, 1], [-1]), False),
        ([-1, 0], 1, Ray([0, 0], [1, 1]), True),
        ([-1, 0], 1, Ray([0, 0], [1, 1 - mpq(1, 10**30)]), False),
        ([-1, 0], 1, Ray([2, 0], [1, 1]), False),
        ([-1, 1], 1, Ray([0, 0], [1, 1]), False),
        ([0, 0], -1, FarkasCertificate([-1]), False),
    ],
)
def test_a_certificate_can_fail(costs, side, certificate, holds):
    program = RationalProgram(linear_program(costs, [[1, -1]], [side]), OperationLimit())
    certificate = type(certificate)(*([mpq(a) for a in part] for part in certificate))
    assert certificate.holds_for(program) == holds


@given(st.integers(0, 10**6))
def test_scaling_undoes_bad_units(seed):
    random = np.random.default_rng(seed)
    of_rows, of_variables = 10.0 ** random.integers(-12, 13, (2, 4))
    of_rows[0] = 1e20
    rows = random.uniform(1, 2, (4, 4)) * of_rows[:, None] / of_variables
    units = units_of(linear_program(1 / of_variables, rows, of_rows))
    assert abs(np.log2(units.variables / of_variables)).max() < 2
    assert abs(np.log2(rows * units.variables / units.rows[:, None])).max() < 2
