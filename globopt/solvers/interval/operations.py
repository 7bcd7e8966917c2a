"""The operations that a formula is broken down to."""

from enum import IntEnum, auto

from globopt.native.compiler import kernel


class Operation(IntEnum):
    # Of one operand
    NEGATE = 0
    RECIPROCAL = auto()
    WHOLE_POWER = auto()
    ABS = auto()
    SQRT = auto()
    CBRT = auto()
    EXP = auto()
    LOG = auto()
    SIN = auto()
    COS = auto()
    TAN = auto()
    ASIN = auto()
    ACOS = auto()
    ATAN = auto()
    SINH = auto()
    COSH = auto()
    TANH = auto()
    # Of none
    CONSTANT = auto()
    VARIABLE = auto()
    # Of two
    ADD = auto()
    MULTIPLY = auto()
    POW = auto()
    MIN = auto()
    MAX = auto()


@kernel
def is_unary(operation: Operation) -> bool:
    return operation < Operation.CONSTANT
