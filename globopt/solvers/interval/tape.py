"""A formula as a tape: a list of interval operations, with its constants enclosed exactly."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from globopt.formula.tree import CONSTANTS, Formula, Node
from globopt.native.struct import Row
from globopt.solvers.interval.operations import Operation


class Instruction(Row):
    operation: Operation
    left: int  # the places of its operands on the tape
    right: int
    axis: int  # of a variable
    exponent: int  # of a whole power
    low: float  # of a constant
    high: float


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
            places.append(tape.emit(Operation.VARIABLE, axis=formula.variables.index(node.text)))
        else:
            operands = [places[k] for k in node.operands]
            places.append(tape.apply(node.operation, operands, exact[node.operands[-1]]))
    return np.array(tape.instructions, Instruction.dtype)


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
    """Each method returns the place of the result."""

    def __init__(self) -> None:
        self.instructions: list[tuple[float, ...]] = []

    def emit(self, operation: Operation, left: int = 0, right: int = 0, **others: float) -> int:
        fields = {"operation": operation, "left": left, "right": right, **others}
        self.instructions.append(tuple(fields.get(name, 0) for name in Instruction.layout))
        return len(self.instructions) - 1

    def constant(self, value: Fraction) -> int:
        return self.near(float(value), is_exact=float(value) == value)

    def near(self, value: float, *, is_exact: bool = False) -> int:
        if is_exact:
            return self.emit(Operation.CONSTANT, low=value, high=value)
        low, high = (math.nextafter(value, end) for end in (-math.inf, math.inf))
        return self.emit(Operation.CONSTANT, low=low, high=high)

    def apply(self, name: str, operands: list[int], last: Fraction | None) -> int:
        """`last` is the exact value of the last operand, if it has one."""
        first, second = operands[0], operands[-1]
        if name == "subtract":
            return self.emit(Operation.ADD, first, self.emit(Operation.NEGATE, second))
        if name == "divide":
            return self.emit(Operation.MULTIPLY, first, self.emit(Operation.RECIPROCAL, second))
        if name in ("log2", "log10"):
            base = self.emit(Operation.LOG, self.constant(Fraction(name[3:])))
            return self.apply("divide", [self.emit(Operation.LOG, first), base], None)
        if name == "multiply" and first == second:
            return self.emit(Operation.WHOLE_POWER, first, exponent=2)
        if name == "pow" and last == Fraction(1, 2):
            return self.emit(Operation.SQRT, first)
        if (
            name == "pow"
            and last is not None
            and last == int(last)
            and abs(last) < _LARGEST_EXPONENT
        ):
            power = self.emit(Operation.WHOLE_POWER, first, exponent=abs(int(last)))
            return power if last >= 0 else self.emit(Operation.RECIPROCAL, power)
        return self.emit(Operation[name.upper()], *operands)
