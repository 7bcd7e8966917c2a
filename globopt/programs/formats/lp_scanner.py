"""The pieces of an LP file's lines: labels, sums, comparisons and numbers."""

import math
import re
from collections import defaultdict

from globopt.programs.formats.errors import LineError, MalformedError, NotLinearError, quoted
from globopt.programs.formats.lp_names import DASHES, LETTERS, NAME, QUADRATIC, check_name
from globopt.programs.formats.numbers import UNSIGNED_NUMBER, decimal_sum, read_number

CONSTANT = ""
"""The key of a sum's constant, among the names of its variables."""

_GAP = r"[ \t\n]*+"
_SIGNS = rf"(?P<signs>[-+{DASHES} \t\n]*+)"
_NUMBER = rf"(?>{UNSIGNED_NUMBER})"
_LABEL = rf"{_GAP}(?:{NAME}|{LETTERS}){_GAP}:"
_LIMIT = rf"{_SIGNS}(?P<number>{_NUMBER}|(?i:inf(?:inity)?)\b|∞)"
_COMPARISON = rf"{_GAP}(?P<comparison><[ ]*=?|>[ ]*=?|=[<>=]?)"
_ROW_END = rf"(?=[ \t]*+(?:\n|\Z)|[ \t]{_LABEL})"

LABEL = re.compile(_LABEL)
COMPARISON = re.compile(_COMPARISON)
LIMIT = re.compile(_LIMIT)
ROW_END = re.compile(_ROW_END)
LAST_LIMIT = re.compile(_LIMIT + _ROW_END)
LEADING_LIMIT = re.compile(_LIMIT + _COMPARISON)
VARIABLE = re.compile(rf"{_GAP}(?P<name>{NAME})")
FREE = re.compile(rf"{_GAP}(?i:free)(?!\S)")
END = re.compile(rf"{_GAP}\Z")

# 1_000 and 2020_sales are not a number and a name.
_TERM = re.compile(
    rf"{_SIGNS}(?:(?P<number>{_NUMBER})(?!_)(?:{_GAP}[*×·⋅](?={_GAP}{NAME}))?)?"
    rf"(?:{_GAP}(?P<name>{NAME})(?!{_GAP}:))?"
)
_PRODUCT = re.compile(rf"[-+\s]*+\[|\s*+[*×·⋅]\s*+{NAME}")
# Not within a name, such as x(1,5).
_DECIMAL_COMMA = re.compile(r"(?<![^\s+*<>=:-])\d++,\d+")


class LpScanner:
    """Reads `text` from `at` to `end`."""

    def __init__(self, text: str) -> None:
        self.text, self.at, self.end = text, 0, len(text)
        self.first_places: dict[str, int] = {}
        """Where each variable is first named."""

    def sees(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.at, self.end)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := self.sees(pattern):
            self.at = found.end()
        return found

    def need(self, pattern: re.Pattern[str], expected: str) -> re.Match[str]:
        if found := self.take(pattern):
            return found
        raise self.refusal(expected)

    def take_sum(self) -> dict[str, float]:
        """The coefficient of each variable. It ends where no sign leads to another term."""
        terms: dict[str, list[float]] = defaultdict(list)
        while found := _TERM.match(self.text, self.at, self.end):
            signs, number, name = found.groups()
            if not (number or name) or (terms and not signs.strip()):
                break
            self.at = found.end()
            if name and name not in self.first_places:
                self.note(name)
            terms[name or CONSTANT].append(_sign(signs) * (read_number(number) if number else 1.0))
        sums = {name: decimal_sum(numbers) for name, numbers in terms.items()}
        if not all(map(math.isfinite, sums.values())):
            raise MalformedError("the terms add up to more than float64 holds.")
        return sums

    def note(self, name: str) -> None:
        if not re.search(r"\^|\*\*", self._rest_of_line()):  # that refusal says more
            check_name(name)
        self.first_places[name] = self.at

    def line_at(self, place: int) -> int:
        return self.text.count("\n", 0, place) + 1

    def refusal(self, expected: str) -> LineError:
        """For what stands at this place. It moves there, unless that is the next row."""
        is_product, is_cut_off = self.sees(_PRODUCT), self.sees(LABEL) or self.sees(END)
        if not is_cut_off:
            self.take(re.compile(_GAP))
        rest = self._rest_of_line()
        line = self.text[self.text.rfind("\n", 0, self.at) + 1 : self.at] + rest
        if is_product or re.search(r"\^|\*\*", rest):
            return NotLinearError(QUADRATIC)
        if "->" in line:
            return NotLinearError("indicator constraints")
        if found := _DECIMAL_COMMA.search(line):
            return MalformedError(f"write {found[0]} with a point.")
        if rest.startswith(("/", "*")):
            return MalformedError("write each term as one decimal and then a name, as in 0.5 x.")
        place = f"at {quoted(rest.strip())}" if rest.strip() else "after this line"
        return MalformedError(f"expected {expected} {place}.")

    def _rest_of_line(self) -> str:
        return self.text[self.at : min(self.end, self.at + 200)].partition("\n")[0]


def limit_of(found: re.Match[str]) -> float:
    return _sign(found["signs"]) * read_number(found["number"], may_be_infinite=True)


def direction_of(found: re.Match[str]) -> int:
    """1 for ≤, −1 for ≥ and 0 for =. The format reads < as ≤."""
    return ("<" in found["comparison"]) - (">" in found["comparison"])


def _sign(signs: str) -> int:
    return -1 if (len("".join(signs.split())) - signs.count("+")) % 2 else 1
