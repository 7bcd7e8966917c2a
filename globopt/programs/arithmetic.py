"""float64, or MPFR numbers on GMP held in NumPy arrays of objects."""

import math
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

FLOAT_BITS = 53


@dataclass(frozen=True)
class Arithmetic:
    bits: int

    @property
    def is_float(self) -> bool:
        return self.bits == FLOAT_BITS

    def in_force(self) -> AbstractContextManager[Any]:
        """Set this thread's precision. The other methods must be called within it."""
        if self.is_float:
            return nullcontext()
        import gmpy2

        return gmpy2.context(precision=self.bits)  # type: ignore[no-any-return]

    @property
    def epsilon(self) -> Any:
        return self.number(2) ** (1 - self.bits)

    def number(self, given: Any, *, is_decimal: bool = False) -> Any:
        """Rounded once, from the exact value."""
        if self.is_float:
            return float(given)
        import gmpy2

        given = given.item() if isinstance(given, np.generic) else given
        return gmpy2.mpfr(repr(given) if is_decimal else given, self.bits)

    def array(self, given: Any, *, is_decimal: bool = False) -> np.ndarray:
        """In float64 it may be the very array that was given."""
        if self.is_float:
            return np.ascontiguousarray(given, dtype=float)
        given = np.asarray(given, dtype=object)
        numbers = [self.number(number, is_decimal=is_decimal) for number in given.flat]
        return np.array(numbers, dtype=object).reshape(given.shape)

    def zeros(self, *shape: int) -> np.ndarray:
        return np.zeros(shape) if self.is_float else np.full(shape, self.number(0), dtype=object)

    def exported(self, number: Any) -> Any:
        """A float, or else a fraction, which needs no library and loses nothing."""
        if self.is_float or not abs(number) < math.inf:
            return float(number)
        return Fraction(*map(int, number.as_integer_ratio()))
