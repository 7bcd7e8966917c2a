import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import globopt
from globopt.backends.costs import SyntheticLoad
from globopt.problems import gkls
from globopt.problems.targets import Box
from globopt.solver_api.status import Status
from tests.support.searches import benchmark_run, counts, in_python, trials_of


@pytest.mark.parametrize("p", [1, 4])
def test_one_block_gives_exactly_the_trials_of_agp(p):
    problem = gkls(3, "hard")
    _, agp = trials_of(problem, problem.bounds, p=p, r=5)
    _, nested = trials_of(problem, problem.bounds, p=p, r=5, method="nested", blocks=[3])
    np.testing.assert_array_equal(nested, agp)


@pytest.mark.parametrize("blocks", [[2, 1], [1, 2], [1, 1, 1]])
def test_it_is_agp_on_the_minima_of_subproblems(blocks):
    problem, tried = gkls(3, "simple", 3), []
    r, eps, widths = [3, 4, 5], [0.1, 0.08, 0.05], [3, 2, 2][-len(blocks) :]

    def minimum(level, fixed):
        if level == len(blocks):
            tried.append(fixed)
            return problem(fixed)
        return globopt.minimize(
            lambda block: minimum(level + 1, [*fixed, *block]),
            [(-1, 1)] * blocks[level],
            **{"r": r[level], "eps": eps[level], "p": widths[level], "backend": "serial"},
        ).fun

    expected = minimum(0, [])
    options = {"r": r[: len(blocks)], "eps": eps[: len(blocks)], "pi": widths[:-1], "p": 2}
    result, points = trials_of(problem, problem.bounds, method="nested", blocks=blocks, **options)
    assert result.fun == expected
    np.testing.assert_array_equal(points, tried)


@pytest.mark.parametrize("blocks", [[3, 3], [4, 2], [2, 2, 2], [1] * 4])
def test_a_problem_is_solved_under_every_split(blocks):
    eps = [None] + [0.046] * (len(blocks) - 1)
    options = {"method": "nested", "blocks": blocks, "eps": eps, "budget": 10**8}
    assert benchmark_run(gkls(sum(blocks), "simple", 1), Box(), **options).status == Status.TARGET


def test_blocks_reach_beyond_the_dimensions_of_one_curve():
    result = globopt.minimize(np.sum, [(0, 1)] * 16, "nested", budget=500)
    assert (result.nfev, len(result.x)) == (500, 16)


@given(
    budget=st.integers(1, 2000),
    pi=st.lists(st.integers(1, 6), max_size=2),
    p=st.integers(1, 5),
    asynchronous=st.booleans(),
)
def test_a_tree_keeps_any_budget(budget, pi, p, asynchronous):
    problem = gkls(3)
    options = {"blocks": [1, 1, 1], "pi": pi, "p": p, "asynchronous": asynchronous}
    result, points = trials_of(problem, problem.bounds, method="nested", budget=budget, **options)
    assert result.nfev == len(points) == budget
    assert result.fun == problem(result.x) == min(map(problem, points))
    assert not result.success


@pytest.mark.parametrize("backend", ["threads", "processes", "virtual"])
@pytest.mark.parametrize("form", [lambda problem: problem, in_python], ids=["compiled", "python"])
@pytest.mark.parametrize("pi", [[3], [1, 2], [2, 2]], ids=str)
def test_a_synchronous_tree_is_the_same_on_every_backend(backend, form, pi):
    options = {"method": "nested", "blocks": [1, 1, 1], "pi": pi, "p": 2, "eps": [None, 0.05, 0.05]}
    outcome = benchmark_run(
        form(gkls(3)), Box(), backend=backend, workers=2 * np.prod(pi), **options
    )
    assert counts(outcome) == counts(benchmark_run(gkls(3), Box(), **options))


def test_an_asynchronous_tree_keeps_its_leaves_busier():
    def busy(asynchronous):
        options = {"method": "nested", "pi": 8, "eps": [0, 0.03], "budget": 10**5}
        run = benchmark_run(
            gkls(4),
            backend="virtual",
            load=SyntheticLoad(seconds=1),
            asynchronous=asynchronous,
            **options,
        )
        return run.trials / (8 * run.iterations)

    assert busy(False) < 0.85 < busy(True) <= 1


def test_a_sweep_over_trees_has_one_baseline(globopt_command):
    words = "-m solver=nested solver.pi=1,2,4 problem=gkls_2_simple problem.count=3 backend=virtual"
    ended = globopt_command(words)
    assert sorted(set(globopt.load_results().width)) == [1, 2, 4]
    assert "| solver.pi=[4] | 1 | modelled |" in ended.text


def test_idle_children_of_a_synchronous_tree_take_no_budget_from_the_busy():
    options = {"method": "nested", "pi": 1000, "eps": [0.2, 0.05], "backend": "serial"}
    ample = globopt.minimize(gkls(4), **options)
    enough = globopt.minimize(gkls(4), budget=5 * ample.nfev, **options)
    assert (enough.nfev, enough.success) == (ample.nfev, True)
