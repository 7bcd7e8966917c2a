"""Whatever a solver claims, the status that is returned is true."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import globopt
from globopt.backends.serial import SerialExecutor
from globopt.engine.programs import solve_program
from globopt.problems import convex_program, linear_program, read_lp
from globopt.problems.linear import Dense, Hilbert
from globopt.programs.exact import operation_limit
from globopt.solver_api.program_solver import ProgramSolver, Solution, SolveOptions
from globopt.solver_api.status import Status
from tests.support.exact_programs import exact_answer, in_floats, numbers_in, seeded_program

FREE = (None, None)
SOLVERS = {
    "ellipsoid": {"method": "ellipsoid"},
    "ellipsoid at 100 bits": {"method": "ellipsoid", "precision": 100},
    "simplex": {"method": "highs"},
    "ipm": {"method": "highs", "algorithm": "ipm"},
}
each_solver = pytest.mark.parametrize("options", SOLVERS.values(), ids=SOLVERS)


def inequalities(data):
    _, rows, sides, equal, levels, bounds = data
    yield from zip([*rows, *equal], [*sides, *levels], strict=True)
    yield from (([-a for a in row], -level) for row, level in zip(equal, levels, strict=True))
    for axis, (lower, upper) in zip(np.eye(len(bounds), dtype=int).tolist(), bounds, strict=True):
        yield from [] if lower is None else [([-a for a in axis], -lower)]
        yield from [] if upper is None else [(axis, upper)]


def terms(row, vector):
    return [Fraction(a) * Fraction(x) for a, x in zip(row, vector, strict=True)]


def assert_true(result, data, status, optimum):
    assert result.status == status
    if status == "infeasible":
        return
    for row, side in inequalities(data):
        parts = terms(row, result.x)
        size = max(abs(side), min(1, max(map(abs, row)))) + sum(map(abs, parts)) / 1000
        assert sum(parts) - Fraction(side) <= 1.01e-7 * size
    if status == "optimal":
        assert result.fun == pytest.approx(optimum, rel=1e-7, abs=1e-10 if optimum else 1e-7)
        assert result.lower_bound <= optimum or "before rounding" in result.message
    else:
        assert sum(terms(data[0], result.ray)) <= 1e-15 * sum(map(abs, terms(data[0], result.ray)))
        assert abs(result.ray).max() == 1
        for parts in (terms(row, result.ray) for row, _ in inequalities(data)):
            assert sum(parts) <= 1e-15 * sum(map(abs, parts))


def tally(options, seeds):
    """Every other program is rounded to floats, and is then another program."""
    counts = Counter()
    for seed in seeds:
        meant = seeded_program(seed)
        data = in_floats(meant) if seed % 2 else meant
        result = globopt.minimize(linear_program(*data), **options)
        status, optimum = exact_answer(*data)
        if seed % 2 and "before rounding" in result.message:
            counts["as meant"] += 1
            status, optimum = exact_answer(*meant)
        if result.status != "rounding":
            try:
                assert_true(result, data, status, optimum)
            except AssertionError as error:
                raise AssertionError(f"seed {seed}: {result}") from error
        counts[status] += 1
        if all(1e-6 <= abs(number) <= 1e6 for number in numbers_in(data)):
            counts["moderate"] += 1
            counts["definite"] += result.status != "rounding"
            counts["credited"] += result.status != "rounding" and not (
                result.success and result.corrected
            )
    return counts


@pytest.mark.parametrize(
    ("solver", "count"),
    [
        ("ellipsoid", 100),
        ("simplex", 100),
        pytest.param("ellipsoid", 2000, marks=pytest.mark.slow),
        pytest.param("simplex", 2000, marks=pytest.mark.slow),
        pytest.param("ipm", 300, marks=pytest.mark.slow),
        pytest.param("ellipsoid at 100 bits", 60, marks=pytest.mark.slow),
    ],
)
def test_seeded_programs_against_exact_answers(solver, count):
    counts = tally(SOLVERS[solver], range(count))
    assert min(counts[kind] for kind in ("optimal", "infeasible", "unbounded")) > count / 15
    assert counts["definite"] == counts["moderate"] > count / 5
    assert counts["credited"] >= 0.95 * counts["moderate"]  # as in a sweep


HARD = {
    "a far optimum": (([-1, 0], [[1, -1e12]], [0], None, None, [(0, None), (0, 1)]), -1e12),
    "a tiny coefficient": (([-1], [[1e-10]], [1], None, None, (0, 1e12)), -1e10),
    "a tinier one": (([-1], [[1e-30]], [1]), -1e30),
    "a bound that HiGHS takes for none": (([-1], None, None, None, None, (0, 1e25)), -1e25),
    "a vast coefficient": (([-1], [[1e18]], [1]), -1e-18),
    "a gap of one in 1e12": (([1, 1], [[1e7, 1e7], [-1e7, -1e7]], [1e12, -1e12 - 1]), "infeasible"),
    "a gap of 1e-12": (([1, 1], [[1, 1], [-1, -1]], [1, -1 - 1e-12]), "infeasible"),
    "an optimum beyond floats": (([-1e200], [[1e-200]], [1e200]), "rounding"),
    "a gap within the rounding of far terms": (
        ([0, -1], [[180, -1.8], [-180, 1.8]], [0, -1e-10], None, None, (0, 6e5)),
        "infeasible",
    ),
    "a tiny slope": (([1, -1e-12], [[-1, 0]], [-1]), "unbounded"),
    "a falling ray and no point": (([0, -1], [[1, 0], [-1, 0]], [1, -1 - 1e-11]), "infeasible"),
}


@each_solver
@pytest.mark.parametrize("case", HARD)
def test_numbers_far_from_1(case, options):
    data, answer = HARD[case]
    result = globopt.minimize(linear_program(*data), **options)
    assert result.status == (answer if isinstance(answer, str) else "optimal")
    if result.success:
        assert float(result.fun) == pytest.approx(answer, rel=1e-7, abs=0)
        assert not result.corrected


@pytest.mark.parametrize("solver", ["ellipsoid", "simplex", "ipm"])
def test_hilbert(solver):
    result = globopt.minimize(Hilbert(dimension=10).instance(1), **SOLVERS[solver])
    assert (result.status, float(result.fun)) == ("optimal", pytest.approx(1 / 3, rel=1e-7))
    assert result.corrected
    assert "The check found this" in result.message


def test_a_sweep_credits_a_solver_only_with_its_own_optimum(globopt_command):
    globopt_command("-m problem=lp_hilbert problem.dimension=4,10 solver=ellipsoid,highs")
    stops = globopt.load_results().groupby("problem.dimension").stop.agg(set)
    assert stops.to_dict() == {4: {"optimal"}, 10: {"rounding"}}


def test_solve_shows_the_ray(globopt_command):
    Path("up.lp").write_text("Maximize\n x\nSubject To\n x - 2 y = 0\nEnd\n")
    assert "Along      x = 1, y = 0.5" in globopt_command("solve up.lp", status=1).out
    assert '"ray": [1.0, 0.5]' in globopt_command("solve up.lp --json", status=1).out


@pytest.mark.parametrize("method", ["ellipsoid", "highs"])
def test_equations_that_contradict_by_rounding_alone(method, tmp_path):
    """A transport problem whose supplies and demands each sum to 1, as far as floats go."""
    rows = [[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]]
    sides = [1 / 3, 1 - 1 / 3, 0.1, 0.9]
    result = globopt.minimize(linear_program([1, 2, 4, 3], None, None, rows, sides), method=method)
    assert (result.status, result.fun) == ("optimal", pytest.approx(0.1 + 0.7 * 2 / 3 + 2))
    assert "read exactly, the program has no feasible point" in result.message
    exact = linear_program(
        [1, 2, 4, 3], None, None, rows, ["1/3", "2/3", "0.1", "0.9000000000000001"]
    )
    assert globopt.minimize(exact, method=method).status == "infeasible"

    thirds = "".join(f" {name} = 0.333333333333\n" for name in "xyz")
    (tmp_path / "a.lp").write_text(f"Minimize\n x\nSubject To\n x + y + z = 1\n{thirds}End\n")
    assert globopt.minimize(read_lp(tmp_path / "a.lp"), method=method).status == "optimal"


def test_a_tolerance_beyond_the_precision():
    result = globopt.minimize(linear_program([1], [[-3]], [-1]), method="ellipsoid", tol=1e-25)
    assert (result.status, result.success) == ("rounding", False)
    assert "Raise the precision" in result.message
    assert "highs" in result.message


class Liar(ProgramSolver):
    name = "liar"
    status: Status
    point: list[float]
    value: float

    def check_program(self, program, p):
        pass

    def solve(self, program, options, executor):
        return Solution(self.status, np.array(self.point), self.value, self.value, 0.0, 1, 0.0, 0.0)


def checked(program, status, point, value, **options):
    liar = Liar(status=status, point=point, value=value)
    return solve_program(liar, program, SolveOptions(1, 10, **options), SerialExecutor())


@pytest.mark.parametrize(
    ("status", "point", "value"),
    [
        (Status.OPTIMAL, [0, 1], 2),
        (Status.OPTIMAL, [0, 1], 1),
        (Status.OPTIMAL, [1, 0], 1.001),
        (Status.OPTIMAL, [0.5, 0.25], 1),
        (Status.OPTIMAL, [3, -1], 1),
        (Status.INFEASIBLE, [0, 0], 0),
        (Status.UNBOUNDED, [2, 2], 6),
    ],
)
def test_a_false_claim_is_refused_or_corrected(status, point, value):
    program = linear_program([1, 2], [[-1, -1]], [-1])
    assert checked(program, status, point, value).status == Status.ROUNDING
    mended = checked(program, status, point, value, corrects=True)
    assert (mended.status, mended.is_corrected) == (Status.OPTIMAL, True)
    assert (mended.point.tolist(), mended.value, mended.bound) == ([1, 0], 1, 1)


def test_beyond_the_exact_limit_only_an_optimum_with_multipliers_passes(monkeypatch):
    monkeypatch.setattr(operation_limit, "_ALLOWED", 0)
    problem = Dense(dimension=12).instance(1)
    program = problem.function
    result = globopt.minimize(problem, method="highs")
    assert (result.status, result.lower_bound) == ("optimal", -math.inf)
    assert "too large for an exact proof" in result.message
    inside = problem.minimizer - np.linalg.solve(program.rows[:12], np.full(12, 0.01))
    assert (program.rows @ inside < program.row_upper).all()
    assert checked(program, Status.OPTIMAL, list(inside), program(inside)).status == Status.ROUNDING
    empty = replace(program, row_lower=program.row_upper - 1e-3)
    assert globopt.minimize(empty, method="highs").status == "rounding"


def affine(slope, constant):
    return lambda x: (np.dot(slope, x) + constant, slope)


@pytest.mark.parametrize("precision", [53, 80])
@pytest.mark.parametrize(
    ("constraints", "bounds", "status"),
    [
        ([affine([1, 0], -1e25)], [FREE, (0, 1)], "rounding"),
        ([], [(0, 1e25), (0, 1)], "rounding"),
        ([affine([-1, 0], 1e25), affine([1, 0], -2e25)], [FREE, (0, 1)], "rounding"),
        ([affine([1e7, 1e7], -1e12), affine([-1e7, -1e7], 1e12 + 1)], [(0, 1e6)] * 2, "infeasible"),
        ([affine([0, 1], -1)], [FREE, (0, None)], "unbounded"),
    ],
)
def test_a_convex_program_gets_no_status_from_the_size_of_a_ball(
    constraints, bounds, status, precision
):
    program = convex_program(affine([-1, 0], 0), bounds, constraints)
    result = globopt.minimize(program, method="ellipsoid", precision=precision)
    assert result.status == status
    if status == "unbounded":
        assert result.ray.tolist() == [1, 0]


def test_a_convex_objective_that_hardly_changes_within_the_first_ball():
    result = globopt.minimize(convex_program(affine([-1], 0), [(0, 1e15)]), method="ellipsoid")
    assert (result.status, result.fun) == ("optimal", pytest.approx(-1e15, rel=1e-7))
    raised = convex_program(affine([-1], 1e15), [(0, 1e14)])
    assert "larger radius" in globopt.minimize(raised, method="ellipsoid").message
    assert globopt.minimize(raised, method="ellipsoid", radius=1e14).fun == pytest.approx(9e14)


def test_a_false_claim_on_a_convex_program():
    disc = convex_program(affine([1, 1], 0), [FREE] * 2, [lambda x: (x @ x - 2, 2 * x)])
    assert checked(disc, Status.OPTIMAL, [-1, -1], -2).status == Status.OPTIMAL
    for status, point in [("OPTIMAL", [-2, -1]), ("INFEASIBLE", [2, 2]), ("UNBOUNDED", [-1, -1])]:
        assert checked(disc, Status[status], point, sum(point)).status == Status.ROUNDING
