"""Integer linear equations by Dixon's method (1982): a digit of the solution at a time, modulo p.

Elimination on fractions makes n³ operations on long numbers. This makes them on machine words.
"""

from typing import Any

import numpy as np
from gmpy2 import mpq, mpz
from scipy.sparse import csr_array

from globopt.programs.exact.operation_limit import PYTHON_OPERATION, OperationLimit
from globopt.programs.exact.rational import Vector, over_one_denominator

# Below 2²⁰, so that long sums of products fit a machine word. The next is for a matrix whose
# determinant happens to be a multiple of the first.
_PRIMES = (1_048_573, 1_048_571)
_DIGIT_BITS = 19


class SingularError(Exception):
    pass


class DixonSolver:
    def __init__(self, matrix: np.ndarray, limit: OperationLimit) -> None:
        """`matrix` holds Python's or GMP's integers."""
        self._limit = limit
        for self._prime in _PRIMES:
            digits = _digits(matrix, self._prime)
            if (inverse := _inverse(digits[0], self._prime)) is not None:
                break
        else:
            raise SingularError
        self._inverse = inverse.astype(float)  # BLAS is faster, and exact below 2⁵³
        sides = (digits, digits.transpose(0, 2, 1))
        self._digits = [csr_array(side.reshape(-1, len(matrix))) for side in sides]
        # Hadamard's bound on the determinant, and on its minors.
        self._bits = sum((row @ row).bit_length() // 2 + 1 for row in matrix)

    def solve(self, sides: Vector, *, is_transposed: bool) -> Vector:
        integers, common = over_one_denominator(sides)
        if not any(integers):
            return sides
        numerator_bits = self._bits + sum(map(abs, integers)).bit_length()
        steps = (numerator_bits + self._bits + 1) // _DIGIT_BITS + 1
        residues = self._residues(np.array(integers, dtype=object), steps, is_transposed)
        fractions = _fractions(residues, mpz(self._prime) ** steps, mpz(2) ** numerator_bits)
        return [fraction / common for fraction in fractions]

    def _residues(self, sides: np.ndarray, steps: int, is_transposed: bool) -> np.ndarray:
        """The solution modulo p to the power of `steps`."""
        prime, n, matrix = self._prime, len(sides), self._digits[is_transposed]
        self._limit.spend(steps * (n * n / 2 + 2 * matrix.nnz + (150 + 3 * n) * PYTHON_OPERATION))
        inverse, length = self._inverse.T if is_transposed else self._inverse, matrix.shape[0] // n
        left, given = np.zeros((steps + length, n), np.int64), _digits(sides, prime)
        left[: len(given)] = given
        for step in range(steps):
            digit = (inverse @ (left[step] % prime)).astype(np.int64) % prime
            left[step : step + length] -= (matrix @ digit).reshape(length, n)
            left[step + 1] += left[step] // prime
            left[step] = digit
        parts, base = left[:steps].astype(object), mpz(prime)
        while len(parts) > 1:  # in pairs, so that few products are long
            parts[:-1:2] += parts[1::2] * base
            parts, base = parts[::2], base * base
        return np.asarray(parts[0])


def _digits(integers: np.ndarray, base: int) -> np.ndarray:
    """The lowest first, along a new first axis, each with the sign of its number."""
    places = np.nonzero(integers)
    signs, rest = np.where(integers[places] < 0, -1, 1), abs(integers[places])
    digits: list[np.ndarray] = []
    while not digits or rest.any():
        digits.append(np.zeros(integers.shape, np.int64))
        digits[-1][places], rest = signs * (rest % base).astype(np.int64), rest // base
    return np.array(digits)


def _inverse(matrix: np.ndarray, prime: int) -> np.ndarray | None:
    """Gauss and Jordan's, modulo the prime. Only the pivot's row and column need reducing."""
    n = len(matrix)
    table = np.hstack([matrix, np.eye(n, dtype=np.int64)])
    for k in range(n):
        table[:, k] %= prime
        if not table[k:, k].any():
            return None
        pivot = k + int(table[k:, k].argmax())
        table[[k, pivot]] = table[[pivot, k]]
        row = table[k, k:] % prime * pow(int(table[k, k]), -1, prime) % prime
        others = np.flatnonzero(table[:, k])
        table[others, k:] -= np.outer(table[others, k], row)
        table[k, k:] = row
    return np.asarray(table[:, n:] % prime)


def _fractions(residues: np.ndarray, modulus: Any, most: Any) -> Vector:
    """Those with these residues and numerators up to `most`, by Euclid's algorithm cut short.

    They share most of a denominator, so after the first there is little left to find.
    """
    fractions, common = [], mpz(1)
    for residue in residues:
        before, numerator, earlier, denominator = modulus, residue * common % modulus, 0, 1
        while numerator > most:
            quotient, rest = divmod(before, numerator)
            before, numerator = numerator, rest
            earlier, denominator = denominator, earlier - quotient * denominator
        fractions.append(mpq(numerator, denominator * common))
        common *= abs(denominator)
    return fractions
