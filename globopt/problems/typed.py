"""A problem that a user types: a formula, with bounds as text or as numbers."""

import re
from dataclasses import replace
from typing import Any, Self

from pydantic import model_validator

from globopt.errors import InputError, unknown_name
from globopt.formula.machine_code import machine_code
from globopt.formula.parser import parse
from globopt.formula.tokens import FormulaError
from globopt.formula.tree import Formula
from globopt.native.function import CompiledFunction
from globopt.native.struct import Struct
from globopt.problems.base import Problem, Repeated
from globopt.problems.box import Box
from globopt.revisions import FORMULA_LANGUAGE
from globopt.settings import Uses

_TEXT_FORM = "write LOWER:UPPER for all variables or for each, such as -5:5 or x=-5:5,y=0:pi"
_LONGEST_TITLE = 48


def formula_problem(formula: Formula, bounds: Any) -> Problem:
    """`bounds` has a pair for each variable, or is text such as "-5:5" or "x=0:1,y=-pi:pi"."""
    if isinstance(bounds, str):
        bounds = _from_text(bounds, formula.variables)
    box = Box.checked(bounds, formula.variables)  # a constant formula takes any number of them
    function = CompiledFunction(machine_code(formula), Struct(), box.dimension)
    return Problem(function, box.pairs)


class TypedProblem(Repeated):
    revision = 1

    formula: str
    bounds: Any
    """As for `formula_problem`, or one pair for all the variables."""
    minimum: float | None = None
    label: str | None = None

    @model_validator(mode="after")
    def _check_text(self) -> Self:
        self.problem(0)
        return self

    @property
    def name(self) -> str:
        return "formula"

    @property
    def title(self) -> str:
        text = " ".join(self.formula.split())
        return self.label or text[:_LONGEST_TITLE] + "..." * (len(text) > _LONGEST_TITLE)

    @property
    def distinct(self) -> int:
        return 1

    def uses(self) -> Uses:
        return [FORMULA_LANGUAGE]

    def problem(self, place: int) -> Problem:
        formula, bounds = parse(self.formula), self.bounds
        if isinstance(bounds, int | float):
            raise InputError(
                f"The bounds are the one number {bounds}. YAML reads -5:5 so: write [-5, 5]."
            )
        if isinstance(bounds, list) and bounds and not any(isinstance(b, list) for b in bounds):
            bounds = [bounds] * max(1, len(formula.variables))
        return replace(formula_problem(formula, bounds), minimum=self.minimum)


def _from_text(text: str, variables: tuple[str, ...]) -> list[tuple[float, float]]:
    items = re.split(r"[,;\s]+", re.sub(r"\s*([:=])\s*", r"\1", text).strip())
    ranges = [re.fullmatch(r"(?:([^:=]+)=)?([^:=]+):([^:=]+)", item) for item in items]
    spellings = {name.lower(): name for name in variables}
    named: dict[str, tuple[float, float]] = {}
    unnamed = []
    for parts in ranges:
        if not parts:
            raise InputError(f"Cannot read the bounds {text!r}: {_TEXT_FORM}.")
        pair = _constant(parts[2]), _constant(parts[3])
        if parts[1] is None:
            unnamed.append(pair)
        elif parts[1].lower() not in spellings:
            raise unknown_name("variable", parts[1], variables)
        elif named.setdefault(spellings[parts[1].lower()], pair) is not pair:
            raise InputError(f"{parts[1]} has bounds twice: keep one pair.")
    others = [name for name in variables if name not in named]
    if len(unnamed) == 1 and others:
        unnamed *= len(others)
    if len(unnamed) < len(others):
        raise InputError(f"{others[len(unnamed)]} has no bounds: {_TEXT_FORM}.")
    return [named.get(name) or unnamed.pop(0) for name in variables] + unnamed


def _constant(text: str) -> float:
    try:
        value = parse(text).nodes[-1].value
    except FormulaError:
        value = None
    if value is None:
        raise InputError(f"The bound {text!r} is not a finite number: {_TEXT_FORM}.")
    return value
