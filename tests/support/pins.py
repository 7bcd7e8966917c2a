"""Small runs whose counts are pinned, each under the revisions that it uses.

`python -m tests.support.pins` adds the pins that are missing. It never changes one.
"""

import json
import re
import tempfile
from contextlib import chdir
from pathlib import Path

from globopt.cli.arguments import parse
from globopt.cli.compose import composer
from globopt.cli.requests import to_request
from globopt.revisions import LIBRARY
from globopt.runner.execute import execute
from globopt.runner.plan import make_plan
from globopt.store.folder import ResultsFolder
from globopt.store.records import Result, digest
from tests.support.paths import CHECKOUT

PINS = CHECKOUT / "tests" / "revisions" / "pins.jsonl"

_GKLS = "problem=gkls_2_hard problem.count=3"
_ALPHA = "problem=formula problem.formula='sin(x) + sin(10x/3)' problem.bounds=[2.7,7.5]"
_OWN = "solver=nlopt_direct solver._target_=tests.support.pinned_parts"
# A solver's case, where the usual one will not do. Those that sum in an order that depends on the
# CPU stop before that can change their path.
_SOLVERS = {
    "alpha": _ALPHA,
    "interval": "problem=lipetsk",
    "ellipsoid": "problem=lp_dense problem.dimension=3 problem.count=2 solver.precision=80",
    "highs": "problem=lp_dense problem.count=3",
    "hybrid": f"{_GKLS} budget=150",
    "cma_es": f"{_GKLS} budget=12",
    "cma_bipop": f"{_GKLS} budget=12",
    "cma_lq": f"{_GKLS} budget=5",
    "optuna_tpe": f"{_GKLS} budget=14",
    "scipy_dual_annealing": f"{_GKLS} budget=5",
}
_EXACT = "solver.precision=80 problem.dimension=3"
_PROBLEMS = {
    "formula": "problem.formula='-x^2^y + 2x abs(y)/ln(3 + y) - tg(x)' problem.bounds=[0.1,1]",
    "external": "problem.command='echo {x2}' problem.bounds=[[0,1],[2,5]] budget=3",
    "bbob": "problem.instances=1 budget=20",
    "lp_dense": f"solver=ellipsoid {_EXACT} problem.rows=5 problem.count=2 budget=5000",
    "lp_hilbert": f"solver=ellipsoid {_EXACT} budget=5000",
    "lp_klee_minty": f"solver=ellipsoid {_EXACT} budget=5000",
    "lp_file": "solver=ellipsoid solver.precision=80 problem.path=docs/model.lp budget=5000",
}
_FURTHER = [
    *(f"solver={name} {_GKLS} p=3 budget=2000" for name in ("agp", "diagonal", "direct", "nested")),
    *(f"solver={name} {_GKLS} p=3 budget=500" for name in ("annealing", "genetic", "multistep")),
    *(f"solver={name} {_GKLS} target=none budget=3000" for name in ("agp", "diagonal", "direct")),
    f"solver=direct {_GKLS} target=value target.absolute=0.01 target.relative=0.02",
    f"solver=hybrid {_GKLS} p=3 budget=100",
    f"solver=agp {_GKLS} p=4 solver.start=even target.on=best",
    f"solver=agp {_GKLS} p=4 solver.asynchronous=true backend=virtual cost=sleep",
    f"solver=nested {_GKLS} solver.pi=3 solver.asynchronous=true backend=virtual cost=sleep "
    "budget=5000",
    f"solver=monte_carlo {_GKLS} target=none budget=200 solver.refine=true",
    f"solver=monte_carlo {_GKLS} seed=7",
    f"solver=strips solver.inner=monte_carlo {_GKLS} p=3 seed=7 solver.schedule=dynamic "
    "budget=9000",
    f"solver=monte_carlo {_GKLS} problem.kind=ND budget=2000",
    f"solver=monte_carlo {_GKLS} problem.kind=D2 budget=2000",
    f"solver=direct {_GKLS} modify.rotation=true modify.shift=0.5 modify.seed=2 budget=2000",
    f"solver=agp {_GKLS} p=3 modify.noise=0.1 modify.relative_noise=0.1 modify.rounding=0.05 "
    "modify.failures=0.1 budget=2000",
    "solver=interval problem=formula problem.formula='x^0.1 + 1/y' problem.bounds=[0,2] budget=999",
    "solver=ellipsoid problem=lp_dense problem.dimension=3 problem.count=2 budget=20",
    f"{_OWN}.walk {_GKLS} seed=7",
    f"{_OWN}.Grid {_GKLS} p=2 budget=30",
    f"{_OWN}.Walker {_GKLS} budget=30",
    f"{_OWN}.Walker problem=formula "
    "problem.formula='1e-9 (x - 3e5)^2 / 1e12' problem.bounds=[0,1e6]",
]


def choices(group):
    return sorted(path.stem for path in (CHECKOUT / "conf" / group).glob("*.yaml"))


def _of_a_solver(name):
    is_a_peer = name.startswith(("fcmaes", "nlopt", "scipy"))
    return _SOLVERS.get(name, f"{_GKLS} budget={40 if is_a_peer else 3000}")


def _of_a_problem(name):
    return _PROBLEMS.get(name, "problem.count=3" * name.startswith("gkls"))


CASES = [
    *(f"solver={name} {_of_a_solver(name)}" for name in choices("solver")),
    *(
        f"solver=monte_carlo budget=2000 problem={name} {_of_a_problem(name)}".strip()
        for name in choices("problem")
    ),
    *(
        f"solver=monte_carlo problem=gkls_2_hard problem.count=9 target={name} budget=20000"
        for name in choices("target")
    ),
    *_FURTHER,
]


def _request(case):
    overrides = re.findall(r"(?:'[^']*'|\S)+", f"backend=serial cost=none {case}")
    with composer(parse([])) as compose:
        return to_request(compose(overrides))


def pin_of(case):
    """Runs it as a sweep would."""
    with tempfile.TemporaryDirectory() as scratch, chdir(CHECKOUT):
        folder, results = ResultsFolder(Path(scratch), print), []
        (job,) = make_plan([_request(case)], folder).jobs
        execute(job, folder, results.append)
    assert all(isinstance(each, Result) for each in results), results
    chosen = {k: v for k, v in job.run.settings.items() if not k.endswith(("version", "checksum"))}
    counts = {
        name: sum(getattr(each, name) for each in results)
        for name in ("trials", "iterations", "solved")
    }
    counts["each"] = digest([_rounded(each) for each in results])
    return {"case": case, "settings": digest(chosen), "revisions": job.run.revisions, **counts}


def _rounded(result):
    """To fewer digits than CPUs and C libraries agree on."""
    numbers = [result.best_value, result.minimum, result.lower_bound, *result.best_point]
    digits = [each and f"{round(each, 5) + 0.0:.5g}" for each in numbers]
    return [result.stop, result.trials, result.iterations, [each or "0" for each in digits]]


def key_of(pin, *, with_libraries=True):
    revisions = pin["revisions"].items()
    kept = [each for each in revisions if with_libraries or not each[0].startswith(LIBRARY)]
    return pin["case"], pin["settings"], *sorted(kept)


def counts_of(pin):
    return {name: pin[name] for name in ("trials", "iterations", "solved", "each")}


def depends_on_libraries(case):
    return _OWN not in case


def pins_in(text):
    return [json.loads(line) for line in text.splitlines()]


def add_missing_pins():
    known = {key_of(pin) for pin in pins_in(PINS.read_text("utf-8"))}
    new = [pin for pin in map(pin_of, CASES) if key_of(pin) not in known]
    with PINS.open("a", encoding="utf-8") as file:
        file.writelines(json.dumps(pin) + "\n" for pin in new)
    print(f"Pins added to {PINS.name}: {len(new)}.")


if __name__ == "__main__":
    add_missing_pins()
