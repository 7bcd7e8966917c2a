"""Numbers as MPS and LP files write them."""

import decimal
import math
import re
from collections.abc import Sequence
from functools import reduce

from globopt.programs.formats.errors import MalformedError, quoted

_DIGITS = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)"
UNSIGNED_NUMBER = rf"{_DIGITS}(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(rf"(?i)[-+]?(?:({_DIGITS})(?:e[-+]?[0-9]+)?|inf|infinity)")
_RESPELT = str.maketrans({"d": "e", "D": "e", "−": "-", "∞": "inf"})
# Enough digits to add any floats exactly.
_EXACT = decimal.Context(prec=700, traps=[])


def read_number(word: str, *, may_be_infinite: bool = False) -> float:
    found = _NUMBER.fullmatch(word) or _NUMBER.fullmatch(word.translate(_RESPELT))
    if not found:
        raise MalformedError(f"{quoted(word)} is not a number such as 1.5.")
    number = float(found[0])
    if math.isinf(number) and not may_be_infinite:
        raise MalformedError(f"{quoted(word)} is not finite, as a cost or a coefficient must be.")
    if not number and found[1].strip("0."):
        raise MalformedError(f"{quoted(word)} is too small for float64: scale the program.")
    return number


def decimal_sum(numbers: Sequence[float]) -> float:
    """Of the decimals that the floats stand for, so that 0.1 and 0.2 make 0.3."""
    if len(numbers) == 1:
        return numbers[0]
    exact = (decimal.Decimal(repr(number)) for number in numbers)
    return float(reduce(_EXACT.add, exact, decimal.Decimal()))


def check_limits(lower: float = -math.inf, upper: float = math.inf) -> None:
    if not (lower < math.inf and upper > -math.inf):
        raise MalformedError("no value can meet this infinite limit: check its sign.")
