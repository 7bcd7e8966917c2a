"""The `solve` command on a formula."""

import json
import math
from pathlib import Path
from typing import Any

from globopt.cli import terminal
from globopt.cli.solve_arguments import SolveArguments
from globopt.errors import InputError
from globopt.files import prepare_folder, write_atomically
from globopt.formula.parser import parse
from globopt.formula_run import FormulaRun
from globopt.settings import find_part
from globopt.solver_api.base import BoxSolver, Solver

# Each default with the most variables that it is chosen for.
_METHODS = {"agp": 5, "direct_l": 60, "annealing": math.inf}
_PLOT_SUFFIXES = (".png", ".pdf", ".svg")
_MOST_BOXES_TO_PRINT = 10


def solve_formula(arguments: SolveArguments) -> bool:
    """Returns whether a value was found."""
    if arguments.bounds is None:
        parse(arguments.subject)  # a mistake there is the first to mend
        raise InputError("A formula needs bounds: add, say, --bounds -5:5.")
    run = FormulaRun(arguments.subject, arguments.bounds, maximize=arguments.maximize)
    if arguments.plot:
        _check_plot(arguments.plot, len(run.variables))
    method = next(name for name, most in _METHODS.items() if len(run.variables) <= most)
    options: dict[str, Any] = {"method": method, **arguments.options}
    solver = find_part(Solver, options["method"])
    if issubclass(solver, BoxSolver) and not solver.needs_formula:
        options.setdefault("refine", arguments.refine)

    with terminal.waiting("Solving"):
        fields = run.solve(options) | {"refine": options.get("refine", False)}
    if arguments.as_json:
        print(json.dumps(fields))
    else:
        terminal.show_fields(_lines(fields, arguments.maximize))
    if path := arguments.plot:
        with terminal.waiting("Drawing"):
            from globopt.report.panels import files_of
            from globopt.report.search_plot import search_plot

            kind = path.suffix[1:].lower()
            write_atomically(path, files_of(search_plot(run.trace(options), fields), [kind])[kind])
        terminal.notify(f"Plot: {path}")
    return fields["fun"] is not None


def _lines(fields: dict[str, Any], is_maximum: bool) -> dict[str, str]:
    lines, names = {}, fields["variables"]
    if fields["fun"] is not None:
        lines["Maximum" if is_maximum else "Minimum"] = f"{fields['fun']:.12g}"
        lines["At"] = ", ".join(f"{n} = {x:.9g}" for n, x in zip(names, fields["x"], strict=True))
    for key in {"lower_bound", "upper_bound"}.intersection(fields):
        lines["Bound"] = "none" if fields[key] is None else repr(fields[key])
    if boxes := fields.get("boxes"):
        # In full, since a box with rounded ends might not hold its minimiser.
        shown = [
            " × ".join(str(list(side)) for side in box) for box in boxes[:_MOST_BOXES_TO_PRINT]
        ]
        shown += [f"... {len(boxes):,} in all (--json has them)"] * (len(shown) < len(boxes))
        lines["Boxes"] = "\n".join(shown)
    method = fields["method"] + " and a local search" * bool(fields["refine"])
    lines["Trials"] = f"{fields['nfev']:,}, by {method}"
    return lines | {"Time": f"{fields['seconds']:.3g} s, measured", "Stopped": fields["message"]}


def _check_plot(path: Path, dimension: int) -> None:
    if dimension > 2:
        raise InputError(f"A plot shows one or two variables, not {dimension}: drop --plot.")
    if path.suffix.lower() not in _PLOT_SUFFIXES or path.is_dir():
        raise InputError(
            f"--plot writes a file that ends in {', '.join(_PLOT_SUFFIXES)}, not {path}."
        )
    prepare_folder(path.parent, "--plot")
