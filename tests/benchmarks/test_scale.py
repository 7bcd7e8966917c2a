"""The runner's own time, and a store of 100,000 results."""

import sys
import time
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from globopt.backends.costs import NoCost
from globopt.backends.serial import Serial
from globopt.engine.limits import Limits
from globopt.runner.execute import execute
from globopt.runner.plan import make_plan
from globopt.solvers.agp import Agp
from globopt.solvers.direct import Direct
from globopt.store.folder import ResultsFolder
from tests.support.commands import run
from tests.support.searches import request_for
from tests.support.stored import searched

# Not `ru_maxrss`, which starts from the parent's peak.
REPORT = """
import sys
from globopt.cli import main
assert main(["report", f"results_dir={sys.argv[1]}"]) == 0
print(1024 * next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line))
"""


def requests(runs):
    """Two solvers at five values of p on GKLS 2-D, with as many seeds as it takes."""
    problem = request_for(Agp(), Serial()).problem.model_copy(update={"dimension": 2})
    return [
        replace(
            request_for([Agp(), Direct()][n % 2], Serial()),
            **{"problem": problem, "cost": NoCost()},
            limits=Limits(p=2 ** (n // 2 % 5), seed=n // 10),
        )
        for n in range(runs)
    ]


def sweep(path, runs):
    """Returns the seconds that the searches themselves took."""
    folder, records = ResultsFolder(path, pytest.fail), []
    for job in make_plan(requests(runs), folder).jobs:
        execute(job, folder, records.append)
    return sum(record.wall_seconds for record in records)


def test_the_runners_own_time(tmp_path, target):
    sweep(tmp_path / "warm", 10)
    started = time.perf_counter()
    searching = sweep(tmp_path / "results", 20)
    own = time.perf_counter() - started - searching
    target("The runner's milliseconds per problem, making GKLS included", own / 2, at_most=2)


def store_long_histories(path, runs):
    """Made up: each search has 200 improvements down to 1e-8, so thinning leaves its most."""
    folder, random = ResultsFolder(path, pytest.fail), np.random.default_rng(0)
    folder.prepare()
    for solver, p in product(["agp", "direct"], [1, 2, 4, 8, 16]):
        trials = 1 + np.cumsum(
            np.ceil(random.exponential(size=(100, 200)) * 1.025 ** np.arange(200)), 1
        )
        values = np.sort(10 ** random.uniform(-8.2, 3, (100, 200)))[:, ::-1]
        searches = (dict(zip(*pair, strict=True)) for pair in zip(trials, values, strict=True))
        made = searched(*searches, p=p, budget=20_000, settings={"solver": solver})
        for seed in range(runs // 10):
            settings = made.run.settings | {"seed": seed}
            folder.save(replace(made, run=replace(made.run, settings=settings)))


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.timeout(900)
@pytest.mark.parametrize(
    ("store", "histories"), [(sweep, "short histories"), (store_long_histories, "long histories")]
)
def test_a_hundred_thousand_results(tmp_path, target, figure, store, histories):
    seconds = {}
    for runs in (100, 1000):
        store(tmp_path / "results", runs)
        started = time.perf_counter()
        ended = run("results", tmp_path, program=[sys.executable, "-c", REPORT])
        seconds[runs] = time.perf_counter() - started
        assert ended.status == 0, ended.err
    assert (tmp_path / "reports/all/ecdf_iterations.png").exists()
    files = [path for path in (tmp_path / "results").rglob("*") if path.is_file()]
    megabytes = sum(path.stat().st_size for path in files) / 1e6
    figure(f"Megabytes of 100,000 stored results with {histories}", megabytes)
    target("Thousands of files that they take", len(files) / 1000, at_most=2)
    target("Gigabytes to load and report them", int(ended.out.split()[-1]) / 1e9, at_most=2)
    target("Their time over that of 10,000", seconds[1000] / seconds[100], at_most=12)
    target("Seconds to load and report them", seconds[1000], at_most=60)
