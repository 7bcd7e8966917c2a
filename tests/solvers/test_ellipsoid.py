import csv
import math
import os
import signal
import threading
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import globopt
from globopt.backends.serial import SerialExecutor
from globopt.engine.programs import default_budget
from globopt.problems import convex_program, gkls, linear_program, read_lp
from globopt.problems.linear import Dense, Hilbert, KleeMinty
from globopt.programs import heartbeat
from globopt.solver_api.program_solver import SolveOptions
from globopt.solvers.ellipsoid import Ellipsoid
from tests.support.exact_programs import exact_answer

FREE = (None, None)


def solve(program, **options):
    return globopt.minimize(program, **{"method": "ellipsoid", **options})


def algorithm_1(rows, sides, costs, radius, steps):
    """The thesis's steps, word for word. Rows are compared by their largest coefficient."""
    n = len(costs)
    x, matrix, h = np.zeros(n), np.eye(n), radius / (n + 1)
    for _ in range(steps):
        yield x, matrix, h
        excess = np.append((rows @ x - sides) / abs(rows).max(axis=1), np.linalg.norm(x) - radius)
        g = costs if excess.max() <= 0 else [*rows, x][excess.argmax()]
        xi = matrix.T @ g / np.linalg.norm(matrix.T @ g)
        x = x - h * matrix @ xi
        matrix = matrix @ (np.eye(n) + (math.sqrt((n - 1) / (n + 1)) - 1) * np.outer(xi, xi))
        h *= n / math.sqrt(n * n - 1)


@pytest.mark.parametrize("precision", [53, 80])
def test_the_ellipsoids_are_those_of_algorithm_1(precision):
    program, seen = Dense(dimension=5).instance(1).function, []
    options = SolveOptions(1, 200, inspector=lambda *ellipsoid: seen.append(ellipsoid))
    Ellipsoid(precision=precision, radius=100).solve(program, options, SerialExecutor())
    expected = algorithm_1(program.rows, program.row_upper, program.costs, 100, 200)
    for (centre, matrix, radius), (x, theirs, h) in zip(seen, expected, strict=True):
        np.testing.assert_allclose(centre, x, atol=1e-7)
        np.testing.assert_allclose(radius * matrix, 6 * h * theirs, atol=1e-7)


@pytest.mark.parametrize("options", [{}, {"profile": True}, {"precision": 54}], ids=str)
def test_the_compiled_loop_makes_the_same_steps(options):
    program, seen = Dense(dimension=7).instance(2).function, []
    solve(program, radius=100, budget=60, callback=lambda so_far: seen.append(so_far.x), **options)
    expected = list(algorithm_1(program.rows, program.row_upper, program.costs, 100, 6))
    np.testing.assert_allclose(np.array(seen[:5], float), [x for x, *_ in expected[1:]], atol=1e-9)


@pytest.mark.parametrize("cuts", ["central", "deep"])
def test_netlib(reference, cuts):
    with (reference / "netlib" / "optima.csv").open() as file:
        optima = {row["name"]: float(row["optimum"]) for row in csv.DictReader(file)}
    assert len(optima) == 8
    for name, optimum in optima.items():
        result = solve(read_lp(reference / "netlib" / f"{name}.mps"), cuts=cuts)
        assert (result.success, result.corrected) == (True, False)
        assert result.fun == pytest.approx(optimum, rel=1e-7)
        assert result.lower_bound <= optimum + 1e-10 * abs(optimum)
        assert result.violation < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ellipsoid", "highs"])
@pytest.mark.parametrize("name", ["boeing2", "bore3d", "brandy", "forest6", "klein1"])
def test_harder_netlib_programs_with_the_default_settings(reference, name, method):
    with (reference / "netlib_hard" / "optima.csv").open() as file:
        answer = {row["name"]: row["optimum"] for row in csv.DictReader(file)}[name]
    result = solve(read_lp(reference / "netlib_hard" / f"{name}.mps.gz"), method=method)
    if answer == "infeasible":
        assert result.status == answer
    else:
        assert (result.status, result.corrected) == ("optimal", False)
        assert result.fun == pytest.approx(float(answer), rel=1e-7)


@pytest.mark.parametrize("method", ["ellipsoid", "highs"])
@pytest.mark.parametrize(
    "family",
    [Dense(dimension=1), Dense(dimension=30), KleeMinty(), KleeMinty(dimension=20), Hilbert()],
    ids=lambda family: family.title,
)
def test_the_families_have_the_optima_that_they_claim(method, family):
    problem = family.instance(1)
    result = solve(problem, method=method)
    assert (result.success, result.status, result.corrected) == (True, "optimal", False)
    assert result.fun == pytest.approx(float(problem.minimum), rel=1e-7)
    assert result.lower_bound <= problem.minimum == problem(problem.minimizer)


def awkward_program(seed):
    """Small integers, so many are degenerate, flat, infeasible or unbounded."""
    random = np.random.default_rng(seed)
    n, m = random.integers(1, 8), random.integers(1, 10)
    table = random.integers(-5, 6, (m + 3, n)) * (random.random((m + 3, n)) < random.random() + 0.3)
    costs, equal, rows = table[0], table[1 : random.integers(1, 4)], table[3:]
    x = random.integers(0, 4, n)
    sides = rows @ x + random.integers(-(seed % 3 == 0), 3, m)
    if seed % 4 == 0:  # an equality in disguise
        rows, sides = np.vstack([rows, -rows[:1]]), np.append(sides, -sides[0])
    kinds = random.integers(0, 6, n)
    bounds = [
        [(0, None), (0, None), FREE, (0, 5), (v, v), (None, 4)][k]
        for k, v in zip(kinds, x.tolist(), strict=True)
    ]
    return costs, rows, sides, equal, equal @ x, bounds


@settings(max_examples=400)
@example(936, "central")  # a centre falls on its flat feasible set by chance
@example(427303, "central")  # its centres drift far along a face of optima
@given(st.integers(0, 10**6), st.sampled_from(["central", "deep"]))
def test_awkward_programs_against_exact_answers(seed, cuts):
    data = awkward_program(seed)
    status, optimum = exact_answer(*(part.tolist() for part in data[:-1]), data[-1])
    result = solve(linear_program(*data), cuts=cuts)
    assert (result.status, result.success) == (status, status == "optimal")
    if result.success:
        assert result.fun == pytest.approx(float(optimum), rel=1e-7, abs=2e-7)
        assert result.lower_bound <= optimum
        assert result.violation < 1e-6


VERDICTS = {
    "infeasible": ([1, 1], [[1, -1], [-1, 1]], [-1, 0], None, None, FREE),
    "infeasible by its equalities": ([1, 1], None, None, [[1, 1], [2, 2]], [1, 3]),
    "infeasible at its only point": ([1], [[1]], [0], [[1]], [2]),
    "unbounded": ([-1, 0], [[1, -1]], [1]),
    "unbounded along a flat set": ([-1, -1], [[1, -1], [-1, 1]], [1, -1]),
    "optimal at its only point": ([1, 2], None, None, [[1, 1], [1, -1]], [3, 1]),
    "optimal on a flat set": ([1, 2], [[1, 1], [-1, -1]], [1, -1]),
    "optimal along a whole ray": ([1, -1], [[-1, 1]], [2]),
    "optimal beyond the first ball": ([-1], [[1]], [3e9]),
    "optimal far beyond its data": (
        [0, 0, 1],
        [[-1, 0, 0], [1e5, -1, 0], [0, 1e5, -1]],
        [-1, 0, 0],
    ),
    "optimal where all is": ([0, 0], [[-1, -1]], [-3e7]),
}


@pytest.mark.parametrize(
    "options", [{}, {"precision": 80}, {"method": "highs"}, {"method": "highs", "algorithm": "ipm"}]
)
@pytest.mark.parametrize("case", VERDICTS)
def test_the_verdicts_are_told_apart(case, options):
    result = solve(linear_program(*VERDICTS[case]), **options)
    assert (result.status, result.success) == (case.split()[0], case.startswith("optimal"))
    assert result.status in result.message
    assert not result.corrected
    if result.success:
        assert float(result.fun) == pytest.approx(linprog(*VERDICTS[case]).fun, abs=1e-7, rel=1e-7)


@given(st.integers(1, 3000))
def test_a_spent_budget_is_no_success_and_its_bounds_are_true(budget):
    problem = Dense(dimension=8).instance(1)
    result = solve(problem, budget=budget)
    assert (result.nfev, result.status, result.success) == (budget, "budget", False)
    assert result.lower_bound <= problem.minimum <= result.upper_bound
    assert "highs" in result.message


def test_the_default_budget_grows_with_n_and_the_digits(globopt_command):
    def budget(variables, **options):
        return default_budget(Ellipsoid(**options), variables)

    assert budget(5) == 10**6 < 4_930_727 < budget(300) < budget(300, tol=1e-12) < budget(10_000)
    globopt_command("problem=lp_dense problem.dimension=50 problem.count=1")
    globopt_command("problem=lp_dense problem.dimension=50 problem.count=1 budget=7")
    stops = globopt.load_results().set_index("budget").stop
    assert stops.to_dict() == {budget(50): "optimal", 7: "budget"}


def test_a_long_solve_shows_progress(monkeypatch, caplog):
    problem = Dense(dimension=8).instance(1)
    solve(problem)
    assert not caplog.text
    monkeypatch.setattr(heartbeat, "_SECONDS_BETWEEN_LINES", 0)
    result = solve(problem)
    assert f"Step {result.nit:,} of at most 1,000,000: best value {result.fun:.9g}" in caplog.text


@pytest.mark.slow
def test_float64_fails_on_hilbert_while_512_bits_give_50_digits():
    problem = Hilbert(dimension=9).instance(1)
    assert solve(problem).corrected
    result = solve(problem, precision=512, tol=1e-52, cuts="deep")
    assert (result.success, result.corrected) == (True, False)
    assert result.lower_bound <= Fraction(1, 3) <= result.fun < Fraction(1, 3) + Fraction(1, 10**51)


@pytest.mark.parametrize("tenth", ["0.1", "1/10", Fraction(1, 10)])
def test_no_datum_passes_through_a_float(tenth):
    program = linear_program(
        [tenth, 1, 1], [[-1, 0, 0]], ["-0.3"], [[0, 3, 0]], [tenth], [FREE, FREE, (tenth, "0.7")]
    )
    result = solve(program, precision=300)
    exact = Fraction(3, 100) + Fraction(1, 30) + Fraction(1, 10)
    assert abs(result.fun - exact) < Fraction(1, 10**44)
    assert abs(program(result.x) - result.fun) < Fraction(1, 10**80)


@pytest.mark.slow
def test_a_run_long_enough_to_overflow_the_radius():
    result = solve(linear_program([1, 2], [[-1, -1]], ["-1/3"]), precision=3000)
    assert abs(result.fun - Fraction(1, 3)) < Fraction(1, 10**450)
    bowl = convex_program(lambda x: (abs(x).sum(), np.sign(x)), [(-1, 2)] * 2)
    assert solve(bowl, tol=1e-250).fun < 1e-250


@pytest.mark.parametrize(
    ("backend", "n", "precision"),
    [
        ("threads", 301, 53),
        ("processes", 1000, 53),
        ("threads", 41, 100),
        ("mpi", 41, 100),
        ("serial", 41, 100),
    ],
)
def test_workers_share_the_steps_of_one(backend, n, precision):
    problem, options = Dense(dimension=n).instance(1), {"budget": 30, "precision": precision}
    alone, shared = solve(problem, **options), solve(problem, p=2, backend=backend, **options)
    assert abs(alone.x - shared.x).max() < 2.0 ** (40 - precision)
    assert list(alone.x) != list(shared.x)  # since their sums are taken in parts


def test_memory_is_one_matrix_and_does_not_grow():
    problem, peaks = Dense(dimension=400).instance(1), []
    solve(problem, budget=1)
    for budget in (10, 3000):
        tracemalloc.start()
        solve(problem, budget=budget)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] <= 1.02 * peaks[0] < 1.2 * 8 * 400**2


def test_ctrl_c_ends_it():
    problem = Dense(dimension=1500).instance(1)
    solve(problem, budget=1)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        solve(problem, budget=10**9, p=2)


def distance(x):
    return ((x - 2) ** 2).sum(), 2 * (x - 2)


def in_the_unit_ball(x):
    return x @ x - 1, 2 * x


@pytest.mark.parametrize("n", [1, 2, 6])
@pytest.mark.parametrize("cuts", ["central", "deep"])
def test_a_convex_program(n, cuts):
    result = solve(convex_program(distance, [FREE] * n, [in_the_unit_ball]), cuts=cuts)
    optimum = (2 * math.sqrt(n) - 1) ** 2
    assert result.success
    assert result.lower_bound <= optimum <= result.fun <= optimum * (1 + 1e-8)
    assert result.violation == 0


def test_a_convex_program_in_high_precision_with_a_fixed_variable():
    def kinked(x):
        return abs(3 * x - 1).sum() + x[0], [
            3 * (1 if 3 * v > 1 else -1) + (k == 0) for k, v in enumerate(x)
        ]

    result = solve(convex_program(kinked, [(0, 1), (-5, 5), ("0.1", "0.1")]), precision=256)
    assert abs(result.fun - Fraction(1, 3) - Fraction(7, 10)) < Fraction(1, 10**38)


def test_a_function_is_never_called_outside_its_bounds():
    def entropy(x):
        return sum(v * math.log(v) for v in x), np.log(x) + 1

    assert solve(convex_program(entropy, [(1e-9, 5)] * 3)).fun == pytest.approx(-3 / math.e)


@pytest.mark.parametrize(
    ("objective", "constraints", "status"),
    [
        (distance, [in_the_unit_ball, lambda x: (2 - x[0], [-1, 0])], "infeasible"),
        (distance, [lambda x: (1, [0, 0])], "infeasible"),
        (distance, [lambda x: (1e9 - x[0], [-1, 0])], "optimal"),
        (lambda x: (x[0] + abs(x[1]), [1, np.sign(x[1])]), [], "unbounded"),
    ],
)
def test_the_verdicts_on_convex_programs(objective, constraints, status):
    assert solve(convex_program(objective, [FREE] * 2, constraints)).status == status


@pytest.mark.parametrize("answer", [1.0, (1.0, [1]), (math.nan, [1, 1]), (1, "ab"), None])
def test_a_function_that_gives_no_subgradient(answer):
    with pytest.raises(ValueError, match="subgradient of length 2"):
        solve(convex_program(lambda x: answer, [FREE] * 2))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "agp"}, "choose ellipsoid"),
        ({"bounds": [(0, 1)]}, "its own bounds"),
        ({"backend": "virtual"}, "trials only"),
        ({"precision": 10**7}, "at most 100,000"),
        ({"precision": 100_000}, "lower the precision"),
        ({"tol": 0}, "greater than 0"),
        ({"refine": True}, "Unknown option"),
        ({"method": "highs", "p": 2}, "one worker"),
        ({"profile": True, "p": 2}, "p = 1"),
    ],
)
def test_invalid_options(options, message):
    with pytest.raises(ValueError, match=message):
        solve(linear_program(np.ones(1000)), **options)


def test_values_alone_are_not_enough():
    with pytest.raises(ValueError, match="needs more than values"):
        solve(gkls(2))
