"""The classic set and BBOB, and the target by value."""

import pickle
import sys

import pytest

import globopt
from globopt import load_results
from globopt.problems.bbob import Bbob
from globopt.problems.classic import Classic
from globopt.problems.targets import Value
from tests.support.searches import benchmark_run, trials_of

# The trials that Jones, Perttunen and Stuckman give for DIRECT.
CLASSIC = [195, 191, 285, 2967, 199, 571, 155, 145, 145]


@pytest.mark.parametrize("number", range(1, 10))
def test_a_classic_function_has_its_known_minimum_and_takes_direct_its_known_trials(number):
    problem, trials = Classic().instance(number), CLASSIC[number - 1]
    assert problem(problem.minimizer) == pytest.approx(problem.minimum, rel=1e-8)
    refined = globopt.minimize(problem, method="direct", eps=0, budget=20_000, refine=True)
    assert refined.fun == pytest.approx(problem.minimum, rel=1e-12)
    outcome = benchmark_run(problem, Value(absolute=0, relative=1e-4), method="direct")
    # Theirs count to the end of an iteration.
    assert 0.85 * trials <= outcome.trials <= trials


@pytest.mark.parametrize("options", [{}, {"method": "nested"}, {"method": "monte_carlo"}])
def test_a_value_stops_the_search_at_the_first_trial_that_reaches_it(options):
    branin = Classic().instance(1)  # it has three minimisers
    outcome = benchmark_run(branin, Value(absolute=0.02, relative=0.1), **options)
    _, points = trials_of(branin, branin.bounds, budget=outcome.trials, **options)
    reached = [branin(x) <= 1.1 * branin.minimum + 0.02 for x in points]
    assert reached.index(True) == outcome.trials - 1


def test_a_value_needs_a_known_minimum(globopt_command):
    words = "problem=formula problem.formula=x problem.bounds=0:1 target=value"
    assert "needs a known minimum" in globopt_command(words, status=2).err
    assert "use target=value" in globopt_command("problem=classic target=box", status=2).err


def test_bbob_has_cocos_optima():
    problems = Bbob(dimension=5)
    optima = [problems.instance(n).minimum for n in (1, 2, 3, 24, 25)]
    assert optima == [79.48, -209.88, -462.09, 102.61, 394.48]
    for problem in map(problems.instance, range(1, 25)):
        copy = pickle.loads(pickle.dumps(problem.function))
        assert copy(problem.minimizer) == pytest.approx(problem.minimum, abs=1e-9)


def test_bbob_in_a_sweep_and_without_its_package(globopt_command, monkeypatch):
    globopt_command("problem=bbob problem.only=1 problem.instances=2 solver=direct cost=none")
    frame = load_results()
    assert list((frame.best_value - frame.minimum).between(0, 1e-2)) == [True, True]
    monkeypatch.setitem(sys.modules, "ioh", None)
    assert 'pip install ".[bbob]"' in globopt_command("problem=bbob", status=2).err
