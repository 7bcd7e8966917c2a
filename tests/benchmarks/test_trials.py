"""What AGP itself costs for each trial."""

import sys

import nlopt
import numpy as np
import pytest

import globopt
from globopt.problems import gkls
from tests.support.commands import run

TRIALS = 10**5


def agp(function, bounds=None, trials=TRIALS):
    assert globopt.minimize(function, bounds, r=5.6, eps=0, budget=trials).nfev == trials


def ags(function, dimension):
    peer = nlopt.opt(nlopt.GN_AGS, dimension)
    peer.set_lower_bounds(-1.0)
    peer.set_upper_bounds(1.0)
    peer.set_min_objective(function)
    peer.set_maxeval(TRIALS)
    peer.optimize(np.zeros(dimension))
    assert peer.get_numevals() == TRIALS


@pytest.fixture(scope="module")
def problem():
    return gkls(5, "hard", 1)


@pytest.fixture(scope="module")
def in_python(problem):
    """The quickest way that Python has to call GKLS, in the form that NLopt wants."""
    function = problem.function
    return lambda x, gradient=None: function(x)


def test_compiled_against_the_peer(time_ratio, target, problem, in_python):
    ratio = time_ratio(lambda: agp(problem), lambda: ags(in_python, 5))
    target("GN_AGS's time over ours, GKLS 5-D Hard, 1e5 trials", ratio, at_least=15)


def test_python_callable_against_the_peer(time_ratio, target, problem, in_python):
    ratio = time_ratio(lambda: agp(in_python, problem.bounds), lambda: ags(in_python, 5))
    target("GN_AGS's time over ours, the same Python callable", ratio, at_least=2.5)


def test_ten_times_the_trials(time_ratio, target, problem):
    # Ten short runs to one long, so that neither has the better chance of a quiet moment.
    ratio = time_ratio(
        lambda: [agp(problem) for _ in range(10)], lambda: agp(problem, trials=10 * TRIALS)
    )
    target("Time per trial, 1e6 trials over 1e5", ratio, at_most=1.6)


def test_six_dimensions(time_ratio, target, problem):
    larger = gkls(6, "hard", 1)
    ratio = time_ratio(lambda: agp(problem), lambda: agp(larger), rounds=15)
    target("Time per trial, N = 6 over N = 5", ratio, at_most=1.5)


# The process's own high-water mark: `ru_maxrss` would start from that of its parent.
MEMORY_SCRIPT = """
import sys, globopt
from globopt.problems import gkls
def peak():
    return next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
problem = gkls(5, "hard", 1)
globopt.minimize(problem, budget=10)
open("/proc/self/clear_refs", "w").write("5")  # forget the peak so far
before = peak()
result = globopt.minimize(problem, r=5.6, eps=float(sys.argv[1]), budget=int(sys.argv[2]))
print(1024 * (peak() - before), result.nfev)
"""


def memory_and_trials(eps, budget, folder):
    if sys.platform != "linux":
        pytest.skip("reads /proc")
    ended = run(f"{eps} {budget}", folder, program=[sys.executable, "-c", MEMORY_SCRIPT])
    return map(int, ended.out.split())


def test_memory_per_trial(target, tmp_path):
    memory, trials = memory_and_trials(0, 10**6, tmp_path)
    target("Bytes per trial, 1e6 trials", memory / trials, at_most=80)


def test_memory_follows_use(target, tmp_path):
    memory, trials = memory_and_trials(0.2, 10**9, tmp_path)
    assert trials < 10**4
    target("Megabytes for a short search with a budget of 1e9", memory / 1e6, at_most=5)
