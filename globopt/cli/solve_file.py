"""The `solve` command on an MPS or LP file."""

import decimal
import json
import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from scipy.optimize import OptimizeResult

from globopt.api import minimize
from globopt.cli import terminal
from globopt.cli.solve_arguments import SolveArguments
from globopt.errors import InputError
from globopt.programs.files import read_program
from globopt.programs.linear import LinearProgram

_NUMBERS = ("fun", "lower_bound", "upper_bound", "violation")
_MOST_VARIABLES_TO_PRINT = 10


def solve_file(arguments: SolveArguments) -> bool:
    """Returns whether it was solved."""
    if arguments.bounds or arguments.plot:
        raise InputError("--bounds and --plot are for formulas: a file holds its own bounds.")
    program = read_program(Path(arguments.subject), terminal.notify)
    program = replace(program, maximize=program.maximize or arguments.maximize)
    options: dict[str, Any] = {"method": "ellipsoid", **arguments.options}
    with terminal.waiting("Solving"):
        result = minimize(program, **options)
    digits = math.ceil(options.get("precision", 53) * math.log10(2))
    if arguments.as_json:
        print(json.dumps(_fields(result, program, digits) | {"method": options["method"]}))
    else:
        terminal.show_fields(_lines(result, program, digits, options["method"]))
    return bool(result.success)


def _fields(result: OptimizeResult, program: LinearProgram, digits: int) -> dict[str, Any]:
    fields = {"variables": program.variables, **result, "timing": "measured"}
    fields["x"] = [_plain(number) for number in result.x]
    fields["ray"] = None if result.ray is None else [_plain(number) for number in result.ray]
    fields |= {key: _plain(result[key]) for key in _NUMBERS}
    if result.x.dtype == object:  # a JSON number would be read as a float
        fields["digits"] = {key: _written(result[key], digits) for key in _NUMBERS}
        fields["digits"]["x"] = [_written(number, digits) for number in result.x]
    return fields


def _lines(result: OptimizeResult, program: LinearProgram, digits: int, by: str) -> dict[str, str]:
    lines = {}
    if result.status != "unbounded" and _plain(result.fun) is not None:
        optimum = "Maximum" if program.maximize else "Minimum"
        lines[optimum if result.success else "Best"] = _written(result.fun, digits)
        bound = result.upper_bound if program.maximize else result.lower_bound
        if _plain(bound) is not None:
            lines["Bound"] = _written(bound, digits)
        lines["At"] = _listed(program, result.x)
        lines["Violation"] = _written(result.violation, 2)
    if result.ray is not None:
        lines |= {"From": _listed(program, result.x), "Along": _listed(program, result.ray)}
    lines["Steps"] = f"{result.nit:,}, by {by}"
    return lines | {"Time": f"{result.seconds:.3g} s, measured", "Stopped": result.message}


def _listed(program: LinearProgram, vector: Any) -> str:
    named = list(zip(program.variables, vector, strict=True))
    shown = [f"{name} = {_written(x, 9)}" for name, x in named[:_MOST_VARIABLES_TO_PRINT]]
    return ", ".join(shown) + ", ... (--json has all)" * (len(shown) < len(named))


def _plain(number: float | Fraction) -> float | None:
    return float(number) if math.isfinite(number) else None


def _written(number: float | Fraction, digits: int) -> str:
    if isinstance(number, float):
        return f"{number + 0.0:.{digits}g}"
    return f"{decimal.Context(prec=digits).divide(number.numerator, number.denominator):g}"
