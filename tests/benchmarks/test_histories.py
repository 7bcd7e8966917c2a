"""What a history costs, in time and on disk."""

import math

import pytest

from globopt.backends.objective import Objective
from globopt.backends.serial import SerialExecutor
from globopt.engine.leaf import Leaf
from globopt.engine.subproblem import Subproblem
from globopt.problems import gkls, targets
from globopt.problems.bbob import Bbob
from globopt.problems.box import Box
from globopt.runner.results import packed_history
from globopt.solvers.agp import Agp
from tests.support.searches import benchmark_run


@pytest.mark.parametrize(("dimension", "difficulty"), [(4, "simple"), (5, "hard")])
def test_the_cost_of_noting_thinning_and_packing(time_ratio, target, dimension, difficulty):
    levels, searches = Agp(r=5.6).levels(dimension, 1), []
    for problem in (gkls(dimension, difficulty, number) for number in range(1, 11)):
        box, goal = Box.checked(problem.bounds), targets.Box().region(problem)
        task = Subproblem(
            levels, [1], box.free_axes, Objective(problem.function), box, goal, 0, False
        )
        searches.append((problem, box, Leaf(task, SerialExecutor(), None)))

    def with_histories():
        for problem, box, leaf in searches:
            packed_history(leaf(box.lower, 10**6).improvements, problem, dimension)

    def without():
        for _, box, leaf in searches:
            leaf(box.lower, 10**6, to_beat=-math.inf)

    ratio = time_ratio(without, with_histories, rounds=21)
    target(
        f"AGP's time with histories over without, {dimension}-D {difficulty}", ratio, at_most=1.05
    )


def test_the_size_of_long_histories(target):
    sizes = []
    for problem in map(Bbob(dimension=10).instance, range(1, 25)):
        goal = targets.Value(absolute=1e-8)
        outcome = benchmark_run(problem, goal, method="hybrid", p=8, budget=20_000)
        sizes.append(len(packed_history(outcome.improvements, problem, 10)))
    target("The largest history in kB: hybrid with p = 8 on BBOB 10-D", max(sizes) / 1e3, at_most=4)
