"""The lines of an MPS file: which are headers, and how the others divide into fields."""

import re
from collections.abc import Container

from globopt.programs.formats.errors import MalformedError

SENSES = ("OBJSENSE", "OBJSENCE", "OBJSENS")
# Lazy rows bind like any others. Only a solver's handling of them differs.
ROWS = ("ROWS", "LAZYCONS", "DELAYEDROWS")
QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "QUADS", "HESSIAN", "DMATRIX")
NOT_LINEAR = {
    **dict.fromkeys(QUADRATIC, "a quadratic objective or row"),
    **dict.fromkeys(("SOS", "SETS", "REFROW"), "special ordered sets (SOS)"),
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), "piecewise-linear functions"),
    **dict.fromkeys(("USERCUTS", "MODELCUTS"), "cuts for integer variables"),
    "CSECTION": "a quadratic cone",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
}
SECTIONS = {*SENSES, *ROWS, *NOT_LINEAR, "NAME", "OBJNAME", "COLUMNS", "RHS", "RANGES", "BOUNDS"}
_WITH_AN_ARGUMENT = {*SENSES, *NOT_LINEAR, "OBJNAME"}
_FIXED = re.compile(
    r" (..) (.{8})  (.{8})(?:  (.{15})(.{8})  (.*\S)|  (.*))\s*",
)


def is_header(line: str, words: list[str], section: str) -> bool:
    """In free format a header may be indented, data need not be, and any word may be a name."""
    first, is_indented = words[0].upper(), line[0].isspace()
    if len(words) == 1:
        is_an_argument = section in _WITH_AN_ARGUMENT or (section == "NAME" and is_indented)
        return first in SECTIONS or first == "ENDATA" or not is_an_argument
    if first == "NAME":
        return section in ("", "NAME", "OBJNAME", *SENSES)
    if first == "CSECTION":
        return not is_indented
    return len(words) == 2 and first in _WITH_AN_ARGUMENT


def fixed_fields(line: str) -> list[str]:
    """By their columns, so that a name may hold spaces. Empty ones are left out."""
    fields = _FIXED.fullmatch(line.ljust(24))
    if not fields:
        raise MalformedError("the fields are not in the columns of the fixed format.")
    return [field.strip() for field in fields.groups("") if field.strip()]


def without_comment(fields: list[str], *names: Container[str]) -> list[str]:
    """From the third field on, $ starts a comment, unless it starts a name."""
    for place, field in enumerate(fields):
        if place > 1 and field[0] == "$" and not any(field in known for known in names):
            return fields[:place]
    return fields
