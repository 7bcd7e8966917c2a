import pytest

import globopt
from globopt.problems import gkls

TRIALS = 10**5


@pytest.mark.parametrize("p", [1, 8])
def test_its_own_cost(benchmark, target, p):
    def search():
        options = {"method": "hybrid", "points": TRIALS, "budget": TRIALS, "backend": "serial"}
        assert globopt.minimize(gkls(5, "hard", 1), p=p, **options).nfev == TRIALS

    benchmark.pedantic(search, rounds=3, warmup_rounds=1)
    microseconds = 1e6 * benchmark.stats["min"] / TRIALS
    target(f"Microseconds a trial of hybrid at 1e5 trials, p = {p}", microseconds, at_most=50)
