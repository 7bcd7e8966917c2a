import numpy as np
import pytest

from globopt.problems import gkls
from globopt.problems.targets import Ball, Box, NoTarget, Tight
from globopt.solver_api.status import Status
from tests.support.searches import benchmark_run, trials_of

D = 1e-6 ** (1 / 3)
RULES = [
    (Box(), lambda gaps: np.abs(gaps).max(axis=1) <= 2 * D),
    (Tight(), lambda gaps: np.abs(gaps).max(axis=1) <= D),
    (Ball(), lambda gaps: np.linalg.norm(gaps, axis=1) <= 2 * np.sqrt(3) * D),
]


@pytest.mark.parametrize(("target", "is_near"), RULES, ids=["box", "tight", "ball"])
@pytest.mark.parametrize("p", [1, 4])
@pytest.mark.parametrize("index", [1, 2, 3])
def test_a_run_stops_with_the_iteration_of_the_first_near_trial(target, is_near, p, index):
    problem = gkls(3, "simple", index)
    outcome = benchmark_run(problem, target, p=p)
    _, points = trials_of(problem, problem.bounds, p=p, eps=0, budget=outcome.trials)
    assert outcome.status == Status.TARGET
    assert outcome.trials - p <= np.flatnonzero(is_near(points - problem.minimizer))[0]


def test_without_a_target_the_solver_stops_itself():
    outcome = benchmark_run(gkls(2), NoTarget(), r=5.1)
    assert (outcome.status, outcome.trials) == (Status.ACCURACY, 883)


def test_an_explicit_eps_holds_beside_a_target():
    assert benchmark_run(gkls(4), Tight(), eps=0.5).status == Status.ACCURACY
