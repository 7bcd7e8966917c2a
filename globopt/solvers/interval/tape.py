"""A formula as a list of interval operations, with its constants enclosed exactly."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from globopt.formula.tree import CONSTANTS, Formula, Node
from globopt.native.memory import DOUBLE, INTEGER, layout
from globopt.solvers.interval.functions import NAMES

# A function of one argument has its place in NAMES for a code.
_OTHERS = ("constant", "variable", "add", "multiply", "pow", "min", "max")
CONSTANT, VARIABLE, ADD, MULTIPLY, POWER, MIN, MAX = range(len(NAMES), len(NAMES) + len(_OTHERS))
# `first` is an operand's place or a variable's axis, and `second` an operand's or a whole exponent.
STEP = layout(code=INTEGER, first=INTEGER, second=INTEGER, low=DOUBLE, high=DOUBLE)

_RATIONAL: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": lambda a, b: a / b if b else None,
    "negate": operator.neg,
    "pow": lambda a, b: a**b if a and b.denominator == 1 and abs(b) <= 64 else None,
}
_MOST_BITS, _LARGEST_EXPONENT = 4000, 2**52


def tape_of(formula: Formula) -> np.ndarray:
    tape = _Tape()
    places: list[int] = []
    exact: list[Fraction | None] = []
    for node in formula.nodes:
        exact.append(_exact(node, [exact[k] for k in node.operands]))
        if (known := exact[-1]) is not None:
            places.append(tape.constant(known))
        elif node.operation == "number":
            places.append(tape.near(node.value or 0))
        elif node.operation == "variable":
            places.append(tape.step("variable", formula.variables.index(node.text)))
        else:
            operands = [places[k] for k in node.operands]
            places.append(tape.apply(node.operation, operands, exact[node.operands[-1]]))
    return np.array(tape.steps, STEP)


def _exact(node: Node, operands: list[Fraction | None]) -> Fraction | None:
    """The value of a rational constant, so that an exponent such as 6/3 is known to be whole."""
    if node.operation == "number" and node.text not in CONSTANTS:
        return Fraction(Decimal(node.text)) if node.value else Fraction(0)
    if node.operation not in _RATIONAL or None in operands:
        return None
    value = _RATIONAL[node.operation](*operands)
    is_short = value is not None and max(map(int.bit_length, value.as_integer_ratio())) < _MOST_BITS
    return value if is_short and abs(value) < 1e300 else None


class _Tape:
    def __init__(self) -> None:
        self.steps: list[tuple[int, int, int, float, float]] = []

    def step(self, name: str, first: int, second: int = 0) -> int:
        self.steps.append(((*NAMES, *_OTHERS).index(name), first, second, 0, 0))
        return len(self.steps) - 1

    def constant(self, value: Fraction) -> int:
        return self.near(float(value), is_exact=float(value) == value)

    def near(self, value: float, *, is_exact: bool = False) -> int:
        low, high = (math.nextafter(value, end) for end in (-math.inf, math.inf))
        self.steps.append((CONSTANT, 0, 0, *((value, value) if is_exact else (low, high))))
        return len(self.steps) - 1

    def apply(self, name: str, operands: list[int], last: Fraction | None) -> int:
        """`last` is the exact value of the last operand, if it has one."""
        first, second = operands[0], operands[-1]
        if name == "subtract":
            return self.step("add", first, self.step("negate", second))
        if name == "divide":
            return self.step("multiply", first, self.step("reciprocal", second))
        if name in ("log2", "log10"):
            base = self.step("log", self.constant(Fraction(name[3:])))
            return self.apply("divide", [self.step("log", first), base], None)
        if name == "multiply" and first == second:
            return self.step("whole_power", first, 2)
        if name == "pow" and last == Fraction(1, 2):
            return self.step("sqrt", first)
        if (
            name == "pow"
            and last is not None
            and last == int(last)
            and abs(last) < _LARGEST_EXPONENT
        ):
            power = self.step("whole_power", first, abs(int(last)))
            return power if last >= 0 else self.step("reciprocal", power)
        return self.step(name, *operands)
