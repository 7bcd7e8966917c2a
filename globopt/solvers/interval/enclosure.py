"""A formula's range over a box, with those of its gradient and of its Hessian's diagonal.

The derivatives are carried forward along the tape, so they need no formulas of their own.
"""

import math

import numpy as np

from globopt.formula.tree import Formula
from globopt.native.arrays import Array
from globopt.native.compiler import kernel, shared_kernel
from globopt.native.struct import Struct
from globopt.solvers.interval import derivatives, exact, functions
from globopt.solvers.interval.arithmetic import ONE, ZERO, RealInterval
from globopt.solvers.interval.boxes import Ends, Sides, load, store
from globopt.solvers.interval.functions import DEFINED, LIPSCHITZ, SMOOTH, UNDEFINED, Regularity
from globopt.solvers.interval.operations import Operation, is_unary
from globopt.solvers.interval.tape import Instruction, tape_of


class IntervalExtension(Struct):
    """A formula in interval arithmetic. Each array has a row for each instruction."""

    tape: Array[Instruction]
    values: Array[Ends]
    gradients: Array[Array[Ends]]
    hessian_diagonals: Array[Array[Ends]]


def extension_of(formula: Formula, dimension: int) -> IntervalExtension:
    tape = tape_of(formula)
    return IntervalExtension(
        tape=tape,
        values=np.zeros(len(tape), Ends.dtype),
        gradients=np.zeros((len(tape), dimension), Ends.dtype),
        hessian_diagonals=np.zeros((len(tape), dimension), Ends.dtype),
    )


@shared_kernel
def enclose(
    f: IntervalExtension, box: Sides, has_derivatives: bool
) -> tuple[RealInterval, Regularity]:
    """The range of f over a box, and what is proved of f there.

    If that is LIPSCHITZ, `first_derivative` then holds, and if it is SMOOTH, `second_derivative`.
    """
    tape, values, value, regularity = f.tape, f.values, ZERO, SMOOTH
    for place in range(len(tape)):
        value, own = _value(tape[place], values, box)
        if own < regularity:
            regularity = own
        if regularity == UNDEFINED:
            break
        store(values[place], value)
        if has_derivatives and regularity >= LIPSCHITZ:
            _differentiate(f, place)
    return value, regularity


@shared_kernel
def enclose_exactly(f: IntervalExtension, point: Sides) -> tuple[RealInterval, Regularity]:
    """As `enclose` on a box that is one point, but a result that is a float is not widened."""
    tape, values, value, regularity = f.tape, f.values, ZERO, SMOOTH
    for place in range(len(tape)):
        value, own = _value(tape[place], values, point)
        if own < regularity:
            regularity = own
        if regularity < DEFINED:
            break
        number = _exact_value(tape[place], values)
        if not math.isnan(number):
            value = RealInterval(number, number)
        store(values[place], value)
    return value, regularity


@kernel
def first_derivative(f: IntervalExtension, axis: int) -> RealInterval:
    return load(f.gradients[len(f.tape) - 1, axis])


@kernel
def second_derivative(f: IntervalExtension, axis: int) -> RealInterval:
    return load(f.hessian_diagonals[len(f.tape) - 1, axis])


@shared_kernel
def _value(
    instruction: Instruction, values: Array[Ends], box: Sides
) -> tuple[RealInterval, Regularity]:
    operation = instruction.operation
    if operation == Operation.CONSTANT:
        return RealInterval(instruction.low, instruction.high), SMOOTH
    if operation == Operation.VARIABLE:
        return load(box[instruction.axis]), SMOOTH
    a = load(values[instruction.left])
    if is_unary(operation):
        return functions.unary(operation, a, instruction.exponent)
    return functions.binary(operation, a, load(values[instruction.right]))


@shared_kernel
def _exact_value(instruction: Instruction, values: Array[Ends]) -> float:
    operation = instruction.operation
    if operation in (Operation.CONSTANT, Operation.VARIABLE):
        return math.nan
    a = load(values[instruction.left])
    if is_unary(operation):
        return exact.unary(operation, a, instruction.exponent)
    return exact.binary(operation, a, load(values[instruction.right]))


@shared_kernel
def _differentiate(f: IntervalExtension, place: int) -> None:
    """A constant's derivatives stay at the zeros that they began as."""
    instruction, dimension = f.tape[place], f.gradients.shape[1]
    operation, left, right = instruction.operation, instruction.left, instruction.right
    if operation == Operation.VARIABLE:
        store(f.gradients[place, instruction.axis], ONE)
    elif is_unary(operation):
        a, v = load(f.values[left]), load(f.values[place])
        outer = derivatives.of_unary(operation, a, v, instruction.exponent)
        for axis in range(dimension):
            of_a = _derivatives_at(f, left, axis)
            _set_derivatives(f, place, axis, derivatives.chain_rule(outer, of_a))
    elif operation != Operation.CONSTANT:
        a, b, v = load(f.values[left]), load(f.values[right]), load(f.values[place])
        for axis in range(dimension):
            of_a, of_b = _derivatives_at(f, left, axis), _derivatives_at(f, right, axis)
            _set_derivatives(f, place, axis, derivatives.of_binary(operation, v, a, of_a, b, of_b))


@kernel
def _derivatives_at(f: IntervalExtension, place: int, axis: int) -> derivatives.Derivatives:
    return load(f.gradients[place, axis]), load(f.hessian_diagonals[place, axis])


@kernel
def _set_derivatives(
    f: IntervalExtension, place: int, axis: int, found: derivatives.Derivatives
) -> None:
    first, second = found
    store(f.gradients[place, axis], first)
    store(f.hessian_diagonals[place, axis], second)
