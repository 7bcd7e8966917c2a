"""Run searches below the command line, and name every solver and backend."""

import numpy as np

import globopt
from globopt.backends.base import Backend
from globopt.backends.objective import Objective
from globopt.engine.limits import Limits
from globopt.engine.solve import solve
from globopt.problems.box import Box
from globopt.settings import find_part
from globopt.solvers.agp import Agp
from tests.support.paths import CHECKOUT

SOLVERS = sorted(path.stem for path in (CHECKOUT / "conf" / "solver").glob("*.yaml"))
BACKENDS = sorted(path.stem for path in (CHECKOUT / "conf" / "backend").glob("*.yaml"))


def benchmark_run(problem, target=None, *, backend="serial", workers=1, work=None, p=1, **options):
    limits = Limits(p=p, budget=options.pop("budget", 10**6))
    with find_part(Backend, backend)().start(p, workers) as team:
        evaluator = team.evaluator(Objective(problem.function, work))
        region = target.region(problem) if target else None
        return solve(Agp(**options), evaluator, Box.checked(problem.bounds), limits, region)


def trials_of(function, bounds, **options):
    """The result, and the points tried in their order."""
    points = []

    def recording(x):
        points.append(x.copy())
        return function(x)

    return globopt.minimize(recording, bounds, backend="serial", **options), np.array(points)
