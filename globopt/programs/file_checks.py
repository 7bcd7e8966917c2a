"""Mistakes in a file that HiGHS would read, without a word, as some other program."""

import re
from pathlib import Path

from globopt.errors import InputError

_NUMBER = re.compile(r"(?i)[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|inf(inity)?)")
_WITH_NUMBERS = ("COLUMNS", "RHS", "RANGES", "BOUNDS")
_BOUNDS_WITH_NUMBERS = ("UP", "LO", "FX")
# Not within a name, such as x(1,5).
_DECIMAL_COMMA = re.compile(r"(?<![^\s+*<>=:-])\d+,\d+")


def check_mps(text: str, path: Path) -> None:
    """HiGHS reads 4,3 as 4 and a word as 0, and takes a misspelt name for a new variable."""
    section, is_fixed = "", False
    variables: set[str] = set()
    for number, line in enumerate(text.splitlines(), start=1):
        words = line.split()
        if not words or line.startswith("*") or "'MARKER'" in words:
            continue
        if len(words) == 1:
            section = words[0].upper()
            continue
        is_fixed |= section == "ROWS" and len(words) > 2
        if section not in _WITH_NUMBERS or is_fixed:  # there, a name may hold spaces
            continue
        if section == "BOUNDS":
            has_number = words[0].upper() in _BOUNDS_WITH_NUMBERS
            numbers, names = words[len(words) - has_number :], words[1:3]
            if not variables.intersection(names):
                raise InputError(f"{path}, line {number}: {names[-1]} is in no row or objective.")
        else:
            numbers = words[:0:-2]
            variables.update(words[:1] if section == "COLUMNS" else [])
        for word in numbers:
            if not _NUMBER.fullmatch(word):
                raise InputError(f"{path}, line {number}: {word!r} is not a number such as 1.5.")


def check_lp(text: str, path: Path) -> None:
    """HiGHS reads 2,5 x as 2 times a variable called ",5", and then x."""
    for number, line in enumerate(text.splitlines(), start=1):
        if found := _DECIMAL_COMMA.search(line.partition("\\")[0]):
            raise InputError(f"{path}, line {number}: write {found[0]} with a point.")
