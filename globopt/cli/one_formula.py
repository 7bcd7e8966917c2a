"""The `solve` command on a formula."""

import json
import math
from pathlib import Path
from typing import Any

from scipy.optimize import OptimizeResult

from globopt.api import minimize
from globopt.cli import terminal
from globopt.cli.solve_arguments import SolveArguments
from globopt.errors import InputError
from globopt.files import prepare_folder, write_atomically
from globopt.formula.parser import parse
from globopt.problems.base import Problem
from globopt.problems.box import Box
from globopt.problems.typed import formula_problem
from globopt.runner.trace import Tracer
from globopt.settings import find_part
from globopt.solvers.base import BoxSolver, Solver

# Each default with the most variables that it is chosen for.
_METHODS = {"agp": 5, "direct_l": 60, "diagonal": math.inf}
_PICTURES = (".png", ".pdf", ".svg")
_MOST_TRIALS_TO_DRAW = 20_000


def solve_formula(arguments: SolveArguments) -> bool:
    """Returns whether a value was found."""
    formula, sign = parse(arguments.subject), -1 if arguments.maximize else 1
    if arguments.bounds is None:
        raise InputError("A formula needs bounds: add, say, --bounds -5:5.")
    problem = formula_problem(formula, arguments.bounds)
    goal = formula_problem(formula.negated(), problem.bounds) if arguments.maximize else problem
    variables = formula.variables or [f"x{axis + 1}" for axis in range(len(problem.bounds))]
    if arguments.plot:
        _check_picture(arguments.plot, len(variables))
    method = next(name for name, most in _METHODS.items() if len(variables) <= most)
    options: dict[str, Any] = {"method": method, **arguments.options}
    if issubclass(find_part(Solver, options["method"]), BoxSolver):
        options.setdefault("refine", arguments.refine)

    with terminal.waiting("Solving"):
        result = minimize(goal, **options)
    fields = _fields(result, sign, list(variables), options)
    if arguments.as_json:
        print(json.dumps(fields))
    else:
        terminal.show_fields(_lines(fields, arguments.maximize))
    if arguments.plot:
        with terminal.waiting("Drawing"):
            _draw(problem, goal, options, fields, arguments.plot)
        terminal.notify(f"Plot: {arguments.plot}")
    return math.isfinite(result.fun)


def _fields(
    result: OptimizeResult, sign: int, variables: list[str], options: dict[str, Any]
) -> dict[str, Any]:
    def signed(value: float) -> float | None:
        return sign * value + 0.0 if math.isfinite(value) else None

    fields = {"variables": variables, "x": result.x.tolist(), "fun": signed(result.fun)}
    if "lower_bound" in result:
        fields["lower_bound" if sign > 0 else "upper_bound"] = signed(result.lower_bound)
    kept = ("nfev", "nit", "nonfinite", "success", "status", "message", "seconds")
    about = {"timing": "measured", "method": options["method"], "refine": options.get("refine")}
    return fields | {key: result[key] for key in kept} | about


def _lines(fields: dict[str, Any], is_maximum: bool) -> dict[str, str]:
    point = zip(fields["variables"], fields["x"], strict=True)
    lines = {}
    if fields["fun"] is not None:
        lines["Maximum" if is_maximum else "Minimum"] = f"{fields['fun']:.12g}"
        lines["At"] = ", ".join(f"{name} = {value:.9g}" for name, value in point)
    for key in ("lower_bound", "upper_bound"):
        if fields.get(key) is not None:
            lines["Bound"] = f"{fields[key]!r}"
    method = fields["method"] + " and a local search" * bool(fields["refine"])
    lines["Trials"] = f"{fields['nfev']:,}, by {method}"
    lines["Time"] = f"{fields['seconds']:.3g} s, measured"
    lines["Stopped"] = fields["message"]
    return lines


def _check_picture(path: Path, dimension: int) -> None:
    if dimension > 2:
        raise InputError(f"A plot shows one or two variables, not {dimension}: drop --plot.")
    if path.suffix.lower() not in _PICTURES or path.is_dir():
        raise InputError(f"--plot writes a file that ends in {', '.join(_PICTURES)}, not {path}.")
    prepare_folder(path.parent, "--plot")


def _draw(
    problem: Problem, goal: Problem, options: dict[str, Any], fields: dict[str, Any], path: Path
) -> None:
    from globopt.report.search_plot import search_plot

    # Noting each trial would spoil the time, so the search is made a second time.
    tracer = Tracer(goal.function, _MOST_TRIALS_TO_DRAW)
    in_this_thread: dict[str, Any] = options | {"backend": "serial"}
    minimize(tracer, goal.bounds, **in_this_thread)
    trace = tracer.trace(Box.checked(goal.bounds), shown=problem.function)
    kind = path.suffix[1:].lower()
    best = fields["x"], fields["fun"]
    write_atomically(path, search_plot(trace, fields["variables"], best, [kind])[kind])
