import pytest
from scipy.optimize import direct

import globopt
from globopt.problems import gkls

TRIALS = 10**5
METHODS = ["direct", "direct_l"]


def ours(method, trials=TRIALS):
    assert globopt.minimize(gkls(5, "hard", 1), method=method, eps=0, budget=trials).nfev == trials


@pytest.mark.parametrize("method", METHODS)
def test_against_scipy(time_ratio, target, method):
    problem = gkls(5, "hard", 1)
    options = {"maxfun": TRIALS, "maxiter": TRIALS, "vol_tol": 0, "len_tol": 0}

    def scipys():
        result = direct(
            problem.function, problem.bounds, locally_biased=method != "direct", **options
        )
        assert result.nfev == pytest.approx(TRIALS, rel=0.1)  # it ends with an iteration

    ratio = time_ratio(lambda: ours(method), scipys, rounds=2)
    target(f"SciPy's time over that of {method}, 1e5 trials", ratio, at_least=10)


@pytest.mark.parametrize("method", METHODS)
def test_ten_times_the_trials(time_ratio, target, method):
    ratio = time_ratio(lambda: [ours(method) for _ in range(10)], lambda: ours(method, 10 * TRIALS))
    target(f"Time per trial of {method}, 1e6 trials over 1e5", ratio, at_most=2)
