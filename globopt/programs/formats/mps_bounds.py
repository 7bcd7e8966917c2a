"""The BOUNDS section of an MPS file."""

import math

from globopt.programs.formats.builder import ProgramBuilder
from globopt.programs.formats.errors import MalformedError, not_continuous, quoted
from globopt.programs.formats.numbers import check_limits, read_number

# The lower and the upper bound that each type sets. NaN stands for the number on its line.
_TYPES = {
    "LO": (math.nan, None),
    "UP": (None, math.nan),
    "FX": (math.nan, math.nan),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
    "FR": (-math.inf, math.inf),
}
_NOT_CONTINUOUS = ("BV", "LI", "UI", "SC", "SI")


class BoundsReader:
    def __init__(self, builder: ProgramBuilder) -> None:
        self._builder = builder
        self._lines: dict[str, int] = {}

    def read(self, fields: list[str], line: int) -> str:
        """Returns the name of the set that the bound belongs to, which is optional."""
        kind, variables = fields.pop(0).upper(), self._builder.variables
        if kind in _NOT_CONTINUOUS and fields:
            raise not_continuous(next((name for name in fields if name in variables), fields[-1]))
        if kind not in _TYPES:
            raise MalformedError(f"{quoted(kind)} is not a type of bound: {', '.join(_TYPES)}.")
        needs_number = kind in ("LO", "UP", "FX")  # the others may still have one
        is_unnamed = len(fields) < 2 or (
            len(fields) == 2
            and fields[0] in variables
            and (needs_number or fields[1] not in variables)
        )
        set_name = "" if is_unnamed else fields.pop(0)
        if not 1 + needs_number <= len(fields) <= 2:
            raise MalformedError("a bound takes a type, a set's name, a variable and a number.")
        if fields[0] not in variables:
            raise MalformedError(f"{quoted(fields[0])} is in no row or objective.")
        number = read_number(fields[1], may_be_infinite=True) if len(fields) == 2 else math.nan
        self._set(fields[0], kind, number)
        self._lines[fields[0]] = line
        return set_name

    def check(self) -> None:
        for name, upper in self._builder.upper.items():
            if upper < 0 and name not in self._builder.lower:
                raise MalformedError(
                    f"{quoted(name)} has a negative upper bound and no lower one, which some "
                    "readers take as 0 and others as none. Add an LO or an MI bound.",
                    self._lines[name],
                )

    def _set(self, name: str, kind: str, number: float) -> None:
        builder = self._builder
        for bounds, bound in zip((builder.lower, builder.upper), _TYPES[kind], strict=True):
            if bound is not None:
                value = number if math.isnan(bound) else bound
                if bounds.setdefault(name, value) != value:
                    raise MalformedError(f"{quoted(name)} has this bound twice: keep one.")
        check_limits(builder.lower.get(name, 0), builder.upper.get(name, 0))
