"""The rules of differentiation, in intervals: first and second derivatives along one axis.

`da` and `dda` are those of the operand `a`, and `v` encloses the operation's value. The rules hold
where the operation is at least Lipschitz.
"""

from globopt.native.compiler import shared_kernel
from globopt.solvers.interval import arithmetic as iv
from globopt.solvers.interval.arithmetic import ONE, THREE, TWO, ZERO, RealInterval
from globopt.solvers.interval.operations import Operation

Derivatives = tuple[RealInterval, RealInterval]


@shared_kernel
def of_unary(operation: Operation, a: RealInterval, v: RealInterval, exponent: int) -> Derivatives:
    """With respect to the operand."""
    if operation == Operation.NEGATE:
        return iv.negate(ONE), ZERO
    if operation == Operation.WHOLE_POWER:
        n = RealInterval(float(exponent), float(exponent))
        n_less_one = RealInterval(exponent - 1.0, exponent - 1.0)
        first = iv.multiply(n, iv.whole_power(a, max(exponent - 1, 0)))
        factor = iv.multiply(n, n_less_one)
        return first, iv.multiply(factor, iv.whole_power(a, max(exponent - 2, 0)))
    if operation == Operation.SIN:
        return iv.sin_or_cos(a, False), iv.negate(v)
    if operation == Operation.COS:
        return iv.negate(iv.sin_or_cos(a, True)), iv.negate(v)
    if operation == Operation.RECIPROCAL:
        return iv.negate(iv.square(v)), iv.multiply(TWO, iv.whole_power(v, 3))
    if operation == Operation.ABS:
        return RealInterval(1.0 if a.low > 0 else -1.0, -1.0 if a.high < 0 else 1.0), ZERO
    if operation == Operation.EXP:
        return v, v
    if operation == Operation.LOG:
        return _of_log(a)
    if operation == Operation.SQRT:
        first = iv.reciprocal(iv.multiply(TWO, v))
        return first, iv.negate(iv.multiply(TWO, iv.whole_power(first, 3)))
    if operation == Operation.CBRT:
        first = iv.reciprocal(iv.multiply(THREE, iv.square(v)))
        return first, iv.negate(iv.multiply(iv.multiply(TWO, iv.square(first)), iv.reciprocal(v)))
    if operation in (Operation.TAN, Operation.TANH):
        sign = ONE if operation == Operation.TAN else iv.negate(ONE)
        first = iv.add(ONE, iv.multiply(sign, iv.square(v)))
        return first, iv.multiply(iv.multiply(sign, TWO), iv.multiply(v, first))
    if operation in (Operation.ASIN, Operation.ACOS):
        first = iv.reciprocal(iv.sqrt(iv.add(ONE, iv.negate(iv.square(a)))))
        first = first if operation == Operation.ASIN else iv.negate(first)
        return first, iv.multiply(a, iv.whole_power(first, 3))
    if operation == Operation.ATAN:
        first = iv.reciprocal(iv.add(ONE, iv.square(a)))
        return first, iv.negate(iv.multiply(iv.multiply(TWO, a), iv.square(first)))
    if operation == Operation.SINH:
        return iv.cosh(a), v
    return iv.sinh(a), v


@shared_kernel
def of_binary(
    operation: Operation,
    v: RealInterval,
    a: RealInterval,
    of_a: Derivatives,
    b: RealInterval,
    of_b: Derivatives,
) -> Derivatives:
    (da, dda), (db, ddb) = of_a, of_b
    if operation == Operation.ADD:
        return iv.add(da, db), iv.add(dda, ddb)
    if operation == Operation.MULTIPLY:
        return _product_rule(a, of_a, b, of_b)
    if operation == Operation.POW:  # as exp(log(a)·b)
        return chain_rule((v, v), _product_rule(iv.log(a), chain_rule(_of_log(a), of_a), b, of_b))
    if iv.are_disjoint(a, b):
        return of_a if (a.high < b.low) == (operation == Operation.MIN) else of_b
    return iv.hull(da, db), ZERO


@shared_kernel
def chain_rule(of_f: Derivatives, of_a: Derivatives) -> Derivatives:
    """f(a) has the derivatives f'·a' and f''·a'² + f'·a''."""
    (df, ddf), (da, dda) = of_f, of_a
    return iv.multiply(df, da), iv.add(iv.multiply(ddf, iv.square(da)), iv.multiply(df, dda))


@shared_kernel
def _product_rule(
    a: RealInterval, of_a: Derivatives, b: RealInterval, of_b: Derivatives
) -> Derivatives:
    """a·b has the derivatives a'·b + a·b' and a''·b + a·b'' + 2·a'·b'."""
    (da, dda), (db, ddb) = of_a, of_b
    first = iv.add(iv.multiply(da, b), iv.multiply(a, db))
    second = iv.add(iv.multiply(dda, b), iv.multiply(a, ddb))
    return first, iv.add(second, iv.multiply(TWO, iv.multiply(da, db)))


@shared_kernel
def _of_log(a: RealInterval) -> Derivatives:
    inverse = iv.reciprocal(a)
    return inverse, iv.negate(iv.square(inverse))
