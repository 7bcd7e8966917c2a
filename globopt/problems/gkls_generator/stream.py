"""Knuth's lagged Fibonacci generator, Xₙ = Xₙ₋₁₀₀ + Xₙ₋₃₇ modulo 2⁵², as GKLS uses it.

Published trial counts hold for the problems that this very stream gives, and for no others.
"""

import numpy as np

from globopt.native.arrays import Integers
from globopt.native.compiler import entry

BLOCK = 1009
_LONG_LAG, _SHORT_LAG = 100, 37
_GAP = _LONG_LAG - _SHORT_LAG
_MODULUS = 1 << 52
_CLOSING_ROUNDS = 69


class Stream:
    def __init__(self, seed: int) -> None:
        self._terms = np.zeros(BLOCK + _LONG_LAG, np.int64)
        polynomial = np.zeros(_LONG_LAG, np.int64)
        _raise_to_seed(seed, polynomial, np.zeros(2 * _LONG_LAG - 1, np.int64))
        self._terms[BLOCK:] = np.roll(polynomial, -_SHORT_LAG)

    def next_block(self) -> np.ndarray:
        """The next 1,009 numbers in [0, 1)."""
        self._terms[:_LONG_LAG] = self._terms[BLOCK:]
        _extend(self._terms)
        return self._terms[:BLOCK] / _MODULUS


@entry
def _extend(terms: Integers) -> None:
    for n in range(_LONG_LAG, len(terms)):
        terms[n] = (terms[n - _LONG_LAG] + terms[n - _SHORT_LAG]) % _MODULUS


@entry
def _raise_to_seed(seed: int, polynomial: Integers, square: Integers) -> None:
    """Square and multiply, once for each bit of the seed, so that seeds give far-apart states."""
    term = 2 * (seed + 2)
    for j in range(_LONG_LAG):
        polynomial[j] = term
        term *= 2
        if term >= _MODULUS:
            term -= _MODULUS - 2
    polynomial[1] += 1

    rounds_left = _CLOSING_ROUNDS
    while rounds_left > 0:
        for j in range(len(square)):
            square[j] = 0 if j % 2 else polynomial[j // 2]
        for j in range(_GAP + 1, len(square), 2):
            square[len(square) - j] = square[j] & ~1
        for j in range(len(square) - 1, _LONG_LAG - 1, -1):
            if square[j] & 1:
                square[j - _GAP] = (square[j - _GAP] + square[j]) % _MODULUS
                square[j - _LONG_LAG] = (square[j - _LONG_LAG] + square[j]) % _MODULUS
        bit = seed & 1
        for j in range(_LONG_LAG):
            polynomial[(j + bit) % _LONG_LAG] = square[j]
        if bit and polynomial[0] & 1:
            polynomial[_SHORT_LAG] = (polynomial[_SHORT_LAG] + polynomial[0]) % _MODULUS
        if seed == 0:
            rounds_left -= 1
        seed >>= 1
