import pytest

from globopt.backends.base import available_cores
from globopt.backends.costs import Burn, measure_burn_rate
from globopt.problems import gkls
from globopt.problems.targets import Box
from tests.support.searches import benchmark_run


@pytest.mark.skipif(available_cores() < 2, reason="needs two cores")
def test_two_threads_against_their_speedup_in_iterations(time_ratio, target):
    load = Burn(seconds=100e-6).load(measure_burn_rate())
    problems = [gkls(4, "simple", index) for index in range(1, 5)]
    iterations = {}

    def solve_all(p):
        options = {"backend": "threads", "p": p, "workers": p, "load": load}
        iterations[p] = sum(benchmark_run(each, Box(), **options).iterations for each in problems)

    in_time = time_ratio(lambda: solve_all(2), lambda: solve_all(1), rounds=5)
    share = in_time / (iterations[1] / iterations[2])
    target("S(2) over s(2), threads, a burn of 100 microseconds", share, at_least=0.85)
