"""A small search with every solver. As a program, it prints their counts."""

import json

import globopt
from globopt.problems import gkls, linear_program
from tests.support.searches import PEERS, SOLVERS

_GKLS = gkls(2, "hard", 3), None
_WITH_GAPS = "sqrt(1 - x) + sin(3y) + x", "-1:2"  # no value where x > 1
_LINE = "sin(x) + sin(10x/3)", "2.7:7.5"
_PROGRAM = linear_program([-3, -5], [[7, 2], [3, 11]], [23, 31]), None

SEARCHES = {
    **{name: (_GKLS, {"method": name}) for name in [*SOLVERS, *PEERS]},
    **{f"{name}, p=3, gaps": (_WITH_GAPS, {"method": name, "p": 3}) for name in SOLVERS},
    "optuna_tpe": (_GKLS, {"method": "optuna_tpe", "most_trials": 30}),
    "agp, even start": (_GKLS, {"method": "agp", "p": 3, "start": "even"}),
    "agp, refined": (_GKLS, {"method": "agp", "eps": 0.1, "refine": True}),
    "agp, threads": (_GKLS, {"method": "agp", "p": 2, "backend": "threads"}),
    "agp, async": (_GKLS, {"method": "agp", "p": 3, "asynchronous": True, "backend": "virtual"}),
    "nested, a tree": (_GKLS, {"method": "nested", "pi": 2, "backend": "threads"}),
    "alpha": (_LINE, {"method": "alpha", "p": 2}),
    "interval": (("sin(x y) + (x - y)^2 / (1 + exp(x))", "-1:2"), {"method": "interval"}),
    "ellipsoid": (_PROGRAM, {"method": "ellipsoid", "radius": 10, "tol": 1e-5}),
    "highs": (_PROGRAM, {"method": "highs"}),
}


def counts_of(name):
    problem, options = SEARCHES[name]
    result = globopt.minimize(*problem, **{"backend": "serial", "budget": 200, **options})
    # Vectorised sums round otherwise than plain ones.
    is_vectorised = options["method"] == "ellipsoid"
    best = round(result.fun, 6) if is_vectorised else [result.fun, *result.x]
    return [result.status, result.nit, result.get("nfev"), result.get("nonfinite"), best]


if __name__ == "__main__":
    print(json.dumps({name: counts_of(name) for name in SEARCHES}))
