"""Names in an LP file. The format allows so much in one that a formula can pass for a name."""

import re
import unicodedata
from collections.abc import Container
from itertools import pairwise

from globopt.programs.formats.errors import MalformedError, NotLinearError, quoted

# Word processors turn a minus into a dash. Within a name, a dash is part of it.
DASHES = "‐‑‒–—"
LETTERS = r"(?>(?:[^ \t\n:+\-<>=^/*\[\]!]++|!(?!=))+)"
NAME = rf"(?![0-9,;×·⋅{DASHES}]|\.[0-9])(?>{LETTERS}(?:\[[^\s\[\]^*<>=]*+\]{LETTERS}?)*)"
QUADRATIC = "a quadratic or other nonlinear term"

_CALL = re.compile(r"(?i)(?:abs|sqrt|exp|log|log10|ln|sin|cos|tan|min|max|pow|sum)\((.*)\)")
_INDEX = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_OPERATOR = re.compile(r"[,;]|[^\w\x00-\x7f]")


def check_name(name: str) -> None:
    is_unbalanced = name.count("(") != name.count(")") or name.count("{") != name.count("}")
    if is_unbalanced or (name[0] in "({" and "," not in name):  # (1,2) is a tuple used as a name
        raise MalformedError(f"the format has no brackets: multiply out those at {quoted(name)}.")
    if name.lower() in ("inf", "infinity", "nan"):
        raise MalformedError(f"{name} is not finite, as a cost or a coefficient must be.")
    starts_oddly = name[0] != "~" and unicodedata.category(name[0]) in ("Sm", "Nd", "No")
    if starts_oddly or name[-1] in ",;" or not re.search(r"\w", name):
        raise MalformedError(f"{quoted(name)} is neither a number nor the name of one variable.")


def check_is_no_formula(name: str, variables: Container[str]) -> None:
    """`abs(x)`, `x²` and `x,y` are names, unless there is a variable x."""
    if name[-1] in "²³" and name[:-1] in variables:
        raise NotLinearError(f"{QUADRATIC}, {name}")
    if (call := _CALL.fullmatch(name)) and any(part in variables for part in call[1].split(",")):
        raise NotLinearError(f"{QUADRATIC}, {name}")
    masked = _INDEX.sub(lambda index: "_" * len(index[0]), name)
    cuts = [-1, *(found.start() for found in _OPERATOR.finditer(masked)), len(name)]
    parts = [name[start + 1 : end].lstrip("0123456789.") for start, end in pairwise(cuts)]
    if len(parts) > 1 and any(part in variables for part in parts):
        raise MalformedError(
            f"{quoted(name)} could be one name or several. Rename it, or write its parts with "
            "a plain + or - between them."
        )
