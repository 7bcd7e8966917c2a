"""Run searches below the command line, and name every solver and backend."""

from dataclasses import replace

import numpy as np

import globopt
from globopt.backends.base import Backend
from globopt.backends.costs import Burn
from globopt.backends.objective import Objective
from globopt.engine.limits import Limits
from globopt.engine.solve import solve
from globopt.problems import targets
from globopt.problems.box import Box
from globopt.problems.gkls_generator import GklsClass
from globopt.runner.request import Request
from globopt.settings import find_part
from globopt.solver_api.base import Solver
from tests.support.paths import CHECKOUT

_ALL_SOLVERS = {path.stem for path in (CHECKOUT / "conf" / "solver").glob("*.yaml")}
_LIBRARIES = "scipy", "nlopt", "cma", "fcmaes", "optuna"
PEERS = sorted(name for name in _ALL_SOLVERS if name.startswith(_LIBRARIES))
# Our own that take any function on any box. The others have tests of their own.
SOLVERS = sorted(_ALL_SOLVERS - {"alpha", "ellipsoid", "highs", "interval", *PEERS})
BACKENDS = sorted(path.stem for path in (CHECKOUT / "conf" / "backend").glob("*.yaml"))
# Those that start at once and take any objective. MPI and OpenCL have tests of their own.
LOCAL_BACKENDS = ["serial", "threads", "processes"]


def benchmark_run(problem, target=None, *, backend="serial", workers=1, load=None, p=1, **options):
    limits = Limits(p=p, budget=options.pop("budget", 10**6))
    modification = options.pop("modification", None)
    solver = find_part(Solver, options.pop("method", "agp"))(**options)
    backend = find_part(Backend, backend)() if isinstance(backend, str) else backend
    topology = solver.topology(p)
    with backend.start(topology, workers) as executor:
        objective, box = Objective(problem.function, load), Box.checked(problem.bounds)
        goal = target and target.region(problem)
        return solve(solver, objective, box, limits, executor, goal, None, modification)


def counts(outcome):
    return outcome.trials, outcome.iterations, outcome.best_value, list(outcome.best_point)


def in_python(problem):
    return replace(problem, function=lambda x: problem(x))


def trials_of(function, bounds, **options):
    """The result, and the points tried in their order."""
    points = []

    def recording(x):
        points.append(x.copy())
        return function(x)

    return globopt.minimize(recording, bounds, backend="serial", **options), np.array(points)


def request_for(solver, backend, p=1, count=100):
    parts = GklsClass(dimension=4), backend, Burn(seconds=1e-4), targets.Box()
    return Request(solver, *parts, Limits(p=p), count)
