"""lq-CMA-ES, BIPOP-CMA-ES, BiteOpt and TPE against their libraries and published figures."""

import math
import subprocess
import sys

import cma
import numpy as np
import optuna
import pytest
from scipy.optimize import Bounds

import globopt
from globopt.problems import Problem
from globopt.problems.bbob import Bbob
from globopt.problems.targets import Value
from tests.support.searches import benchmark_run, trials_of

SQUARE = [(-1, 1), (-2, 3)]


def bowl(x):
    return float(((np.asarray(x) - 0.3) ** 2).sum())


def by_biteopt(function):
    with np.printoptions():
        from fcmaes import bitecpp
    box, random = Bounds(*np.array(SQUARE, dtype=float).T), np.random.default_rng(5)
    bitecpp.minimize(function, box, M=2, stall_criterion=1, rg=random)


def by_tpe(function):
    def objective(trial):
        return function([trial.suggest_float(f"x{k}", *pair) for k, pair in enumerate(SQUARE)])

    optuna.create_study(sampler=optuna.samplers.TPESampler(seed=5)).optimize(objective, 40)


@pytest.mark.parametrize(
    ("method", "options", "unadapted"),
    [("fcmaes_biteopt", {"depth": 2}, by_biteopt), ("optuna_tpe", {"most_trials": 40}, by_tpe)],
)
def test_the_adapter_changes_no_trial(method, options, unadapted):
    expected = []
    unadapted(lambda x: expected.append(list(x)) or bowl(x))
    result, points = trials_of(bowl, SQUARE, method=method, seed=5, **options)
    assert points.tolist() == expected
    assert result.success


def test_bipop_makes_the_trials_of_the_librarys_own(monkeypatch):
    random, expected, sizes = np.random.default_rng(5), [], []
    monkeypatch.setattr(np.random, "uniform", random.random)
    options = {"seed": math.nan, "randn": lambda *shape: random.standard_normal(shape)}
    cma.fmin2(
        lambda x: expected.append(x.tolist()) or bowl(x),
        lambda: random.random(2),
        0.2,
        options | {"bounds": [0, 1], "verbose": -9, "eval_final_mean": False},
        restarts=3,
        bipop=True,
        init_callback=lambda search: sizes.append(search.popsize),
    )
    assert len(sizes) > 4  # so there were small runs too
    _, points = trials_of(bowl, [(0, 1)] * 2, method="cma_bipop", seed=5, large_runs=3)
    assert points.tolist() == expected


# Mean trials to 1e-7 in 5-D, from the tables behind Figure 5 of Hansen, "A global surrogate
# assisted CMA-ES" (2019): the sphere, the ellipsoid, the slope and the rotated ellipsoid.
# Plain CMA-ES needs 616 on the first, and about 1,400 on the ellipsoids.
@pytest.mark.parametrize(("function", "published"), [(1, 66), (2, 191), (5, 23), (10, 250)])
def test_lq_cma_es_is_about_as_quick_as_published(function, published):
    problems = Bbob(dimension=5, only=function, instances=3)
    outcomes = [
        benchmark_run(problems.instance(n), Value(absolute=1e-7), method="cma_lq", budget=2000)
        for n in (1, 2, 3)
    ]
    assert np.mean([each.trials for each in outcomes]) < 2 * published


def test_lq_cma_es_refuses_a_model_that_is_too_large():
    with pytest.raises(ValueError, match="cma_lq takes at most 40 variables, not 41"):
        globopt.minimize(bowl, [(-1, 1)] * 41, "cma_lq")


@pytest.mark.filterwarnings("error")
def test_lq_cma_es_is_quiet_in_a_corner():
    assert list(globopt.minimize(sum, SQUARE, "cma_lq", budget=300).x) == [-1, -2]


def test_tpe_ends_at_its_limit_short_of_a_target():
    tiny = Problem(lambda x: 1e-9 * bowl(x), SQUARE, minimum=-1)  # others run again in new units
    outcome = benchmark_run(tiny, Value(), method="optuna_tpe", most_trials=23, p=4)
    assert (outcome.status.name, outcome.trials, outcome.iterations) == ("EXHAUSTED", 23, 6)


@pytest.mark.parametrize("method", ["cma_bipop", "optuna_tpe"])
def test_batches_keep_the_budget(method):
    result, points = trials_of(bowl, SQUARE, method=method, p=3, budget=31)
    assert result.nfev == len(np.unique(points, axis=0)) == 31
    assert result.nit < 16


def test_biteopt_starts_again_when_it_stalls():
    unreachable = Problem(bowl, SQUARE, minimum=-1)
    single, restarted = (
        benchmark_run(unreachable, Value(), method="fcmaes_biteopt", once=once, budget=5000)
        for once in (True, False)
    )
    assert single.trials < restarted.trials == 5000


def test_a_missing_biteopt_names_its_own_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "fcmaes", None)
    with pytest.raises(ValueError, match=r'needs the package fcmaes: .* "\.\[biteopt\]"'):
        globopt.minimize(bowl, SQUARE, "fcmaes_biteopt")


SETTINGS_SURVIVE = """
import numpy as np, optuna, globopt
before = np.get_printoptions(), optuna.logging.get_verbosity()
for method in ("fcmaes_biteopt", "optuna_tpe"):
    globopt.minimize(sum, [(0, 1)], method, budget=12, backend="serial")
assert (np.get_printoptions(), optuna.logging.get_verbosity()) == before
"""


def test_the_libraries_leave_a_new_process_as_it_was():
    ended = subprocess.run([sys.executable, "-c", SETTINGS_SURVIVE], capture_output=True, text=True)
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "", "")
